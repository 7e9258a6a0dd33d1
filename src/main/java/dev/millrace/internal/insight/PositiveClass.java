package dev.millrace.internal.insight;

import dev.millrace.MillraceException;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.storage.store.LoadedVersion;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The one of two classes that precision and recall are about. It goes by name, since its index may differ between versions. */
public final class PositiveClass {
    private PositiveClass() {}

    /** The given one, or else the one that the version was trained with; null if neither names one. */
    public static @Nullable String of(@Nullable String given, LoadedVersion release) {
        return given != null ? given : release.provenance().positiveClass();
    }

    public static boolean fits(List<String> classes, String name) {
        return classes.size() <= 2 && Text.indexIn(classes, name) >= 0;
    }

    public static void require(List<String> classes, String name) {
        if (!fits(classes, name)) {
            throw new MillraceException(problem(classes, name));
        }
    }

    public static String problem(List<String> classes, String name) {
        return classes.size() > 2
                ? "a positive class needs a label with two classes, but there are " + classes.size() + ": "
                        + classes.stream().limit(10).map(Text::show).collect(Collectors.joining(", "))
                : "the positive class " + Text.show(name) + " is no class of the label. " + Text.suggest(name, classes);
    }
}
