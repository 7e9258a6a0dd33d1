package dev.millrace.feature;

import com.google.common.base.Suppliers;
import dev.millrace.data.Columns;
import dev.millrace.data.DataType;
import dev.millrace.data.Input;
import dev.millrace.data.Metadata;
import dev.millrace.data.Output;
import dev.millrace.data.RowBuffer;
import dev.millrace.data.RowFunction;
import dev.millrace.internal.algorithms.columns.SizedVectors;
import dev.millrace.internal.algorithms.examples.FeatureIndex;
import dev.millrace.internal.base.Fault;
import dev.millrace.internal.base.SparseBuilder;
import dev.millrace.internal.base.VectorEntries;
import dev.millrace.internal.engine.plan.Categories;
import dev.millrace.internal.engine.plan.VectorSlots;
import dev.millrace.internal.interop.sparkfiles.SparkStage;
import dev.millrace.param.HasFeaturesCol;
import dev.millrace.param.HasOutputCol;
import dev.millrace.pipeline.Model;
import dev.millrace.pipeline.NamesFeatures;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.apache.flink.ml.linalg.SparseVector;
import org.apache.flink.ml.linalg.Vector;
import org.jspecify.annotations.Nullable;

/** Keeps some elements of a vector, with their names and categories. */
abstract class SelectorModel<S extends SelectorModel<S>> extends Model<S>
        implements HasFeaturesCol<S>, HasOutputCol<S>, NamesFeatures {
    /** The number of features is -1 if it is not known, as Spark does not save it. */
    record Data(int numFeatures, int[] selectedFeatures) {
        static Data fromSpark(SparkStage saved) throws IOException {
            return new Data(
                    -1,
                    Arrays.stream(saved.data().ints("selectedFeatures"))
                            .sorted()
                            .toArray());
        }
    }

    private final Data data;

    SelectorModel(Data data) {
        super(data);
        this.data = data;
    }

    /** Returns the indices of the features that are kept, ascending. */
    public int[] selectedFeatures() {
        return data.selectedFeatures().clone();
    }

    @Override
    protected RowFunction bind(Columns columns) {
        Input<Vector> input = columns.input(getFeaturesCol(), DataType.VECTOR);
        int[] selected = data.selectedFeatures();
        int highest = selected.length == 0 ? -1 : selected[selected.length - 1];
        Function<RowBuffer, Vector> sized =
                data.numFeatures() < 0 ? input::require : SizedVectors.reader(input, data.numFeatures());
        int size = input.metadata().size().orElse(data.numFeatures());
        VectorSlots slots = VectorSlots.of(input.metadata());
        List<String> names = Arrays.stream(selected)
                .mapToObj(slots::nameAt)
                .flatMap(Optional::stream)
                .toList();
        Metadata metadata = names.size() == selected.length
                ? VectorSlots.named(names).toMetadata()
                : Metadata.NONE.withSize(selected.length);
        Output<Vector> output = columns.output(
                getOutputCol(),
                DataType.VECTOR,
                size < 0
                        ? metadata
                        : Categories.in(input.metadata()).select(size, selected).addTo(metadata));
        Supplier<FeatureIndex> index = Suppliers.memoize(() -> new FeatureIndex(selected));
        SparseBuilder kept = new SparseBuilder();
        return row -> {
            Vector vector = sized.apply(row);
            if (vector.size() <= highest) {
                throw Fault.inColumn(
                        input.name(), "holds a vector of size " + vector.size() + ", which has no index " + highest);
            }
            kept.clear();
            VectorEntries.forEach(vector, (feature, value) -> {
                int position = index.get().positionOf(feature);
                if (position >= 0) {
                    kept.add(position, value);
                }
            });
            output.set(
                    row,
                    vector instanceof SparseVector
                            ? kept.build(selected.length)
                            : kept.build(selected.length).toDense());
        };
    }

    @Override
    public Names featureNames(Sources sources) {
        Names whole = sources.earlier().apply(getFeaturesCol());
        return row -> {
            IntFunction<@Nullable String> names = whole.of(row);
            return index -> names.apply(data.selectedFeatures()[index]);
        };
    }
}
