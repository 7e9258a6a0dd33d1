package dev.millrace.feature;

import com.google.common.collect.Lists;
import dev.millrace.MillraceException;
import dev.millrace.data.Columns;
import dev.millrace.data.DataType;
import dev.millrace.data.Input;
import dev.millrace.data.Metadata;
import dev.millrace.data.Output;
import dev.millrace.data.RowBuffer;
import dev.millrace.data.RowFunction;
import dev.millrace.data.Vectors;
import dev.millrace.internal.base.SparseBuilder;
import dev.millrace.internal.base.VectorEntries;
import dev.millrace.internal.engine.plan.Categories;
import dev.millrace.param.HasInputCols;
import dev.millrace.param.HasOutputCol;
import dev.millrace.pipeline.NamesFeatures;
import dev.millrace.pipeline.Transformer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.IntUnaryOperator;
import org.apache.flink.ml.linalg.SparseVector;
import org.apache.flink.ml.linalg.Vector;

/** Gives all products of one element from each input column. A category first becomes a 1 among zeros. The first column changes slowest. */
public final class Interaction extends Transformer<Interaction>
        implements HasInputCols<Interaction>, HasOutputCol<Interaction>, NamesFeatures {
    /** One input column, with its categories spread out. */
    private record Factor(Input<Object> input, Categories categories) {
        static Factor of(Columns columns, String name) {
            Input<Object> input = columns.input(name);
            if (!input.type().isNumeric()
                    && !input.type().equals(DataType.BOOLEAN)
                    && !input.type().equals(DataType.VECTOR)) {
                throw input.wrongType("numeric, boolean or vector");
            }
            return new Factor(input, Categories.joining(List.of(input)));
        }

        Vector given(RowBuffer row) {
            return Inputs.asVector(input.require(row));
        }

        /** -1 if it is not known. */
        long width() {
            return categories.runs().stream().anyMatch(run -> run.length() < 0)
                    ? -1
                    : categories.runs().stream()
                            .mapToLong(run -> (long) run.length() * Math.max(1, run.kind()))
                            .sum();
        }

        SparseVector spread(RowBuffer row) {
            Vector vector = given(row);
            if (categories.runs().stream().allMatch(run -> run.kind() <= Categories.FLAG)) {
                return VectorEntries.nonZero(vector);
            }
            IntUnaryOperator kinds = categories.kinds(vector.size());
            double[] values = vector.toArray();
            SparseBuilder entries = new SparseBuilder();
            int at = 0;
            for (int j = 0; j < values.length; j++) {
                int count = Math.max(1, kinds.applyAsInt(j));
                if (count == 1) {
                    entries.addUnlessZero(at, values[j]);
                } else if (values[j] >= 0 && values[j] < count && values[j] == (int) values[j]) {
                    entries.add(at + (int) values[j], 1);
                } else {
                    throw input.badValue(values[j], "which must be a category from 0 to " + (count - 1));
                }
                at += count;
            }
            return entries.build(at);
        }

        String nameAt(int index, RowBuffer row, Names earlier) {
            IntUnaryOperator kinds = categories.kinds(given(row).size());
            int element = 0;
            int rest = index;
            while (rest >= Math.max(1, kinds.applyAsInt(element))) {
                rest -= Math.max(1, kinds.applyAsInt(element++));
            }
            String name = String.valueOf(earlier.of(row).apply(element));
            if (kinds.applyAsInt(element) <= Categories.FLAG) {
                return name;
            }
            List<String> labels = input.metadata().labels();
            return name + "=" + (rest < labels.size() ? labels.get(rest) : rest);
        }
    }

    public Interaction() {}

    @Override
    protected RowFunction bind(Columns columns) {
        List<Factor> factors = factors(columns);
        boolean known = !columns.isDraft() && factors.stream().allMatch(factor -> factor.width() >= 0);
        Output<Vector> output = columns.output(
                getOutputCol(),
                DataType.VECTOR,
                known
                        ? Metadata.NONE.withSize(
                                (int) factors.stream().mapToLong(Factor::width).reduce(1, Interaction::sizeOf))
                        : Metadata.NONE);
        return row -> output.set(
                row,
                Vectors.compressed(factors.stream()
                        .map(factor -> factor.spread(row))
                        .reduce(Interaction::outer)
                        .orElseThrow()));
    }

    private List<Factor> factors(Columns columns) {
        if (getInputCols().isEmpty()) {
            throw new MillraceException("inputCols must name at least one column");
        }
        return getInputCols().stream().map(name -> Factor.of(columns, name)).toList();
    }

    private static SparseVector outer(SparseVector a, SparseVector b) {
        int size = (int) sizeOf(a.n, b.n);
        SparseBuilder products = new SparseBuilder();
        VectorEntries.forEach(a, (i, x) -> VectorEntries.forEach(b, (j, y) -> products.add(i * b.n + j, x * y)));
        return products.build(size);
    }

    private static long sizeOf(long a, long b) {
        if ((double) a * b >= Integer.MAX_VALUE) {
            throw new MillraceException("sizes of " + a + " and " + b + " make more products than a vector can hold");
        }
        return a * b;
    }

    @Override
    public Names featureNames(Sources sources) {
        List<Factor> factors = Lists.reverse(factors(sources.columns()));
        List<Names> earlier = factors.stream()
                .map(factor -> sources.earlier().apply(factor.input.name()))
                .toList();
        return row -> index -> {
            Deque<String> names = new ArrayDeque<>();
            for (int i = 0, rest = index; i < factors.size(); i++) {
                int width = factors.get(i).spread(row).n;
                names.addFirst(factors.get(i).nameAt(rest % width, row, earlier.get(i)));
                rest /= width;
            }
            return String.join(" * ", names);
        };
    }
}
