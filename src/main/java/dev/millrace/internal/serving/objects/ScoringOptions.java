package dev.millrace.internal.serving.objects;

import dev.millrace.MillraceException;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.engine.plan.Threshold;
import dev.millrace.internal.io.values.Dialect;
import dev.millrace.internal.records.ClassProbabilities;
import dev.millrace.internal.records.Decision;
import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a program or a query says that values mean, in place of what each version remembers, and any threshold. */
public record ScoringOptions(
        Dialect dialect,
        @Nullable String positiveClass,
        @Nullable Double threshold) implements Serializable {
    public static final ScoringOptions NONE = new ScoringOptions(Dialect.UNKNOWN, null, null);
    public static final String THRESHOLD = "threshold";

    private static final String POSITIVE_CLASS = "positive-class";

    /** The same as those of the commands' flags. */
    public static final List<String> NAMES = Stream.concat(
                    Dialect.VALUE_OPTIONS.stream(), Stream.of(POSITIVE_CLASS, THRESHOLD))
            .toList();

    public ScoringOptions with(String name, String value) {
        if (!NAMES.contains(name)) {
            throw new MillraceException("unknown option \"" + name + "\". " + Text.suggest(name, NAMES));
        }
        return switch (name) {
            case POSITIVE_CLASS -> new ScoringOptions(dialect, value.strip(), threshold);
            case THRESHOLD -> new ScoringOptions(dialect, positiveClass, Threshold.parse(value));
            default -> new ScoringOptions(dialect.with(name, value), positiveClass, threshold);
        };
    }

    public @Nullable Decision decision() {
        return Decision.of(threshold, positiveClass);
    }

    public ClassProbabilities byClass() {
        return new ClassProbabilities(false, positiveClass, false);
    }
}
