package dev.millrace.internal.engine.plan;

import com.google.common.base.Suppliers;
import com.google.common.collect.Lists;
import dev.millrace.MillraceException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Lets a fitted pipeline run on rows that have no label. A stage is passed over if it lacks the label, a column that the label
 * is made from, or an output of a stage that was passed over. The last stage that predicts is never passed over, and neither is
 * a step that is no fitted stage. If one of those lacks such an output, it fails with the error of the first stage in the chain.
 */
public final class AbsentLabel {
    /** The last stage that predicts, if there is one, and its label with all that is made into that. */
    private record Predicting(@Nullable Step step, Set<String> labelColumns) {}

    private final Supplier<Predicting> predicting;

    /** For each column that was not written, why not. */
    private final Map<String, MillraceException> unwritten = new HashMap<>();

    AbsentLabel(List<Step> steps) {
        predicting = Suppliers.memoize(() -> predictingIn(steps));
    }

    /**
     * The same plan, blind to the input fields that serve only to make the label. A schema may still list those where rows have
     * no label, and a stage that reads them would then drop or refuse each row.
     */
    public static Plan hidingSources(Plan plan) {
        Set<String> labelColumns = predictingIn(plan.steps()).labelColumns();
        Plan hiding = plan;
        List<String> shown = plan.input().names();
        for (String field : plan.input().names()) {
            if (labelColumns.contains(field)) {
                List<String> fewer = new ArrayList<>(shown);
                fewer.remove(field);
                Plan tried = new Plan(
                        plan.input(),
                        Stream.concat(Stream.of(Step.select(fewer)), plan.steps().stream())
                                .toList(),
                        plan.wanted());
                if (binds(tried)) {
                    hiding = tried;
                    shown = fewer;
                }
            }
        }
        return hiding;
    }

    private static boolean binds(Plan plan) {
        try {
            var unused = plan.schema();
            return true;
        } catch (MillraceException e) {
            return false;
        }
    }

    /** Whether a step may do without a column that it lacks. A clustering names no label, so any column may be its label. */
    @SuppressWarnings("ReferenceEquality") // It is a question of which step, not of an equal one.
    boolean excuses(Step step, String column) {
        ColumnParams own = step.fittedColumns().orElse(null);
        Predicting last = predicting.get();
        if (own == null || last.step() == null || last.step() == step) {
            return false;
        }
        return unwritten.containsKey(column)
                || last.labelColumns().contains(column)
                || (last.labelColumns().isEmpty() && !own.outputs().isEmpty());
    }

    /** The error to give for a column that is lacking: that of the first stage that was passed over on the way to it. */
    MillraceException errorFor(String column, MillraceException own) {
        return unwritten.getOrDefault(column, own);
    }

    void markUnwritten(String column, MillraceException why) {
        unwritten.put(column, why);
    }

    private static Predicting predictingIn(List<Step> steps) {
        Step last = null;
        Set<String> labelColumns = new HashSet<>();
        for (Step step : Lists.reverse(steps)) {
            ColumnParams columns = step.fittedColumns().orElse(null);
            if (columns != null && last != null) {
                List.copyOf(labelColumns).forEach(column -> labelColumns.addAll(columns.sourcesOf(column)));
            } else if (columns != null && columns.predicts()) {
                last = step;
                labelColumns.addAll(columns.labels());
            }
        }
        return new Predicting(last, labelColumns);
    }
}
