package dev.millrace.feature;

import static java.util.Objects.requireNonNull;

import dev.millrace.data.Columns;
import dev.millrace.data.DataType;
import dev.millrace.data.Input;
import dev.millrace.data.Metadata;
import dev.millrace.data.Output;
import dev.millrace.data.RowFunction;
import dev.millrace.data.Vectors;
import dev.millrace.internal.engine.plan.Categories;
import dev.millrace.internal.engine.plan.VectorSlots;
import dev.millrace.internal.interop.sparkfiles.SparkStage;
import dev.millrace.pipeline.Model;
import dev.millrace.pipeline.NamesFeatures;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.flink.ml.linalg.Vector;

/** Turns an index into a sparse vector with a single 1. Under handleInvalid=keep, all other values are one more category. */
public final class OneHotEncoderModel extends Model<OneHotEncoderModel>
        implements OneHotEncoderParams<OneHotEncoderModel>, NamesFeatures {
    record Data(int[] categorySizes) {}

    private final Data data;

    OneHotEncoderModel(Data data) {
        super(data);
        this.data = data;
    }

    static OneHotEncoderModel fromSpark(SparkStage saved) throws IOException {
        return new OneHotEncoderModel(new Data(
                saved.kind().equals("OneHotEncoder")
                        ? new int[] {saved.categories()}
                        : saved.data().ints("categorySizes")));
    }

    /**
     * Returns the number of categories of each input column, before {@code dropLast} and {@code handleInvalid} change
     * the size of the vectors.
     */
    public int[] categorySizes() {
        return data.categorySizes().clone();
    }

    @Override
    protected RowFunction bind(Columns columns) {
        List<Inputs.Pair> pairs = Inputs.pairs(this, data.categorySizes().length);
        return Inputs.eachPair(columns, pairs, i -> {
            Inputs.Pair pair = pairs.get(i);
            Input<Number> input = columns.numericInput(pair.input());
            InvalidValues invalid = new InvalidValues(this, columns, input);
            int categories = data.categorySizes()[i];
            int size = categories + (invalid.keep() ? 1 : 0) - (getDropLast() ? 1 : 0);
            List<String> names = Stream.concat(input.metadata().labels().stream(), Stream.of("invalidValues"))
                    .limit(size)
                    .toList();
            Metadata metadata = input.metadata().labels().size() == categories
                    ? VectorSlots.named(names).toMetadata()
                    : Metadata.NONE.withSize(size);
            Output<Vector> output = columns.output(
                    pair.output(),
                    DataType.VECTOR,
                    Categories.all(size, Categories.FLAG).addTo(metadata));
            return row -> {
                Number value = input.get(row);
                boolean known = value != null && value.doubleValue() >= 0 && value.doubleValue() < categories;
                if (!known && value != null) {
                    invalid.countUnseen(value, () -> value + " (known: 0 to " + (categories - 1) + ")");
                }
                if (known
                        || invalid.keeps(
                                row,
                                value,
                                "but " + invalid.training() + " saw indices from 0 to " + (categories - 1))) {
                    int index = known ? requireNonNull(value).intValue() : categories;
                    output.set(row, Vectors.sparse(size, index < size ? Map.of(index, 1.0) : Map.of()));
                }
            };
        });
    }

    @Override
    public Names featureNames(Sources sources) {
        Names source = sources.earlier().apply(sources.input());
        List<String> labels =
                sources.columns().input(sources.input()).metadata().labels();
        return row -> index -> source.of(row).apply(0) + "=" + (index < labels.size() ? labels.get(index) : index);
    }
}
