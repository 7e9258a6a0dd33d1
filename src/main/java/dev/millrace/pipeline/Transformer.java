package dev.millrace.pipeline;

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

/** A stage that adds columns to each row, or drops it. The same code runs in batch, on a stream and in-process. */
public abstract class Transformer<S extends Transformer<S>> extends PipelineStage<S> {
    protected Transformer() {}

    /** Asks for the inputs, declares the outputs, and returns what to do with each row. Read params here, once. */
    protected abstract RowFunction bind(Columns columns);

    /** Checks the schema at once, and runs when the result is used. Later changes to this stage do not affect it. */
    public final DataFrame transform(DataFrame input) {
        return transform(input, new ParamMap());
    }

    /** As {@link #transform(DataFrame)}, with values that override the setters. */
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
     * Scores rows in this process, with no Flink job.
     *
     * @param outputs the columns to return, and the only ones computed; all if none is named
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
