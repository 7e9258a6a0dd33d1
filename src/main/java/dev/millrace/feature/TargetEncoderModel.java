package dev.millrace.feature;

import com.google.common.primitives.Ints;
import dev.millrace.data.Columns;
import dev.millrace.data.DataType;
import dev.millrace.data.Input;
import dev.millrace.data.Output;
import dev.millrace.data.RowBuffer;
import dev.millrace.data.RowFunction;
import dev.millrace.internal.interop.sparkfiles.SparkData;
import dev.millrace.internal.interop.sparkfiles.SparkStage;
import dev.millrace.pipeline.Model;
import dev.millrace.pipeline.NamesFeatures;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;

/** Replaces a category by its smoothed mean label. Under handleInvalid=keep, an unseen category gets the overall mean. */
public final class TargetEncoderModel extends Model<TargetEncoderModel>
        implements TargetEncoderParams<TargetEncoderModel>, NamesFeatures {
    /** Two categories that are no indices, under the numbers that Spark gives them. */
    static final int NULL = -1;

    static final int ALL = Integer.MAX_VALUE;

    /** Of one column. The categories ascend, and end with {@link #ALL}. */
    record Means(int[] categories, double[] rows, double[] means) {
        /** Returns the position of a value among the categories, or a negative number if training did not see the value. */
        int positionOf(@Nullable Number value) {
            if (value == null) {
                return Arrays.binarySearch(categories, NULL);
            }
            return isIndex(value.doubleValue()) ? Arrays.binarySearch(categories, value.intValue()) : -1;
        }

        /** The code of the category at a position. A category with no rows has the overall mean. */
        double code(int at, double smoothing) {
            double overall = means[means.length - 1];
            double trust = rows[at] / (rows[at] + smoothing);
            return rows[at] == 0 ? overall : trust * means[at] + (1 - trust) * overall;
        }
    }

    /** Gives a row the code of the category at a position among those of a column. */
    interface Codes {
        double of(int column, int at, RowBuffer row);
    }

    record Data(List<Means> columns) {}

    private final Data data;

    TargetEncoderModel(Data data) {
        super(data);
        this.data = data;
    }

    /** For a binary label, Spark saves the number of ones rather than the mean. */
    static TargetEncoderModel fromSpark(SparkStage saved) throws IOException {
        boolean binary =
                !"continuous".equals(saved.metadata().object("paramMap").optionalText("targetType"));
        List<Means> columns = new ArrayList<>();
        for (SparkData column : saved.rows("data").stream()
                .sorted(Comparator.comparingInt(row -> row.get("index").asInt()))
                .toList()) {
            double[] categories = column.doubles("categories");
            double[] rows = column.doubles("counts");
            double[] means = column.doubles("stats");
            MathArrays.sortInPlace(categories, rows, means);
            Arrays.setAll(means, i -> binary ? means[i] / rows[i] : means[i]);
            columns.add(new Means(
                    Arrays.stream(categories).mapToInt(each -> (int) each).toArray(), rows, means));
        }
        return new TargetEncoderModel(new Data(columns));
    }

    static boolean isIndex(double value) {
        return value >= 0 && value < ALL && value == (int) value;
    }

    @Override
    protected RowFunction bind(Columns columns) {
        double smoothing = getSmoothing();
        return bind(columns, (column, at, row) -> data.columns().get(column).code(at, smoothing));
    }

    List<Means> means() {
        return data.columns();
    }

    RowFunction bind(Columns columns, Codes codes) {
        List<Inputs.Pair> pairs = Inputs.pairs(this, data.columns().size());
        return Inputs.eachPair(columns, pairs, i -> bind(columns, pairs.get(i), i, codes));
    }

    private RowFunction bind(Columns columns, Inputs.Pair pair, int column, Codes codes) {
        Means learned = data.columns().get(column);
        Input<Number> input = columns.numericInput(pair.input());
        InvalidValues invalid = new InvalidValues(this, columns, input);
        Output<Double> output = columns.output(pair.output(), DataType.DOUBLE);
        int last = learned.categories().length - 1;
        List<Integer> known = Ints.asList(learned.categories()).subList(learned.categories()[0] == NULL ? 1 : 0, last);
        return row -> {
            Number value = input.get(row);
            int at = learned.positionOf(value);
            if (at >= 0) {
                output.set(row, codes.of(column, at, row));
            } else if (value == null
                    ? invalid.keeps(row, null, "which " + invalid.training() + " did not see")
                    : invalid.keepsUnseen(row, value, "", known)) {
                output.set(row, learned.means()[last]);
            }
        };
    }
}
