package dev.millrace.internal.serving.core;

import dev.millrace.internal.base.Text;
import dev.millrace.internal.engine.operators.Failures;
import dev.millrace.internal.storage.store.HistoryEntry;
import dev.millrace.internal.storage.store.RefusedVersions;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.commons.lang3.StringUtils;
import org.apache.flink.metrics.MetricGroup;
import org.slf4j.LoggerFactory;

/** Admits the versions that a store names, and records there which of them this job refuses, for `models list` to show. */
final class RecordedAdmission implements StoreChanges.Admission {
    private static final int LONGEST_NAME = 160;

    private final ScoringCore<?, ?> core;
    private final RefusedVersions records;
    private final String job;
    private final String jobId;

    /** What is recorded for each version in service: a reason, or nothing. */
    private final Map<Integer, Optional<String>> recorded = new HashMap<>();

    /** The part is that of the job which scores. */
    RecordedAdmission(ScoringCore<?, ?> core, String part, MetricGroup metrics) {
        this.core = core;
        records = new RefusedVersions(core.store());
        Map<String, String> names = metrics.getAllVariables();
        // A query's name may be its whole text.
        String name = StringUtils.abbreviateMiddle(
                StringUtils.normalizeSpace(names.getOrDefault("<job_name>", "")), "...", LONGEST_NAME);
        job = "the job \"" + name + "\" (" + part + ")";
        jobId = names.getOrDefault("<job_id>", "");
    }

    @Override
    public ServedModels admit(HistoryEntry change, Consumer<String> refusals) {
        recorded.keySet().retainAll(change.versions().toList());
        return ServedModels.of(change, this::admit, refusals);
    }

    private ServedModels.Version admit(int number, boolean isShadow) {
        try {
            ServedModels.Version version = ServedModels.admit(core, number, isShadow);
            record(number, Optional.empty());
            return version;
        } catch (RuntimeException | LinkageError | OutOfMemoryError | StackOverflowError e) {
            record(number, Optional.of(Failures.describe(e)));
            throw e;
        }
    }

    /** A job needs no right to write to its store. */
    private void record(int version, Optional<String> reason) {
        if (Thread.currentThread().isInterrupted() || reason.equals(recorded.put(version, reason))) {
            return;
        }
        try {
            if (reason.isPresent()) {
                records.add(version, new RefusedVersions.Refusal(job, jobId, Text.now(), reason.get()));
            } else {
                records.remove(version, job);
            }
        } catch (IOException e) {
            LoggerFactory.getLogger(RecordedAdmission.class)
                    .warn("Could not record in the store whether version {} is refused", version, e);
        }
    }
}
