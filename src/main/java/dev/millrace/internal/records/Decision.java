package dev.millrace.internal.records;

import dev.millrace.internal.base.Origin;
import dev.millrace.internal.base.Reporter;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.catalog.Stages;
import dev.millrace.internal.engine.plan.Threshold;
import dev.millrace.internal.insight.ClassNames;
import dev.millrace.internal.insight.PositiveClass;
import dev.millrace.internal.storage.store.LoadedVersion;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A job's threshold, whichever version it runs. A job that may change its version is first {@link #pinnedTo pinned} to the one that it starts
 * with, so that the threshold stays about one class.
 *
 * @param positiveClass null to go by each version's own: the one that it remembers, or else its class 1
 * @param assumed whether the class is the positive one only because it was class 1 of some version
 */
public record Decision(double threshold, @Nullable String positiveClass, boolean assumed) implements Serializable {
    /** Null without a threshold. */
    public static @Nullable Decision of(@Nullable Double threshold, @Nullable String positiveClass) {
        return threshold == null ? null : new Decision(threshold, positiveClass, false);
    }

    /** The same threshold, about this class. */
    public Decision about(String name) {
        return new Decision(threshold, name, false);
    }

    /** With the positive class that it has for this version. Fails if the version cannot take a threshold about that class. */
    public Decision pinnedTo(LoadedVersion release) {
        return new Decision(
                threshold,
                forVersion(release).positiveClass(),
                assumed || PositiveClass.of(positiveClass, release) == null);
    }

    /** Fails unless the version gives the probabilities of two classes, of which one is the positive class. */
    public Threshold forVersion(LoadedVersion release) {
        return ((Origin) () -> "version " + release.version()).blame(() -> {
            Threshold.requireProbabilities(Stages.steps(release.model()));
            List<String> classes = ClassNames.of(release);
            String named = PositiveClass.of(positiveClass, release);
            String classOne = classes.size() > 1 ? classes.get(1) : "1";
            Threshold own = new Threshold(threshold, named != null ? named : classOne);
            var unused = own.rule(classes);
            return own;
        });
    }

    /** For a decision that is pinned. A class that is called 1 is what anyone would expect. */
    public void warnIfAssumed(Reporter reporter) {
        if (assumed && positiveClass != null && !Text.isSameNumber(positiveClass, "1")) {
            reporter.warn(
                    "no positive class is named, so the threshold is about " + Text.show(positiveClass)
                            + ", the model's class 1. Another version may have its classes in another order; give --positive-class");
        }
    }
}
