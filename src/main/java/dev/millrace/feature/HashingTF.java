package dev.millrace.feature;

import dev.millrace.MillraceException;
import dev.millrace.data.Columns;
import dev.millrace.data.DataType;
import dev.millrace.data.Input;
import dev.millrace.data.Metadata;
import dev.millrace.data.Output;
import dev.millrace.data.RowFunction;
import dev.millrace.internal.algorithms.url.Substrings;
import dev.millrace.internal.base.SparseBuilder;
import dev.millrace.internal.interop.sparkfiles.SparkStage;
import dev.millrace.param.Constraint;
import dev.millrace.param.HasInputCol;
import dev.millrace.param.HasOutputCol;
import dev.millrace.param.Param;
import dev.millrace.param.ParamType;
import dev.millrace.pipeline.NamesFeatures;
import dev.millrace.pipeline.Transformer;
import java.util.List;
import java.util.stream.Stream;
import org.apache.flink.ml.linalg.Vector;
import org.jspecify.annotations.Nullable;

/** Counts the terms of an array in a sparse vector, at the indices that Spark's HashingTF gives them. */
public final class HashingTF extends Transformer<HashingTF>
        implements HasInputCol<HashingTF>, HasOutputCol<HashingTF>, NamesFeatures {
    public HashingTF() {}

    public Param<Boolean> nullAsEmpty() {
        return Param.of(
                        this,
                        "nullAsEmpty",
                        ParamType.BOOLEAN,
                        "whether null counts as an empty array, rather than failing the row")
                .withDefault(false);
    }

    public HashingTF setNullAsEmpty(boolean value) {
        return set(nullAsEmpty(), value);
    }

    public boolean getNullAsEmpty() {
        return getOrDefault(nullAsEmpty());
    }

    static HashingTF fromSpark(SparkStage saved) {
        return saved.version().startsWith("2.") ? new HashingTF().setHashAlgorithm("murmur3-legacy") : new HashingTF();
    }

    public Param<Integer> numFeatures() {
        return Param.of(this, "numFeatures", ParamType.INT, "size of the vectors")
                .withDefault(1 << 18)
                .where(Constraint.atLeast(1));
    }

    public HashingTF setNumFeatures(int value) {
        return set(numFeatures(), value);
    }

    public int getNumFeatures() {
        return getOrDefault(numFeatures());
    }

    public Param<Boolean> binary() {
        return Param.of(this, "binary", ParamType.BOOLEAN, "whether every count above 0 becomes 1")
                .withDefault(false);
    }

    public HashingTF setBinary(boolean value) {
        return set(binary(), value);
    }

    public boolean getBinary() {
        return getOrDefault(binary());
    }

    public Param<String> hashAlgorithm() {
        return Param.of(this, "hashAlgorithm", ParamType.STRING, "the hash of Spark 3.0 and later, or the one before")
                .withDefault("murmur3")
                .where(Constraint.oneOf("murmur3", "murmur3-legacy"));
    }

    public HashingTF setHashAlgorithm(String value) {
        return set(hashAlgorithm(), value);
    }

    public String getHashAlgorithm() {
        return getOrDefault(hashAlgorithm());
    }

    /**
     * Returns the index at which a term is counted, under the present params.
     *
     * @throws MillraceException if the term is not null, a string, a boolean, an int, a long, a float or a double
     */
    public int indexOf(@Nullable Object term) {
        return Math.floorMod(TermHash.of(term, isLegacy()), getNumFeatures());
    }

    @Override
    protected RowFunction bind(Columns columns) {
        Input<Object> input = columns.input(getInputCol());
        if (input.type().kind() != DataType.Kind.ARRAY
                || !TermHash.supports(input.type().elementType())) {
            throw input.wrongType("an array of strings, numbers or booleans");
        }
        int size = getNumFeatures();
        boolean keep = getNullAsEmpty();
        boolean binary = getBinary();
        boolean legacy = isLegacy();
        boolean powerOfTwo = Integer.bitCount(size) == 1;
        Output<Vector> output = columns.output(getOutputCol(), DataType.VECTOR, Metadata.NONE.withSize(size));
        return row -> {
            List<?> terms = input.get(row) == null && keep ? List.of() : (List<?>) input.require(row);
            int[] indices = new int[terms.size()];
            for (int i = 0; i < indices.length; i++) {
                int hash = terms instanceof Substrings parts && !legacy
                        ? TermHash.ofText(parts.text(i), parts.start(i), parts.end(i))
                        : TermHash.of(terms.get(i), legacy);
                indices[i] = powerOfTwo ? hash & (size - 1) : Math.floorMod(hash, size);
            }
            output.set(row, SparseBuilder.counting(size, indices, 1, binary));
        };
    }

    private boolean isLegacy() {
        return getHashAlgorithm().equals("murmur3-legacy");
    }

    @Override
    public Names featureNames(Sources sources) {
        Input<Object> terms = sources.columns().input(getInputCol());
        return row ->
                TermHash.names(terms.get(row) instanceof List<?> list ? list.stream() : Stream.empty(), this::indexOf);
    }
}
