package dev.millrace.internal.insight;

import dev.millrace.data.Schema;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.storage.store.LoadedVersion;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Finds a model's class by a label as it is written. A model without names has the classes 0, 1 and so on. */
public final class ClassNames {
    private final List<String> names;
    private final Map<String, Integer> indices = new HashMap<>();

    /** A regression has none. */
    public ClassNames(LoadedVersion release) {
        names = of(release);
        for (int k = 0; k < names.size(); k++) {
            indices.putIfAbsent(names.get(k), k);
        }
    }

    /** Those of a version, in the order of their indices. */
    public static List<String> of(LoadedVersion release) {
        PredictionColumns predictor = PredictionColumns.of(release.model());
        return of(release.model().transformSchema(release.provenance().schema()), predictor);
    }

    /** Their names, or else their numbers; none if the model does not show how many there are. */
    public static List<String> of(Schema scored, PredictionColumns predictor) {
        List<String> labels = scored.field(predictor.prediction()).metadata().labels();
        String score = predictor.score();
        return !labels.isEmpty() || score == null
                ? labels
                : IntStream.range(0, scored.field(score).metadata().size().orElse(0))
                        .mapToObj(Integer::toString)
                        .toList();
    }

    public int indexOf(String label) {
        Integer index = indices.get(label);
        return index != null ? index : Text.indexIn(names, label);
    }

    public String nameOf(int index) {
        return names.get(index);
    }

    public boolean isEmpty() {
        return names.isEmpty();
    }

    /** For a label that is no class. */
    public String problem(String label) {
        return Text.show(label) + " is no class of the model. "
                + Text.suggest(label, names.subList(0, Math.min(20, names.size())));
    }
}
