package dev.millrace.internal.commands.input;

import com.google.common.base.Strings;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.engine.operators.ReadReport;
import dev.millrace.internal.engine.plan.Drop;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What became of each record of an input. Those read are those used, plus those rejected, plus those left out. */
public record RowAccount(ReadReport report) {
    /** The name of the step that leaves out rows with no label. */
    static final String UNLABELLED = "unlabelled";

    /** The name of the step that leaves out the rows that a model may have been fitted on. */
    static final String SEEN = "seen in training";

    long unlabelled() {
        return report.dropped().getOrDefault(new Drop(UNLABELLED, ""), 0L);
    }

    /** Without {@code complete}, later steps may yet leave out more, so it does not say how many are used. */
    String summary(boolean complete) {
        StringBuilder summary = new StringBuilder("read " + Text.count(report.records(), "row"));
        if (complete && report.rows() < report.records()) {
            summary.append("; used ").append(report.rows());
        }
        summary.append(report.rejected() == 0 ? "" : "; rejected " + report.rejected());
        report.dropped()
                .forEach((drop, count) -> summary.append(
                        switch (drop.step()) {
                            case UNLABELLED -> "; left out " + count + " with no label";
                            case Holdout.HELD_OUT -> "; held out " + count;
                            case Holdout.TRAINED_ON -> "; passed over " + count + " that were for training";
                            case SEEN -> "; passed over " + count + " that a version may have been fitted on";
                            default -> "; left out " + count + " at " + drop;
                        }));
        return summary.toString();
    }

    /** As a command's result has them. */
    public record Counts(
            long read,
            long rows,
            long rejected,
            long unlabelled,
            @Nullable List<LeftOut> leftOut) {
        /** How many rows were passed over because a model may have been fitted on them. */
        public long seenInTraining() {
            return leftOut == null
                    ? 0
                    : leftOut.stream()
                            .filter(each -> each.stage().equals(SEEN))
                            .mapToLong(LeftOut::rows)
                            .sum();
        }
    }

    public record LeftOut(String stage, @Nullable String column, long rows) {}

    public Counts counts() {
        List<LeftOut> leftOut = report.dropped().entrySet().stream()
                .filter(drop -> !drop.getKey().step().equals(UNLABELLED))
                .map(drop -> new LeftOut(
                        drop.getKey().step(), Strings.emptyToNull(drop.getKey().column()), drop.getValue()))
                .toList();
        return new Counts(
                report.records(), report.rows(), report.rejected(), unlabelled(), leftOut.isEmpty() ? null : leftOut);
    }
}
