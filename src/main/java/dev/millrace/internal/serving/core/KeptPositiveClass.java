package dev.millrace.internal.serving.core;

import dev.millrace.internal.base.Text;
import dev.millrace.internal.insight.ClassNames;
import dev.millrace.internal.insight.PositiveClass;
import dev.millrace.internal.records.Decision;
import dev.millrace.internal.records.JobSchemas;
import dev.millrace.internal.storage.store.LoadedVersion;
import java.util.List;
import java.util.function.Consumer;
import org.apache.flink.api.common.state.BroadcastState;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.state.OperatorStateStore;
import org.apache.flink.api.common.typeinfo.Types;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a threshold about the same class when a job is started again. The version that is live by then may have its classes in another order, so
 * a class that the new start has only {@link Decision#assumed assumed} gives way to the one in the state.
 *
 * <p>Only the task's thread changes the class, when a version goes live. The threads of trials read it.
 */
final class KeptPositiveClass {
    private static final String CURRENT = "current";

    private final JobSchemas schemas;
    private final Consumer<String> warnings;

    /** Null in a job without a threshold. */
    private final @Nullable BroadcastState<String, String> state;

    private final PositiveClassChanges withoutThreshold;
    private volatile @Nullable String kept;

    KeptPositiveClass(JobSchemas schemas, OperatorStateStore states, Consumer<String> warnings) throws Exception {
        this.schemas = schemas;
        this.warnings = warnings;
        withoutThreshold = new PositiveClassChanges(schemas, warnings);
        state = schemas.decision() == null
                ? null
                : states.getBroadcastState(new MapStateDescriptor<>("positive-class", Types.STRING, Types.STRING));
        kept = state == null ? null : state.get(CURRENT);
    }

    /** What a version is to be served with. Fails if it cannot take the job's threshold. */
    JobSchemas schemasFor(LoadedVersion release) {
        Decision given = schemas.decision();
        if (given == null) {
            return schemas;
        }
        Decision pinned = given.pinnedTo(release);
        String before = kept;
        return schemas.withDecision(
                pinned.assumed() && before != null && PositiveClass.fits(ClassNames.of(release), before)
                        ? pinned.about(before)
                        : pinned);
    }

    /** Notes the class of the version that now is live. */
    void serving(LoadedVersion release) throws Exception {
        withoutThreshold.serving(release);
        Decision used = schemasFor(release).decision();
        String now = used == null ? null : used.positiveClass();
        if (state == null || now == null) {
            return;
        }
        String before = kept;
        if (before != null && Text.indexIn(List.of(before), now) < 0) {
            warnings.accept(
                    "the threshold was about the class " + Text.show(before) + ", and is now about " + Text.show(now));
        }
        kept = now;
        state.put(CURRENT, now);
    }
}
