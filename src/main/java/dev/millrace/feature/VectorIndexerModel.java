package dev.millrace.feature;

import dev.millrace.data.Columns;
import dev.millrace.data.DataType;
import dev.millrace.data.Input;
import dev.millrace.data.Metadata;
import dev.millrace.data.Output;
import dev.millrace.data.RowBuffer;
import dev.millrace.data.RowFunction;
import dev.millrace.internal.algorithms.columns.SizedVectors;
import dev.millrace.internal.base.VectorEntries;
import dev.millrace.internal.engine.plan.Categories;
import dev.millrace.internal.interop.sparkfiles.SparkData;
import dev.millrace.internal.interop.sparkfiles.SparkStage;
import dev.millrace.pipeline.Model;
import dev.millrace.pipeline.NamesFeatures;
import java.io.IOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import org.apache.flink.ml.linalg.Vector;

/** Replaces the values of categorical features by their indices. Under handleInvalid=keep, an unseen value gets the next index. */
public final class VectorIndexerModel extends Model<VectorIndexerModel>
        implements VectorIndexerParams<VectorIndexerModel>, NamesFeatures {
    record Data(int numFeatures, Map<Integer, List<Double>> categories) {}

    private final Data data;

    VectorIndexerModel(Data data) {
        super(data);
        this.data = data;
    }

    static VectorIndexerModel fromSpark(SparkStage saved) throws IOException {
        SparkData data = saved.data();
        Map<Integer, List<Double>> categories = new TreeMap<>();
        for (var feature : data.get("categoryMaps").properties()) {
            categories.put(
                    Integer.valueOf(feature.getKey()),
                    feature.getValue().properties().stream()
                            .sorted(Comparator.comparingInt(
                                    value -> value.getValue().asInt()))
                            .map(value -> Double.valueOf(value.getKey()))
                            .toList());
        }
        return new VectorIndexerModel(new Data(data.get("numFeatures").asInt(), categories));
    }

    /** Returns the size that the input vectors must have. */
    public int numFeatures() {
        return data.numFeatures();
    }

    /**
     * Returns a map from the index of each categorical feature to a map from each of the feature's values to its
     * category index.
     */
    public Map<Integer, Map<Double, Integer>> categoryMaps() {
        Map<Integer, Map<Double, Integer>> maps = new TreeMap<>();
        data.categories().forEach((feature, values) -> {
            Map<Double, Integer> indices = new LinkedHashMap<>();
            values.forEach(value -> indices.put(value, indices.size()));
            maps.put(feature, indices);
        });
        return maps;
    }

    @Override
    protected RowFunction bind(Columns columns) {
        Input<Vector> input = columns.input(getInputCol(), DataType.VECTOR);
        Function<RowBuffer, Vector> sized = SizedVectors.reader(input, numFeatures());
        Output<Vector> output = columns.output(
                getOutputCol(),
                DataType.VECTOR,
                categories(input.metadata()).addTo(input.metadata()).withSize(numFeatures()));
        InvalidValues invalid = new InvalidValues(this, columns, input);
        int[] neverZero = data.categories().entrySet().stream()
                .filter(each -> each.getValue().get(0) != 0)
                .mapToInt(Map.Entry::getKey)
                .toArray();
        return row -> {
            Vector vector = sized.apply(row);
            // A zero that a sparse vector leaves out is as unseen as one that a dense vector spells out.
            boolean hidesUnseenZero = Arrays.stream(neverZero).anyMatch(feature -> vector.get(feature) == 0);
            output.set(row, VectorEntries.map(hidesUnseenZero ? vector.toDense() : vector, (feature, value) -> {
                List<Double> values = data.categories().get(feature);
                if (values == null) {
                    return value;
                }
                int index = values.indexOf(value + 0.0);
                return index < 0 && invalid.keepsUnseen(row, value, "at index " + feature + ", ", values)
                        ? values.size()
                        : index;
            }));
        };
    }

    /** A feature that is left as it is stays what it was. */
    private Categories categories(Metadata input) {
        IntUnaryOperator before = Categories.in(input).kinds(numFeatures());
        int extra = getHandleInvalid().equals("keep") ? 1 : 0;
        return Categories.of(numFeatures(), feature -> {
            List<Double> values = data.categories().get(feature);
            if (values == null) {
                return before.applyAsInt(feature);
            }
            return values.size() + extra == 2 ? Categories.FLAG : Categories.kindFor(values.size() + extra);
        });
    }
}
