package dev.millrace.internal.insight;

import com.google.common.collect.Maps;
import dev.millrace.data.Row;
import dev.millrace.internal.algorithms.statistics.Ranks;
import dev.millrace.internal.base.VectorEntries;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.apache.flink.ml.linalg.Vector;
import org.jspecify.annotations.Nullable;

/** The elements of a sample's vectors, each as a column. */
final class Elements {
    /** This bounds the time that a check of all elements takes. */
    private static final int MOST_CELLS = 3 << 19;

    private Elements() {}

    /** By index, those that are not zero throughout; of very many, those that most rows have. A row with no vector has zeros. */
    static SortedMap<Integer, Ranks> of(List<Row> rows, int column) {
        Map<Integer, Integer> counts = new HashMap<>();
        rows.forEach(row ->
                visit(row.get(column), (index, value) -> counts.merge(index, value == 0 ? 0 : 1, Integer::sum)));
        Map<Integer, double[]> chosen = new HashMap<>();
        counts.entrySet().stream()
                .filter(count -> count.getValue() > 0)
                .sorted(Map.Entry.<Integer, Integer>comparingByValue()
                        .reversed()
                        .thenComparing(Map.Entry.comparingByKey()))
                .limit(MOST_CELLS / Math.max(1, rows.size()))
                .forEach(count -> chosen.put(count.getKey(), new double[rows.size()]));
        for (int i = 0; i < rows.size(); i++) {
            int row = i;
            visit(rows.get(row).get(column), (index, value) -> {
                double[] values = chosen.get(index);
                if (values != null) {
                    values[row] = value;
                }
            });
        }
        return new TreeMap<>(Maps.transformValues(chosen, Ranks::of));
    }

    private static void visit(@Nullable Object value, VectorEntries.Visitor visitor) {
        if (value instanceof Vector vector) {
            VectorEntries.forEach(vector, visitor);
        }
    }
}
