package dev.millrace.pipeline;

import dev.millrace.data.Columns;
import dev.millrace.data.RowBuffer;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/** A transformer that can name the elements of the vectors it writes, for explanations and reports. */
public interface NamesFeatures {
    /** The names of a vector column's elements. They may differ from row to row, as those of hashed terms do. */
    interface Names {
        /** Returns a function from an index of this row's vector to its name, or to null if the index has no name. */
        IntFunction<@Nullable String> of(RowBuffer row);
    }

    /**
     * What a stage may build its names from.
     *
     * @param columns all columns of the pipeline
     * @param input the input column that belongs to the output in question; the first, if several do
     * @param earlier gives the names of a column that an earlier stage has written
     */
    record Sources(Columns columns, String input, Function<String, Names> earlier) {}

    /**
     * Returns the names of the elements of an output. By default, each element keeps the name that it has in the input,
     * which suits a scaler.
     */
    default Names featureNames(Sources sources) {
        return sources.earlier().apply(sources.input());
    }

    /**
     * Returns a function that counts a row's distinct values that get no feature, such as words outside a vocabulary.
     * Such values count as drift. By default the count is 0.
     */
    default ToIntFunction<RowBuffer> unknownValues(Columns columns) {
        return row -> 0;
    }
}
