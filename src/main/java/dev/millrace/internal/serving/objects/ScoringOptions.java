package dev.millrace.internal.serving.objects;

import dev.millrace.MillraceException;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.io.values.Dialect;
import dev.millrace.internal.records.ClassProbabilities;
import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a program or a query says that values mean, in place of what each version remembers. */
public record ScoringOptions(Dialect dialect, @Nullable String positiveClass) implements Serializable {
    public static final ScoringOptions NONE = new ScoringOptions(Dialect.UNKNOWN, null);
    private static final String POSITIVE_CLASS = "positive-class";

    /** The same as those of the commands' flags. */
    public static final List<String> NAMES = Stream.concat(Dialect.VALUE_OPTIONS.stream(), Stream.of(POSITIVE_CLASS))
            .toList();

    public ScoringOptions with(String name, String value) {
        if (!NAMES.contains(name)) {
            throw new MillraceException("unknown option \"" + name + "\". " + Text.suggest(name, NAMES));
        }
        return name.equals(POSITIVE_CLASS)
                ? new ScoringOptions(dialect, value.strip())
                : new ScoringOptions(dialect.with(name, value), positiveClass);
    }

    public ClassProbabilities byClass() {
        return new ClassProbabilities(false, positiveClass, false);
    }
}
