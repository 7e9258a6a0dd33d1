package dev.millrace.feature;

import com.google.common.base.Strings;
import com.google.common.primitives.Doubles;
import com.google.common.primitives.Ints;
import dev.millrace.MillraceException;
import dev.millrace.data.Columns;
import dev.millrace.data.DataType;
import dev.millrace.data.Row;
import dev.millrace.data.RowBuffer;
import dev.millrace.data.RowFunction;
import dev.millrace.internal.algorithms.sums.TermSums;
import dev.millrace.internal.base.Draws;
import dev.millrace.internal.base.Tallies;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.engine.plan.Binder;
import dev.millrace.internal.engine.plan.SplitBy;
import dev.millrace.param.Constraint;
import dev.millrace.param.HasSeed;
import dev.millrace.param.Param;
import dev.millrace.param.ParamType;
import dev.millrace.pipeline.Dataset;
import dev.millrace.pipeline.Estimator;
import dev.millrace.pipeline.Splitting;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import org.apache.flink.annotation.Internal;
import org.apache.flink.util.function.SerializableFunction;
import org.jspecify.annotations.Nullable;

/** Learns the mean label of each category, in columns of category indices. Null is a category of its own. Rows whose label is null or NaN are passed over. With {@code numFolds}, later stages are fitted on codes that do not hold the row's own label.
 */
