package dev.millrace.internal.insight;

import dev.millrace.data.Columns;
import dev.millrace.data.Field;
import dev.millrace.data.Input;
import dev.millrace.data.Row;
import dev.millrace.data.RowBuffer;
import dev.millrace.data.Schema;
import dev.millrace.internal.algorithms.sums.ExactSum;
import dev.millrace.internal.base.VectorEntries;
import dev.millrace.internal.engine.plan.Binder;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import org.apache.flink.ml.linalg.Vector;
import org.jspecify.annotations.Nullable;

/**
 * A bounded sample of training rows in which each class has the same room, so that a class of 1 in 500 keeps its rows. Of each class it holds the rows
 * whose draw is below 1/n, where n is the least power of two with which they fit. So it does not depend on the order of the rows, or on the workers.
 */
final class LabelSample implements Serializable {
    private static final int MOST_ROWS = 8192;
    private static final int MOST_ENTRIES = 1 << 20;
    private static final int LEAST_ROOM = 8;

    /** Classes with a higher index share the room of the last. */
    private static final int MOST_CLASSES = 1024;

    /** No estimator is likely to have it, so the sample does not follow a model's own draws. */
    private static final long SEED = 0x2545F4914F6CDD1DL;

    private record Drawn(double draw, double label, int entries, Row row) implements Serializable {}

    private static final class Stratum implements Serializable {
        final List<Drawn> kept = new ArrayList<>();
        final ExactSum weight = new ExactSum();
        long rows;
        long entries;
        long stride = 1;

        void keep(Drawn row) {
            kept.add(row);
            entries += row.entries();
        }

        void thin(int strata) {
            dropHighDraws();
            while (isFull(strata)) {
                stride *= 2;
                dropHighDraws();
            }
        }

        private void dropHighDraws() {
            kept.removeIf(row -> row.draw() * stride >= 1);
            entries = kept.stream().mapToLong(Drawn::entries).sum();
        }

        boolean isFull(int strata) {
            return kept.size() > LEAST_ROOM
                    && stride < 1L << 53
                    && (kept.size() > MOST_ROWS / strata || entries > MOST_ENTRIES / strata);
        }
    }

    /**
     * The sample, in the order of the labels.
     *
     * @param standsFor for each row, how many rows of the input it stands for
     */
    record Rows(List<Row> rows, double[] labels, double[] standsFor) {}

    private final boolean classes;
    private final TreeMap<Integer, Stratum> strata = new TreeMap<>();

    LabelSample(boolean classes) {
        this.classes = classes;
    }

    /** Returns what adds a row. The sample holds the values of the inputs. Rows with no label or no weight are passed over. */
    Consumer<RowBuffer> bind(Columns columns, List<Input<Object>> inputs, String labelCol, @Nullable String weightCol) {
        Input<Object> labels = columns.input(labelCol);
        Input<Object> weights = weightCol == null ? null : columns.input(weightCol);
        ToDoubleFunction<RowBuffer> random = ((Binder) columns).randomById(SEED);
        Schema schema = Schema.of(inputs.stream()
                .map(input -> new Field(input.name(), input.type(), true, input.metadata()))
                .toList());
        return row -> {
            double label = labels.getOrNan(row);
            double weight = weights == null ? 1 : weights.getOrNan(row);
            if (Double.isNaN(label) || !(weight > 0)) {
                return;
            }
            Stratum stratum = strata.computeIfAbsent(
                    classes ? (int) Math.max(0, Math.min(MOST_CLASSES, label)) : 0, unused -> new Stratum());
            stratum.rows++;
            stratum.weight.add(weight);
            double draw = random.applyAsDouble(row);
            if (draw * stratum.stride < 1) {
                Object[] values = inputs.stream().map(input -> input.get(row)).toArray();
                stratum.keep(new Drawn(
                        draw,
                        label,
                        Arrays.stream(values).mapToInt(LabelSample::entriesOf).sum(),
                        Row.wrap(schema, values)));
                if (stratum.isFull(strata.size())) {
                    stratum.thin(strata.size());
                }
            }
        };
    }

    LabelSample merge(LabelSample other) {
        other.strata.forEach((key, theirs) -> {
            Stratum own = strata.computeIfAbsent(key, unused -> new Stratum());
            own.kept.addAll(theirs.kept);
            own.weight.merge(theirs.weight);
            own.rows += theirs.rows;
            own.stride = Math.max(own.stride, theirs.stride);
        });
        thinAll();
        return this;
    }

    Rows rows() {
        thinAll();
        List<Drawn> all = new ArrayList<>();
        DoubleStream.Builder standsFor = DoubleStream.builder();
        for (Stratum stratum : strata.values()) {
            stratum.kept.sort(Comparator.comparingDouble(Drawn::label).thenComparingDouble(Drawn::draw));
            all.addAll(stratum.kept);
            stratum.kept.forEach(row -> standsFor.add((double) stratum.rows / stratum.kept.size()));
        }
        return new Rows(
                all.stream().map(Drawn::row).toList(),
                all.stream().mapToDouble(Drawn::label).toArray(),
                standsFor.build().toArray());
    }

    /** Of all rows, sampled or not: how many each class that occurs has. A regression has one entry. */
    long[] rowsByClass() {
        return strata.values().stream().mapToLong(stratum -> stratum.rows).toArray();
    }

    /** The same by weight. */
    double[] weightByClass() {
        return strata.values().stream()
                .mapToDouble(stratum -> stratum.weight.value())
                .toArray();
    }

    private void thinAll() {
        strata.values().forEach(stratum -> stratum.thin(strata.size()));
    }

    private static int entriesOf(@Nullable Object value) {
        if (value instanceof Vector vector) {
            return 1 + VectorEntries.stored(vector).length;
        } else if (value instanceof String text) {
            return 1 + text.length() / Double.BYTES;
        } else if (value instanceof List<?> items) {
            return 1 + items.size();
        }
        return 1;
    }
}
