package dev.millrace.pipeline;

import dev.millrace.MillraceException;
import dev.millrace.data.Columns;
import dev.millrace.data.RowFunction;
import dev.millrace.data.Schema;
import dev.millrace.internal.engine.operators.PlannedInput;
import dev.millrace.internal.engine.plan.Plan;
import dev.millrace.internal.engine.plan.Step;
import dev.millrace.internal.io.objects.AsTrained;
import dev.millrace.internal.io.objects.ObjectValues;
import dev.millrace.internal.io.values.Dialect;
import dev.millrace.internal.io.values.KnowsMeanings;
import dev.millrace.internal.io.values.Meanings;
import dev.millrace.param.ParamMap;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A stage that adds columns to each row, or drops the row. The same code runs in batch, on a stream and in-process.
 *
 * <pre>{@code
 * Tokenizer tokenizer = new Tokenizer().setInputCol("text").setOutputCol("words");
 * DataFrame withWords = tokenizer.transform(documents);
 * }</pre>
 *
 * <p>A transformer of your own implements {@link #bind}, or extends {@link UnaryTransformer} if it computes one column
 * from another.
 */
public abstract class Transformer<S extends Transformer<S>> extends PipelineStage<S> {
    protected Transformer() {}

    /**
     * Asks for the inputs, declares the outputs, and returns what to do with each row. Read params here, rather than
     * for each row. This method is called again for each schema check and each thread, so keep it cheap.
     *
     * @throws MillraceException if the columns or the params do not suit the transformer
     */
    protected abstract RowFunction bind(Columns columns);

    /**
     * Returns the input with this stage's columns added. The schema is checked at once, and the rows are computed when
     * a job uses the result. Later changes to this stage do not affect the result.
     *
     * @throws MillraceException if the schema or the params do not suit the transformer
     */
    public final DataFrame transform(DataFrame input) {
        return transform(input, new ParamMap());
    }

    /**
     * Returns what {@link #transform(DataFrame)} gives when the map's values override the setters. This transformer
     * does not change.
     *
     * @throws MillraceException if the schema or the params do not suit the transformer, or the map has a param of a
     *     stage that is not part of this transformer
     */
    public final DataFrame transform(DataFrame input, ParamMap overrides) {
        Transformer<?> stage = overridden(overrides);
        Meanings known = stage.meanings();
        if (known == null) {
            return input.then(stage.steps(Set.of()));
        }
        PlannedInput planned = input.planned();
        Set<String> computed = planned.plan().computedColumns();
        Schema asRead = Schema.of(input.schema().fields().stream()
                .filter(field -> !computed.contains(field.name()))
                .toList());
        boolean hasOwnWords = planned.source() instanceof KnowsMeanings read
                && read.meanings().nullValues() != null;
        return input.then(stage.stepsOn(asRead, hasOwnWords ? known.withoutNullValues() : known));
    }

    /**
     * Returns a scorer that applies a copy of this transformer to rows in this process, with no Flink job. Threads may
     * share the scorer. Close the scorer after the last row.
     *
     * @param outputs the columns to return, and the only ones computed; all if none is named
     * @throws MillraceException if the schema or the params do not suit the transformer, or an output does not exist or
     *     is named twice
     */
    public final Scorer scorer(Schema input, String... outputs) {
        Plan plan = Plan.of(input).then(copy().stepsOn(input, meanings()));
        return new Scorer(
                outputs.length == 0 ? plan : plan.select(List.of(outputs)),
                ObjectValues.dialect(Dialect.UNKNOWN, meanings()).epoch());
    }

    /** What the values of its training input meant; null if it does not know. */
    @Nullable
    Meanings meanings() {
        return null;
    }

    /** The steps for rows that a program has made, whose values have not been read as those of training were. */
    final List<Step> stepsOn(Schema input, @Nullable Meanings known) {
        if (known == null) {
            return steps(Set.of());
        }
        Schema trained = family().flatMap(
                        member -> member instanceof Model<?> model ? model.trainingSchema().stream() : Stream.empty())
                .findFirst()
                .orElse(Schema.of());
        return Stream.concat(new AsTrained(trained, known).steps(input).stream(), steps(Set.of()).stream())
                .toList();
    }
}
