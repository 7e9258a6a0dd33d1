package dev.millrace.internal.engine.plan;

import dev.millrace.data.Columns;
import dev.millrace.data.Schema;
import java.io.Serializable;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Steps to apply to rows of a schema.
 *
 * @param wanted the output columns that matter; the others keep their place, but are null
 */
public record Plan(Schema input, List<Step> steps, FieldSelection wanted) implements Serializable {
    public static Plan of(Schema input) {
        return new Plan(input, List.of(), FieldSelection.all());
    }

    public Plan then(Step step) {
        return then(List.of(step));
    }

    public Plan then(List<Step> more) {
        return new Plan(input, Stream.concat(steps.stream(), more.stream()).toList(), FieldSelection.all());
    }

    public Plan select(List<String> names) {
        return then(Step.select(names));
    }

    public Plan retaining(FieldSelection columns) {
        return new Plan(input, steps, columns);
    }

    /** Checks every step, and gives the schema of the result. */
    public Schema schema() {
        try (FusedFunction function = bind()) {
            return function.schema();
        }
    }

    /** The input columns that the result depends on. */
    public FieldSelection reads() {
        try (FusedFunction function = bind()) {
            return function.reads();
        }
    }

    /** The names of the result's columns that a step has written, or that have another name than in the input. */
    public Set<String> computedColumns() {
        Binder binder = new Binder(input, steps);
        steps.forEach(step -> binder.bind(step).function.close());
        return binder.columns().stream()
                .filter(column -> column.path()[0] >= input.size() || !input.has(column.name()))
                .map(Column::name)
                .collect(Collectors.toSet());
    }

    /** Checks a declaration against the result, and gives the names of the inputs that it asks for. */
    public List<String> inputsOf(String name, Consumer<Columns> declaration) {
        Binder.Bound bound = new Binder(schema(), List.of()).bind(Step.of(name, binder -> {
            declaration.accept(binder);
            return row -> {};
        }));
        return bound.reads.stream().map(Column::name).distinct().toList();
    }

    public FusedFunction bind() {
        return new FusedFunction(this);
    }
}
