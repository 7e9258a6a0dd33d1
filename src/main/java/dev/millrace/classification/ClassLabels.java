package dev.millrace.classification;

import dev.millrace.MillraceException;
import dev.millrace.internal.algorithms.examples.LabelRule;
import dev.millrace.internal.base.Text;
import dev.millrace.param.HasLabelCol;
import dev.millrace.pipeline.Dataset;
import java.util.List;
import java.util.stream.IntStream;

/** What a classifier knows of its classes before it has seen a row: their names, if the label column has any. */
record ClassLabels(String stage, String column, List<String> names) {
    private static final int MOST_CLASSES = 1_000_000;
    /** Past this many classes, having hardly more rows is taken for a mistake. */
    private static final int MANY_CLASSES = 1000;

    private static final int MOST_SUGGESTED = 20;

    static ClassLabels of(HasLabelCol<?> stage, Dataset data) {
        return new ClassLabels(
                stage.toString(),
                stage.getLabelCol(),
                data.schema().field(stage.getLabelCol()).metadata().labels());
    }

    LabelRule rule() {
        return new LabelRule(names.isEmpty() ? MOST_CLASSES : names.size());
    }

    /** The number of classes, as Spark counts them: all that have a name, or else up to the highest that was seen. */
    int count(int seen, long rows) {
        return requirePlausible(Math.max(seen, names.size()), rows);
    }

    /** The same without the class that an indexer keeps for unseen labels, unless a row has it. */
    int countKnown(int seen, long rows) {
        return requirePlausible(Math.max(seen, names.size() - (names.contains("__unknown") ? 1 : 0)), rows);
    }

    /** The names of the first classes; none if there are too few. */
    List<String> first(int classes) {
        return names.size() < classes ? List.of() : List.copyOf(names.subList(0, classes));
    }

    /** The class that {@code classWeight} means by a name. A number may be spelled in any way. Classes without names go by their index. It is -1 if the rows are a fold that lacks the class. */
    int indexOf(String name, int seen, Dataset data) {
        List<String> known = names.isEmpty()
                ? IntStream.range(0, Math.max(2, seen))
                        .mapToObj(Integer::toString)
                        .toList()
                : names;
        int index = Text.indexIn(known, name);
        if (index < 0 && !data.excusesMissingClass(name)) {
            throw new MillraceException(stage + ": classWeight names " + Text.show(name)
                    + ", which is no class of column \"" + column + "\" in the training rows. "
                    + Text.suggest(name, known.subList(0, Math.min(MOST_SUGGESTED, known.size()))));
        }
        return index;
    }

    private int requirePlausible(int classes, long rows) {
        if (classes > MANY_CLASSES && classes > rows / 2) {
            throw new MillraceException(
                    stage + ": column \"" + column + "\" makes " + Text.count(classes, "distinct label") + " for "
                            + Text.count(rows, "row") + ". Is it an id rather than a class?");
        }
        return classes;
    }
}