public final class TargetEncoder extends Estimator<TargetEncoder, TargetEncoderModel>
        implements TargetEncoderParams<TargetEncoder>, HasSeed<TargetEncoder> {
    /** Each category is held by several workers, by the driver, and in messages between them. */
    private static final int HEAP_PER_CATEGORY = 1000;

    private static final int HEAP_PER_CATEGORY_AND_FOLD = 100;

    private static final int MOST_FOLDS = 100;

    /** With fewer rows for each value, the codes of mere noise explain over a twentieth of the labels' variance. */
    private static final int FEW_ROWS = 20;

    /** Keeps the folds apart from the draws of a later stage that has the same seed. */
    private static final long FOLD_SALT = 0x7a26e7;

    /** Reads a row's label, which is NaN if it has none, and its category in one column. */
    private record Reader(String stage, String labelCol, boolean binary, String column) implements Serializable {
        double label(Row row) {
            double label = row.get(labelCol) instanceof Number number ? number.doubleValue() : Double.NaN;
            if (!Double.isNaN(label) && (binary ? label != 0 && label != 1 : Double.isInfinite(label))) {
                throw new MillraceException(
                        stage + ": column \"" + labelCol + "\" holds " + label + ", but a label must be "
                                + (binary
                                        ? "0 or 1. For a number, set targetType to continuous; more than two classes cannot be encoded."
                                        : "finite"));
            }
            return label;
        }

        int category(Row row) {
            if (!(row.get(column) instanceof Number number)) {
                return TargetEncoderModel.NULL;
            } else if (!TargetEncoderModel.isIndex(number.doubleValue())) {
                throw new MillraceException(
                        stage + ": column \"" + column + "\" holds " + number + ", but must hold whole numbers from 0");
            }
            return number.intValue();
        }
    }

    public TargetEncoder() {}

    public Param<Integer> numFolds() {
        return Param.of(
                        this,
                        "numFolds",
                        ParamType.INT,
                        "later stages are fitted on codes from the other folds of the training rows; with 0, as in Spark, a row's code holds its own label")
                .withDefault(0)
                .where(Constraint.of(
                        "0, or between 2 and " + MOST_FOLDS,
                        value -> value == 0 || (value >= 2 && value <= MOST_FOLDS)));
    }

    public TargetEncoder setNumFolds(int value) {
        return set(numFolds(), value);
    }

    /** Neither a job's key nor a search's group is passed on to it: a column that follows the group would have no codes to learn from. */
    public Param<String> groupCol() {
        return Param.of(
                this,
                "groupCol",
                ParamType.STRING,
                "column, such as a user's id, whose rows of one value are all in one fold");
    }

    public TargetEncoder setGroupCol(String value) {
        return set(groupCol(), value);
    }

    private SplitBy splitBy() {
        return new SplitBy(
                getNumFolds() == 0 ? null : Strings.emptyToNull(get(groupCol()).orElse("")), null);
    }

    public int getNumFolds() {
        return getOrDefault(numFolds());
    }

    @Override
    protected void declare(Columns columns) {
        columns.numericInput(getLabelCol());
        splitBy().declare(columns);
        for (Inputs.Pair pair : Inputs.pairs(this)) {
            columns.numericInput(pair.input());
            columns.output(pair.output(), DataType.DOUBLE);
        }
    }

    @Override
    protected TargetEncoderModel train(Dataset data) {
        List<TargetEncoderModel.Means> columns = new ArrayList<>();
        for (Reader reader : readers()) {
            TargetEncoderModel.Means means =
                    learn(data, reader, HEAP_PER_CATEGORY + HEAP_PER_CATEGORY_AND_FOLD * getNumFolds());
            if (getNumFolds() == 0) {
                warnOfRareValues(data, reader, means);
            }
            columns.add(means);
        }
        return new TargetEncoderModel(new TargetEncoderModel.Data(columns));
    }

    @Internal
    @Override
    protected @Nullable SerializableFunction<Columns, RowFunction> bindingForOwnRows(
            TargetEncoderModel model, Dataset data) {
        int folds = getNumFolds();
        if (folds == 0) {
            return null;
        }
        long seed = Draws.mix(getSeed(), FOLD_SALT);
        SplitBy by = splitBy();
        Dataset drawn = Splitting.withPositions(data, by, seed, true);
        List<Reader> readers = readers();
        double[][][] codes = new double[readers.size()][][];
        Arrays.setAll(
                codes, i -> codesByFold(drawn, readers.get(i), model.means().get(i)));
        return columns -> {
            ToDoubleFunction<RowBuffer> draw = by.position(columns, seed, ((Binder) columns).randomById(~seed));
            return model.bind(columns, (column, at, row) -> codes[column][(int) (draw.applyAsDouble(row) * folds)][at]);
        };
    }

    private List<Reader> readers() {
        return Inputs.pairs(this).stream()
                .map(pair ->
                        new Reader(toString(), getLabelCol(), getTargetType().equals("binary"), pair.input()))
                .toList();
    }

    /** For each fold, the code of each category as the rows of the other folds give it. */
    private double[][] codesByFold(Dataset drawn, Reader reader, TargetEncoderModel.Means whole) {
        int folds = getNumFolds();
        int[] categories = whole.categories();
        int size = categories.length;
        // By fold: the rows of each category, and then the sums of their labels.
        double[] sums = TermSums.of(drawn.partitions(), 2 * size * folds, (all, terms) -> {
            for (Row row : all) {
                double label = reader.label(row);
                if (!Double.isNaN(label)) {
                    int first = 2 * size * (int) (row.getDouble(Splitting.POSITION) * folds);
                    for (int at : new int[] {Arrays.binarySearch(categories, reader.category(row)), size - 1}) {
                        terms.accept(first + at, 1);
                        terms.accept(first + size + at, label);
                    }
                }
            }
        });
        double smoothing = getSmoothing();
        double overall = whole.means()[size - 1];
        double[][] codes = new double[folds][size];
        double uncoded = 0;
        double covariance = 0;
        for (int fold = 0; fold < folds; fold++) {
            double[] others = new double[2 * size];
            for (int cell = 0; cell < sums.length; cell++) {
                others[cell % others.length] += cell / others.length == fold ? 0 : sums[cell];
            }
            double[] means = new double[size];
            // The overall mean is that of all rows, as in serving. That of the other folds would fall as this fold's
            // labels rise.
            Arrays.setAll(means, at -> at == size - 1 || others[at] == 0 ? overall : others[size + at] / others[at]);
            var learned = new TargetEncoderModel.Means(categories, Arrays.copyOf(others, size), means);
            Arrays.setAll(codes[fold], at -> learned.code(at, smoothing));
            for (int at = 0; at < size - 1; at++) {
                double rows = sums[2 * size * fold + at];
                uncoded += others[at] == 0 ? rows : 0;
                covariance += (codes[fold][at] - overall) * (sums[2 * size * fold + size + at] - rows * overall);
            }
        }
        if (splitBy().group() != null) {
            warnOfGroups(drawn, reader, (long) uncoded, (long) whole.rows()[size - 1], covariance);
        }
        return codes;
    }

    /** The covariance is that of the training rows' codes with their labels. */
    private void warnOfGroups(Dataset data, Reader reader, long uncoded, long rows, double covariance) {
        String start = reader.stage + ": with " + splitBy() + ", ";
        String advice = ". If the same groups return when the model serves, leave groupCol out";
        if (2 * uncoded > rows) {
            data.warn(start + "the other folds lack the value of column \"" + reader.column + "\" for "
                    + Text.count(uncoded, "row") + " out of " + rows
                    + ". These get the overall mean, so later stages learn little from the code" + advice);
        } else if (covariance < 0) {
            data.warn(start + "the training rows' codes of column \"" + reader.column
                    + "\" run against the label, so later stages may learn them the wrong way round. The groups are too few, or the column says nothing about new ones"
                    + advice);
        }
    }

    /** Where a class is rare, even a value with many rows has a code that a single row decides. */
    private static void warnOfRareValues(Dataset data, Reader reader, TargetEncoderModel.Means means) {
        int values = means.categories().length - 1;
        long rows = (long) means.rows()[values];
        long rarer = Math.round(rows * Math.min(means.means()[values], 1 - means.means()[values]));
        boolean fewRows = rows < (long) FEW_ROWS * values;
        if (values > 1 && (fewRows || (reader.binary && rarer > 0 && rarer < values))) {
            data.warn(reader.stage + ": column \"" + reader.column + "\" has " + Text.count(values, "value") + " in "
                    + Text.count(rows, "row")
                    + (fewRows ? "" : ", with only " + Text.count(rarer, "row") + " of the rarer class")
                    + ", so a training row's code gives its own label away, and later stages will trust the code too much."
                    + " Set numFolds to 5, to encode the training rows out of fold");
        }
    }

    private static TargetEncoderModel.Means learn(Dataset data, Reader reader, int heapPerCategory) {
        TreeMap<Integer, Long> counts = data.aggregate(
                TreeMap<Integer, Long>::new,
                (tally, row) -> {
                    if (!Double.isNaN(reader.label(row))
                            && tally.merge(reader.category(row), 1L, Long::sum) == 1
                            && tally.size() > Runtime.getRuntime().maxMemory() / heapPerCategory) {
                        throw new MillraceException(reader.stage + ": column \"" + reader.column + "\" has more than "
                                + Text.count(tally.size() - 1, "distinct value")
                                + ", too many for this heap. Is it an id?");
                    }
                },
                Tallies::add);
        if (counts.isEmpty()) {
            throw new MillraceException(reader.stage + ": there are no rows with a label to train on");
        }
        counts.put(TargetEncoderModel.ALL, counts.values().stream().reduce(0L, Long::sum));
        int[] categories = Ints.toArray(counts.keySet());
        double[] rows = Doubles.toArray(counts.values());
        double[] sums = TermSums.of(data.partitions(), categories.length, (all, terms) -> {
            for (Row row : all) {
                double label = reader.label(row);
                if (!Double.isNaN(label)) {
                    terms.accept(Arrays.binarySearch(categories, reader.category(row)), label);
                    terms.accept(categories.length - 1, label);
                }
            }
        });
        Arrays.setAll(sums, i -> sums[i] / rows[i]);
        return new TargetEncoderModel.Means(categories, rows, sums);
    }
}
