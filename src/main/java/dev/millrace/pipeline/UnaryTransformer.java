package dev.millrace.pipeline;

import dev.millrace.data.Columns;
import dev.millrace.data.DataType;
import dev.millrace.data.Input;
import dev.millrace.data.Output;
import dev.millrace.data.RowFunction;
import dev.millrace.param.HasInputCol;
import dev.millrace.param.HasOutputCol;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A transformer that computes one column from another. Null gives null.
 *
 * <pre>{@code
 * public final class TextLength extends UnaryTransformer<TextLength, String, Integer> {
 *     public TextLength() {
 *         super(DataType.STRING, DataType.INT);
 *     }
 *
 *     protected Function<String, Integer> function() {
 *         return String::length;
 *     }
 * }
 * }</pre>
 *
 * @param <S> the subclass itself
 * @param <I> the Java class of the input's values
 * @param <O> the Java class of the output's values
 */
public abstract class UnaryTransformer<S extends UnaryTransformer<S, I, O>, I, O> extends Transformer<S>
        implements HasInputCol<S>, HasOutputCol<S> {
    private final DataType<I> inputType;
    private final DataType<O> outputType;

    /** Takes the type that the input column must have, and the type of the output column. */
    protected UnaryTransformer(DataType<I> inputType, DataType<O> outputType) {
        this.inputType = inputType;
        this.outputType = outputType;
    }

    /**
     * Returns the function from an input value, which is never null, to the output value. Read params here, rather than
     * for each value. One thread uses the function at a time.
     */
    protected abstract Function<I, @Nullable O> function();

    @Override
    protected final RowFunction bind(Columns columns) {
        Input<I> input = columns.input(getInputCol(), inputType);
        Output<O> output = columns.output(getOutputCol(), outputType);
        Function<I, @Nullable O> function = function();
        return row -> {
            I value = input.get(row);
            output.set(row, value == null ? null : function.apply(value));
        };
    }
}
