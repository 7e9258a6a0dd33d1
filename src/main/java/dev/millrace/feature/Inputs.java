package dev.millrace.feature;

import dev.millrace.MillraceException;
import dev.millrace.data.Columns;
import dev.millrace.data.DataType;
import dev.millrace.data.Input;
import dev.millrace.data.Output;
import dev.millrace.data.RowBuffer;
import dev.millrace.data.RowFunction;
import dev.millrace.data.Vectors;
import dev.millrace.internal.algorithms.columns.SizedVectors;
import dev.millrace.internal.algorithms.statistics.Ranges;
import dev.millrace.internal.algorithms.statistics.RowNumbers;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.base.VectorEntries;
import dev.millrace.internal.engine.plan.Binder;
import dev.millrace.internal.engine.plan.Categories;
import dev.millrace.param.HasInputCol;
import dev.millrace.param.HasInputCols;
import dev.millrace.param.HasOutputCol;
import dev.millrace.param.HasOutputCols;
import dev.millrace.pipeline.Dataset;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.flink.ml.linalg.Vector;
import org.jspecify.annotations.Nullable;

/** Checks that several stages make. */
final class Inputs {
    static final DataType<List<String>> STRINGS = DataType.arrayOf(DataType.STRING);

    /** An input column and its output. */
    record Pair(String input, String output) {}

    private Inputs() {}

    /** The columns of a stage that takes either inputCol and outputCol, or inputCols and outputCols. */
    static <P extends HasInputCol<?> & HasOutputCol<?> & HasInputCols<?> & HasOutputCols<?>> List<Pair> pairs(P stage) {
        if (!stage.isSet(stage.inputCols()) && !stage.isSet(stage.outputCols())) {
            return List.of(new Pair(stage.getInputCol(), stage.getOutputCol()));
        }
        if (stage.isSet(stage.inputCol()) || stage.isSet(stage.outputCol())) {
            throw new MillraceException("set either inputCol and outputCol, or inputCols and outputCols");
        }
        List<String> inputs = stage.getInputCols();
        List<String> outputs = stage.getOutputCols();
        if (inputs.size() != outputs.size()) {
            throw new MillraceException(
                    "inputCols has " + Text.count(inputs.size(), "column") + ", but outputCols has " + outputs.size());
        }
        return IntStream.range(0, inputs.size())
                .mapToObj(i -> new Pair(inputs.get(i), outputs.get(i)))
                .toList();
    }

    /** The same, for a model that was fitted on a number of columns. */
    static <P extends HasInputCol<?> & HasOutputCol<?> & HasInputCols<?> & HasOutputCols<?>> List<Pair> pairs(
            P model, int fitted) {
        List<Pair> pairs = pairs(model);
        if (pairs.size() != fitted) {
            throw new MillraceException(
                    "it was fitted on " + Text.count(fitted, "column") + ", but is given " + pairs.size());
        }
        return pairs;
    }

    static void requireOneEach(String param, int entries, List<Pair> pairs) {
        if (entries != pairs.size()) {
            throw new MillraceException(param + " must have an entry for each of the "
                    + Text.count(pairs.size(), "input column") + ", but has " + entries);
        }
    }

    /** Binds each pair by its position, but none whose input is absent with the label. */
    static RowFunction eachPair(Columns columns, List<Pair> pairs, IntFunction<RowFunction> bind) {
        return eachPair(columns, pairs, false, bind);
    }

    /** With {@code optional}, an input may be absent for any reason. */
    static RowFunction eachPair(Columns columns, List<Pair> pairs, boolean optional, IntFunction<RowFunction> bind) {
        List<RowFunction> functions = new ArrayList<>();
        for (int i = 0; i < pairs.size(); i++) {
            if (!((Binder) columns).leavesOut(pairs.get(i).input(), pairs.get(i).output(), optional)) {
                functions.add(bind.apply(i));
            }
        }
        return row -> functions.forEach(function -> function.apply(row));
    }

    /** A number, a boolean or a string. */
    static Input<Object> scalar(Columns columns, String name) {
        Input<Object> input = columns.input(name);
        if (!TermHash.supports(input.type())) {
            throw input.wrongType("numeric, boolean or string");
        }
        return input;
    }

    /** Returns a vector as it is, and a number or a boolean as a vector of size 1. True is 1, and false is 0. */
    static Vector asVector(Object value) {
        if (value instanceof Vector vector) {
            return vector;
        }
        if (value instanceof Boolean flag) {
            return Vectors.dense(flag ? 1 : 0);
        }
        return Vectors.dense(((Number) value).doubleValue());
    }

    /** A function from one vector of a known size to another of that size. */
    static <P extends HasInputCol<?> & HasOutputCol<?>> RowFunction mapVector(
            P stage, Columns columns, int size, UnaryOperator<Vector> function) {
        Input<Vector> input = columns.input(stage.getInputCol(), DataType.VECTOR);
        Function<RowBuffer, Vector> sized = SizedVectors.reader(input, size);
        Output<Vector> output = columns.output(
                stage.getOutputCol(),
                DataType.VECTOR,
                Categories.NONE.addTo(input.metadata()).withSize(size));
        return row -> output.set(row, function.apply(sized.apply(row)));
    }

    /** Such a function that subtracts any centres, and divides by any spreads. A feature with no spread becomes 0. */
    static <P extends HasInputCol<?> & HasOutputCol<?>> RowFunction standardize(
            P stage, Columns columns, double @Nullable [] centres, double @Nullable [] spreads, int size) {
        return mapVector(
                stage,
                columns,
                size,
                vector -> VectorEntries.map(centres != null ? vector.toDense() : vector, (index, value) -> {
                    double centred = centres != null ? value - centres[index] : value;
                    if (spreads == null) {
                        return centred;
                    }
                    return spreads[index] == 0 ? 0 : centred / spreads[index];
                }));
    }

    /** What an estimator of such a function declares. */
    static <P extends HasInputCol<?> & HasOutputCol<?>> void declareVectorMap(P stage, Columns columns) {
        columns.output(
                stage.getOutputCol(),
                DataType.VECTOR,
                columns.input(stage.getInputCol(), DataType.VECTOR).metadata());
    }

    /** The size that all vectors of a training set's only column have. */
    static int commonSize(Object stage, Dataset data) {
        String column = data.schema().field(0).name();
        TreeSet<Integer> sizes = data.aggregate(
                TreeSet<Integer>::new,
                (seen, row) -> seen.add(row.get(0) instanceof Vector vector ? vector.size() : -1),
                (a, b) -> {
                    a.addAll(b);
                    return a;
                });
        return commonSize(stage, column, sizes);
    }

    /** The same from the sizes that were seen, with -1 for null. */
    static int commonSize(Object stage, String column, SortedSet<Integer> sizes) {
        if (sizes.contains(-1)) {
            throw new MillraceException(stage + ": column \"" + column + "\" holds null");
        }
        return SizedVectors.common(stage.toString(), column, sizes);
    }

    /** The ranges of some numeric columns, each of which must have a value in some row. */
    static Ranges rangesOf(Object stage, Dataset data, RowNumbers numbers, List<String> columns) {
        Ranges ranges = Ranges.of(data, numbers, stage.toString(), "");
        for (int j = 0; j < columns.size(); j++) {
            if (ranges.count(j) == 0) {
                throw new MillraceException(
                        stage + ": column \"" + columns.get(j) + "\" has no value to learn from: all are missing");
            }
        }
        return ranges;
    }
}
