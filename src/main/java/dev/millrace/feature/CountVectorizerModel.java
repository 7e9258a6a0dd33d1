package dev.millrace.feature;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.base.Suppliers;
import dev.millrace.data.Columns;
import dev.millrace.data.DataType;
import dev.millrace.data.Input;
import dev.millrace.data.Metadata;
import dev.millrace.data.Output;
import dev.millrace.data.RowBuffer;
import dev.millrace.data.RowFunction;
import dev.millrace.internal.base.SparseBuilder;
import dev.millrace.internal.interop.sparkfiles.SparkData;
import dev.millrace.internal.interop.sparkfiles.SparkStage;
import dev.millrace.pipeline.Model;
import dev.millrace.pipeline.NamesFeatures;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.apache.flink.ml.linalg.SparseVector;
import org.apache.flink.ml.linalg.Vector;

/** Counts the terms of its vocabulary in a sparse vector. */
public final class CountVectorizerModel extends Model<CountVectorizerModel>
        implements CountVectorizerParams<CountVectorizerModel>, NamesFeatures {
    record Data(List<String> vocabulary) {}

    /** A vocabulary that a user has given may repeat a term, which then has its last place. Otherwise there are no places. */
    private record Positions(TermIndex terms, int[] places) {
        static Positions of(List<String> vocabulary) {
            TermIndex terms = new TermIndex();
            int[] indices = terms.addAll(vocabulary);
            int[] places = new int[terms.size()];
            IntStream.range(0, indices.length).forEach(i -> places[indices[i]] = i);
            return new Positions(terms, places.length == indices.length ? new int[0] : places);
        }

        /** Of the terms that are there. */
        int[] find(List<?> given) {
            int[] indices = terms.indicesOf(given);
            int count = 0;
            for (int index : indices) {
                if (index >= 0) {
                    indices[count++] = places.length == 0 ? index : places[index];
                }
            }
            return count == indices.length ? indices : Arrays.copyOf(indices, count);
        }
    }

    private final Data data;
    private final transient Supplier<Positions> positions;

    CountVectorizerModel(Data data) {
        super(data);
        this.data = data;
        positions = Suppliers.memoize(() -> Positions.of(data.vocabulary()));
    }

    static CountVectorizerModel fromSpark(SparkStage saved) throws IOException {
        return of(SparkData.list(saved.data().get("vocabulary"), JsonNode::asText));
    }

    /**
     * Returns a model that counts the terms of a vocabulary that you already have. A term's index is its position in
     * the list.
     */
    public static CountVectorizerModel of(List<String> vocabulary) {
        return new CountVectorizerModel(new Data(List.copyOf(vocabulary)));
    }

    /** Returns the terms, by index. */
    public List<String> vocabulary() {
        return data.vocabulary();
    }

    @Override
    protected RowFunction bind(Columns columns) {
        Input<List<String>> input = columns.input(getInputCol(), Inputs.STRINGS);
        int size = vocabulary().size();
        Output<Vector> output = columns.output(getOutputCol(), DataType.VECTOR, Metadata.NONE.withSize(size));
        double least = getMinTF();
        boolean binary = getBinary();
        return row -> {
            List<String> terms = input.require(row);
            output.set(
                    row,
                    SparseBuilder.counting(
                            size, positions.get().find(terms), least >= 1 ? least : least * terms.size(), binary));
        };
    }

    @Override
    public Names featureNames(Sources sources) {
        return row -> vocabulary()::get;
    }

    @Override
    public ToIntFunction<RowBuffer> unknownValues(Columns columns) {
        Input<Object> input = columns.input(getInputCol());
        Input<Vector> counts = columns.input(getOutputCol(), DataType.VECTOR);
        return row -> {
            List<?> terms = input.get(row) instanceof List<?> given ? given : List.of();
            double counted = 0;
            for (double count : counts.get(row) instanceof SparseVector vector ? vector.values : new double[0]) {
                counted += count;
            }
            int[] indices = counted == terms.size()
                    ? new int[0]
                    : positions.get().terms().indicesOf(terms);
            return (int) IntStream.range(0, indices.length)
                    .filter(i -> indices[i] < 0)
                    .mapToObj(terms::get)
                    .filter(Objects::nonNull)
                    .distinct()
                    .count();
        };
    }
}
