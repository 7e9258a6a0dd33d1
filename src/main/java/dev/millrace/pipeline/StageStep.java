package dev.millrace.pipeline;

import dev.millrace.data.RowFunction;
import dev.millrace.internal.engine.plan.Binder;
import dev.millrace.internal.engine.plan.ColumnParams;
import dev.millrace.internal.engine.plan.Step;
import dev.millrace.param.Params;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** A simple stage as a step of a plan. An estimator's step serves only to check schemas and find what is read. */
record StageStep(PipelineStage<?> source) implements Step {
    @Override
    public String name() {
        return source.toString();
    }

    @Override
    public RowFunction bind(Binder binder) {
        if (source instanceof Transformer<?> transformer) {
            return transformer.bind(binder);
        }
        ((Estimator<?, ?>) source).declare(binder);
        binder.markUnfitted();
        return row -> {
            throw new IllegalStateException("it is not fitted");
        };
    }

    @Override
    public Optional<Params<?>> stage() {
        return Optional.of(source);
    }

    @Override
    public Optional<ColumnParams> fittedColumns() {
        return source instanceof Transformer ? Optional.of(columnsOf(source)) : Optional.empty();
    }

    static ColumnParams columnsOf(PipelineStage<?> stage) {
        return ColumnParams.of(name -> Stream.of(name)
                .filter(stage::hasParam)
                .map(stage::getParam)
                .filter(stage::isDefined)
                .<Object>map(stage::getOrDefault)
                .flatMap(value -> value instanceof List<?> many ? many.stream() : Stream.of(value))
                .map(Object::toString)
                .toList());
    }
}
