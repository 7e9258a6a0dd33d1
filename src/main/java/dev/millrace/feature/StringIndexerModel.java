package dev.millrace.feature;

import com.fasterxml.jackson.databind.JsonNode;
import dev.millrace.data.Columns;
import dev.millrace.data.DataType;
import dev.millrace.data.Input;
import dev.millrace.data.Metadata;
import dev.millrace.data.Output;
import dev.millrace.data.RowFunction;
import dev.millrace.internal.interop.sparkfiles.SparkData;
import dev.millrace.internal.interop.sparkfiles.SparkStage;
import dev.millrace.pipeline.Model;
import dev.millrace.pipeline.NamesFeatures;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Maps labels to indices. Where an input column is absent, as a label is at scoring time, it is passed over. */
public final class StringIndexerModel extends Model<StringIndexerModel>
        implements StringIndexerParams<StringIndexerModel>, NamesFeatures {
    /** The name of the extra index under handleInvalid=keep. */
    private static final String UNKNOWN = "__unknown";

    record Data(List<List<String>> labelsArray) {}

    private final Data data;

    StringIndexerModel(Data data) {
        super(data);
        this.data = data;
    }

    /** Before Spark 3.0, it had one column. */
    static StringIndexerModel fromSpark(SparkStage saved) throws IOException {
        SparkData data = saved.data();
        Function<JsonNode, List<String>> texts = labels -> SparkData.list(labels, JsonNode::asText);
        return data.row().has("labels")
                ? of(texts.apply(data.get("labels")))
                : new StringIndexerModel(new Data(SparkData.list(data.get("labelsArray"), texts)));
    }

    /**
     * Returns a model for one column, with labels that you already have. A label's index is its position in the list.
     */
    public static StringIndexerModel of(List<String> labels) {
        return new StringIndexerModel(new Data(List.of(List.copyOf(labels))));
    }

    /** Returns the labels of the first or only input column, by index. */
    public List<String> labels() {
        return data.labelsArray().get(0);
    }

    /** Returns one list for each input column, with the column's labels by index. */
    public List<List<String>> labelsArray() {
        return data.labelsArray();
    }

    @Override
    protected RowFunction bind(Columns columns) {
        List<Inputs.Pair> pairs = Inputs.pairs(this, labelsArray().size());
        return Inputs.eachPair(
                columns,
                pairs,
                true,
                i -> bind(columns, pairs.get(i), labelsArray().get(i)));
    }

    private RowFunction bind(Columns columns, Inputs.Pair pair, List<String> labels) {
        Input<Object> input = Inputs.scalar(columns, pair.input());
        Map<String, Double> indices = new HashMap<>();
        IntStream.range(0, labels.size()).forEach(i -> indices.putIfAbsent(labels.get(i), (double) i));
        InvalidValues invalid = new InvalidValues(this, columns, input);
        List<String> names = invalid.keep()
                ? Stream.concat(labels.stream(), Stream.of(UNKNOWN)).toList()
                : labels;
        Output<Double> output = columns.output(pair.output(), DataType.DOUBLE, Metadata.NONE.withLabels(names));
        return row -> {
            Object value = input.get(row);
            Double index = value == null ? null : indices.get(value.toString());
            if (index != null) {
                output.set(row, index);
            } else if (value == null
                    ? invalid.keeps(row, null, "which is no label")
                    : invalid.keepsUnseen(row, value, "", labels)) {
                output.set(row, (double) labels.size());
            }
        };
    }

    @Override
    public Names featureNames(Sources sources) {
        return row -> index -> sources.input();
    }
}
