package dev.millrace.feature;

import com.google.common.primitives.Doubles;
import dev.millrace.data.Columns;
import dev.millrace.data.DataType;
import dev.millrace.data.Input;
import dev.millrace.data.Metadata;
import dev.millrace.data.Output;
import dev.millrace.data.RowFunction;
import dev.millrace.param.Constraint;
import dev.millrace.param.HasHandleInvalid;
import dev.millrace.param.HasInputCol;
import dev.millrace.param.HasInputCols;
import dev.millrace.param.HasOutputCol;
import dev.millrace.param.HasOutputCols;
import dev.millrace.param.Param;
import dev.millrace.param.ParamType;
import dev.millrace.param.Params;
import dev.millrace.pipeline.Model;
import dev.millrace.pipeline.NamesFeatures;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Replaces a number by the index of the range that it is in. A range holds its lower end, and the last also its upper. A number
 * outside all ranges is an error. NaN follows handleInvalid, and is kept as one more bucket. Null gives null, or is skipped.
 */
public final class Bucketizer extends Model<Bucketizer>
        implements HasInputCol<Bucketizer>,
                HasOutputCol<Bucketizer>,
                HasInputCols<Bucketizer>,
                HasOutputCols<Bucketizer>,
                HasHandleInvalid<Bucketizer>,
                NamesFeatures {
    private static final ParamType<List<Double>> SPLITS = ParamType.listOf(ParamType.DOUBLE);
    private static final String ASCENDING = "at least two numbers, each above the one before";

    /** It is a model because {@link QuantileDiscretizer} makes one, but all that it knows is in its params. */
    record Data() {}

    public Bucketizer() {
        this(new Data());
    }

    Bucketizer(Data data) {
        super(data);
    }

    @Override
    public Param<String> handleInvalid() {
        return Bucketizer.handleNan(this);
    }

    static Param<String> handleNan(Params<?> stage) {
        return Param.of(
                        stage,
                        "handleInvalid",
                        ParamType.STRING,
                        "what NaN does: fail the row, drop the row, or get a bucket of its own. As in Spark, null stays null unless it is skipped, so fill blanks with an Imputer")
                .withDefault("error")
                .where(Constraint.oneOf("error", "skip", "keep"));
    }

    public Param<List<Double>> splits() {
        return Param.of(
                        this,
                        "splits",
                        SPLITS,
                        "the ends of the ranges, for inputCol; may start with -Infinity and end with Infinity")
                .where(Constraint.of(ASCENDING, Bucketizer::ascend));
    }

    public Bucketizer setSplits(double... values) {
        return set(splits(), Doubles.asList(values));
    }

    public double[] getSplits() {
        return Doubles.toArray(getOrDefault(splits()));
    }

    public Param<List<List<Double>>> splitsArray() {
        return Param.of(this, "splitsArray", ParamType.listOf(SPLITS), "the splits for each of inputCols")
                .where(Constraint.of(
                        "lists of " + ASCENDING, all -> all.stream().allMatch(Bucketizer::ascend)));
    }

    public Bucketizer setSplitsArray(double[]... values) {
        return set(splitsArray(), Arrays.stream(values).map(Doubles::asList).toList());
    }

    public double[][] getSplitsArray() {
        return getOrDefault(splitsArray()).stream().map(Doubles::toArray).toArray(double[][]::new);
    }

    @Override
    protected RowFunction bind(Columns columns) {
        List<Inputs.Pair> pairs = Inputs.pairs(this);
        double[][] all = isSet(inputCols()) ? getSplitsArray() : new double[][] {getSplits()};
        Inputs.requireOneEach("splitsArray", all.length, pairs);
        return Inputs.eachPair(columns, pairs, i -> bind(columns, pairs.get(i), all[i]));
    }

    private RowFunction bind(Columns columns, Inputs.Pair pair, double[] given) {
        double[] ends = Arrays.stream(given).map(end -> end + 0.0).toArray();
        int buckets = ends.length - 1;
        Input<Number> input = columns.numericInput(pair.input());
        InvalidValues invalid = new InvalidValues(this, columns, input);
        List<String> names = IntStream.range(0, buckets)
                .mapToObj(i -> ends[i] + ", " + ends[i + 1])
                .toList();
        Output<Double> output = columns.output(pair.output(), DataType.DOUBLE, Metadata.NONE.withLabels(names));
        return row -> {
            double value = input.getOrNan(row) + 0.0;
            if (value >= ends[0] && value <= ends[buckets]) {
                int found = Arrays.binarySearch(ends, value);
                output.set(row, (double) Math.min(buckets - 1, found < 0 ? -found - 2 : found));
            } else if (!Double.isNaN(value)) {
                throw input.badValue(
                        value,
                        "which is outside the splits, from " + ends[0] + " to " + ends[buckets]
                                + ". Add -Infinity and Infinity to them.");
            } else if ((input.get(row) != null || invalid.skip())
                    && invalid.keeps(row, input.get(row), "which is in no bucket")) {
                output.set(row, (double) buckets);
            }
        };
    }

    @Override
    public Names featureNames(Sources sources) {
        return row -> index -> sources.input();
    }

    private static boolean ascend(List<Double> ends) {
        return ends.size() > 1 && IntStream.range(1, ends.size()).allMatch(i -> ends.get(i - 1) < ends.get(i));
    }
}
