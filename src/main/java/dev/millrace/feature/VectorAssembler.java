package dev.millrace.feature;

import dev.millrace.data.Columns;
import dev.millrace.data.DataType;
import dev.millrace.data.Input;
import dev.millrace.data.Output;
import dev.millrace.data.RowBuffer;
import dev.millrace.data.RowFunction;
import dev.millrace.data.Vectors;
import dev.millrace.internal.base.SparseBuilder;
import dev.millrace.internal.base.VectorEntries;
import dev.millrace.internal.engine.plan.Categories;
import dev.millrace.internal.engine.plan.VectorSlots;
import dev.millrace.param.HasHandleInvalid;
import dev.millrace.param.HasInputCols;
import dev.millrace.param.HasOutputCol;
import dev.millrace.pipeline.NamesFeatures;
import dev.millrace.pipeline.Transformer;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.IntFunction;
import org.apache.flink.ml.linalg.DenseVector;
import org.apache.flink.ml.linalg.Vector;
import org.jspecify.annotations.Nullable;

/** Joins numbers, booleans and vectors into one vector. Under handleInvalid=keep, a null becomes NaN. */
public final class VectorAssembler extends Transformer<VectorAssembler>
        implements HasInputCols<VectorAssembler>,
                HasOutputCol<VectorAssembler>,
                HasHandleInvalid<VectorAssembler>,
                NamesFeatures {
    private static final String ADVICE =
            "Set handleInvalid to skip, to leave such rows out, or fill the gaps with an Imputer.";

    public VectorAssembler() {}

    @Override
    protected RowFunction bind(Columns columns) {
        List<Input<Object>> inputs = getInputCols().stream().map(columns::input).toList();
        for (Input<Object> input : inputs) {
            if (!input.type().isNumeric()
                    && !input.type().equals(DataType.BOOLEAN)
                    && !input.type().equals(DataType.VECTOR)) {
                throw input.wrongType("numeric, boolean or vector");
            }
        }
        VectorSlots slots = new VectorSlots(inputs.stream()
                .flatMap(input -> VectorSlots.assembled(input).stream())
                .toList());
        Output<Vector> output = columns.output(
                getOutputCol(), DataType.VECTOR, Categories.joining(inputs).addTo(slots.toMetadata()));
        List<InvalidValues> invalid = inputs.stream()
                .map(input -> new InvalidValues(this, columns, input))
                .toList();
        Input<?>[] columnsInOrder = inputs.toArray(Input<?>[]::new);
        boolean numbers = inputs.stream().allMatch(input -> input.type().isNumeric());
        SparseBuilder entries = new SparseBuilder();
        return row -> {
            Vector plain = numbers ? plainNumbers(columnsInOrder, row) : null;
            if (plain != null) {
                output.set(row, plain);
                return;
            }
            entries.clear();
            int size = 0;
            for (int i = 0; i < columnsInOrder.length; i++) {
                double number = columnsInOrder[i].getOrNan(row);
                if (!Double.isNaN(number)) {
                    entries.addUnlessZero(size++, number);
                    continue;
                }
                Object value = columnsInOrder[i].get(row);
                if (!admits(invalid.get(i), row, value)) {
                    return;
                }
                Vector part = asVector(inputs.get(i), value);
                entries.addNonZeros(size, part);
                size += part.size();
            }
            output.set(row, entries.compressed(size));
        };
    }

    /** Null if any is missing or NaN. */
    private static @Nullable Vector plainNumbers(Input<?>[] inputs, RowBuffer row) {
        double[] values = new double[inputs.length];
        int nonZeros = 0;
        for (int i = 0; i < values.length; i++) {
            // Adding zero turns -0.0 into 0.0, as a sparse vector has it.
            values[i] = inputs[i].getOrNan(row) + 0.0;
            if (Double.isNaN(values[i])) {
                return null;
            }
            nonZeros += values[i] == 0 ? 0 : 1;
        }
        DenseVector dense = new DenseVector(values);
        return SparseBuilder.isSmaller(nonZeros, values.length) ? VectorEntries.nonZero(dense) : dense;
    }

    /** Keep is no advice here, since the NaN that it leaves is refused by most models. */
    private static boolean admits(InvalidValues invalid, RowBuffer row, @Nullable Object value) {
        if (value == null || (value instanceof Number number && Double.isNaN(number.doubleValue()))) {
            return invalid.keeps(row, value, "which is no number", ADVICE);
        }
        if (value instanceof Vector vector && !invalid.keep() && hasNan(VectorEntries.stored(vector))) {
            if (invalid.skip()) {
                return invalid.keeps(row, Double.NaN, "within its vector", ADVICE);
            }
            // Spark lets this through, and a model that takes NaN may rely on that.
            invalid.countNan();
        }
        return true;
    }

    private static boolean hasNan(double[] values) {
        for (double value : values) {
            if (Double.isNaN(value)) {
                return true;
            }
        }
        return false;
    }

    private static Vector asVector(Input<Object> input, @Nullable Object value) {
        if (value != null) {
            return Inputs.asVector(value);
        }
        int size = !input.type().equals(DataType.VECTOR)
                ? 1
                : input.metadata()
                        .size()
                        .orElseThrow(() -> input.badValue(null, "and has no size in its metadata to fill with NaN"));
        return Vectors.plus(Vectors.zeros(size), Double.NaN);
    }

    @Override
    public Names featureNames(Sources sources) {
        List<Input<Object>> inputs =
                getInputCols().stream().map(sources.columns()::input).toList();
        List<Names> parts = inputs.stream()
                .<Names>map(input -> sources.earlier().apply(input.name()))
                .toList();
        return row -> {
            NavigableMap<Integer, IntFunction<@Nullable String>> byStart = new TreeMap<>();
            for (int i = 0, start = 0; i < inputs.size(); i++) {
                byStart.put(start, parts.get(i).of(row));
                start += inputs.get(i).get(row) instanceof Vector vector ? vector.size() : 1;
            }
            return index -> byStart.floorEntry(index).getValue().apply(index - byStart.floorKey(index));
        };
    }
}
