package dev.millrace.internal.commands.input;

import dev.millrace.internal.base.Text;
import dev.millrace.internal.engine.operators.ReadPolicy;
import dev.millrace.internal.engine.operators.ReadReport;
import dev.millrace.internal.insight.PositiveClass;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * When a command's input is good enough.
 *
 * @param share of the records that may be rejected
 * @param strict whether a field that no record has a value for is an error
 * @param classColumn a classifier's label, whose distinct values are counted; else null
 * @param optionalField a field that all records may lack, even so
 */
public record InputRules(
        double share,
        boolean strict,
        @Nullable String classColumn,
        int mostClasses,
        @Nullable String positiveClass,
        @Nullable String optionalField)
        implements ReadPolicy {

    /** Below this many rows, distinct labels may be a toy example. */
    private static final int FEW_ROWS = 20;

    public InputRules(
            double share,
            boolean strict,
            @Nullable String classColumn,
            int mostClasses,
            @Nullable String positiveClass) {
        this(share, strict, classColumn, mostClasses, positiveClass, null);
    }

    @Override
    public boolean toleratesRejects() {
        return true;
    }

    @Override
    public boolean accepts(ReadReport report) {
        return report.rows() > 0
                && !tooManyRejects(report)
                && (!strict || report.missingFields().isEmpty())
                && classProblem(report) == null;
    }

    boolean tooManyRejects(ReadReport report) {
        return report.rejected() > share * report.records();
    }

    @Nullable
    String classProblem(ReadReport report) {
        int classes = report.classes().size();
        if (classes > mostClasses) {
            return tooManyClasses();
        }
        if (classes > 0
                && positiveClass != null
                && (classes > 2 || Text.indexIn(List.copyOf(report.classes()), positiveClass) < 0)) {
            return PositiveClass.problem(List.copyOf(report.classes()), positiveClass);
        }
        return report.rows() >= FEW_ROWS && classes > 0.9 * report.rows()
                ? "the label \"" + classColumn + "\" has " + Text.count(classes, "distinct value") + " in "
                        + Text.count(report.rows(), "row") + ". Is it an id rather than a class?"
                : null;
    }
}
