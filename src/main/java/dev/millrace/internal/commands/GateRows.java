package dev.millrace.internal.commands;

import dev.millrace.MillraceException;
import dev.millrace.internal.base.Progress;
import dev.millrace.internal.base.Reporter;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.commands.input.FittedRows;
import dev.millrace.internal.commands.input.JobInput;
import dev.millrace.internal.commands.input.RowCensus;
import dev.millrace.internal.records.JobSchemas;
import dev.millrace.internal.storage.store.Lineage;
import dev.millrace.internal.storage.store.LoadedVersion;
import dev.millrace.internal.storage.store.Store;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.jspecify.annotations.Nullable;

/**
 * The rows on which a gate compares: those of its input that neither version was fitted on, as far as that can be told.
 *
 * @param warning says why the comparison may be unfair; null if it is fair
 * @param favoursCandidate whether the new version is known to have been fitted on more of the rows than the live one
 */
record GateRows(
        Evaluation evaluation, Overlap overlap, @Nullable String warning, boolean favoursCandidate) {
    /** A comparison on fewer rows than this, where most have been left out, would be chance. */
    private static final int FEWEST_LEFT = 30;

    /** The shares of seen rows come from samples, so they may differ by this much for nothing. */
    private static final double SAME_SHARE = 0.02;

    private static final String ADVICE =
            ". For a fair comparison, give --gate a file of rows that neither version has seen";

    /** What became of the rows that a version was fitted on. */
    enum Overlap {
        /** There are none. */
        NONE,
        /** They are left out. */
        REMOVED,
        /** They are measured, since too few others are left. */
        INCLUDED,
        /** There may be some among those that are measured. */
        UNKNOWN
    }

    /** Takes one job, unless the answer is plain. The candidate's own rows are given, since its files may lack them. */
    static GateRows of(
            Evaluation all,
            LoadedVersion candidate,
            FittedRows own,
            @Nullable LoadedVersion live,
            Store store,
            StreamExecutionEnvironment env,
            Reporter reporter) {
        boolean onHoldout = all.input().side() != null;
        RowCensus census = new RowCensus();
        Exposure ours = onHoldout ? null : new Exposure(census, candidate, candidate, own, all);
        Exposure theirs = null;
        if (live != null) {
            LoadedVersion trained = trainedBaseOf(live, store);
            FittedRows fitted = new TrainingInput(trained).fittedRows(all.input(), env, reporter);
            boolean sameRows = fitted != null && Arrays.equals(fitted.toBytes(), own.toBytes());
            if (!(onHoldout && sameRows && live.provenance().lineage() == null)) {
                theirs = new Exposure(census, live, trained, fitted, all);
            }
        }
        if (!census.isEmpty()) {
            reporter.progress(Progress.of("looking for rows that a version was fitted on"));
            String label = JobSchemas.inputLabel(candidate);
            try {
                census.take(
                        JobInput.quiet(all.input(), all.schemas(), candidate),
                        JobInput.labelledOnly(all.schemas().labelled(label), label),
                        env);
            } catch (MillraceException e) {
                // Measuring reports a bad input better.
                return unknown(all, Text.describe(e));
            }
        }
        return choose(all, census, ours, theirs);
    }

    private static GateRows choose(
            Evaluation all, RowCensus census, @Nullable Exposure ours, @Nullable Exposure theirs) {
        List<Exposure> versions = Stream.concat(Stream.ofNullable(theirs), Stream.ofNullable(ours))
                .toList();
        int unseen = versions.stream().mapToInt(Exposure::unseen).reduce(0, (a, b) -> a | b);
        long rows = census.passing(0);
        long left = census.passing(unseen);
        if (left < FEWEST_LEFT && 2 * left < rows) {
            String seenBy = versions.stream()
                    .filter(each -> census.passing(each.unseen()) < rows)
                    .map(Exposure::toString)
                    .collect(Collectors.joining(" or "));
            return new GateRows(
                    all,
                    Overlap.INCLUDED,
                    "the gate cannot compare on unseen rows: " + (rows - left) + " of its " + Text.count(rows, "row")
                            + (theirs != null && theirs.knowsKeys() ? " have keys that " : " are among those that ")
                            + seenBy
                            + " was fitted on. It uses all rows, which flatters a version that has seen them" + ADVICE,
                    ours != null
                            && theirs != null
                            && theirs.doubt() == null
                            && ours.seenShare() > theirs.seenShare() + SAME_SHARE);
        }
        Evaluation kept = left == rows
                ? all
                : new Evaluation(all.schemas(), all.input().onlyUnseen(census.allOf(unseen)), all.positiveClass());
        String doubts =
                versions.stream().map(Exposure::doubt).filter(Objects::nonNull).collect(Collectors.joining(", and "));
        if (!doubts.isEmpty()) {
            return unknown(kept, doubts);
        }
        return new GateRows(kept, left == rows ? Overlap.NONE : Overlap.REMOVED, null, false);
    }

    static GateRows unknown(Evaluation rows, String why) {
        return new GateRows(
                rows,
                Overlap.UNKNOWN,
                "the gate cannot tell whether it compares on unseen rows: " + why
                        + ". A version that was fitted on them is flattered",
                false);
    }

    /** The version itself, unless it was learned from one that is still in the store. */
    private static LoadedVersion trainedBaseOf(LoadedVersion live, Store store) {
        Lineage lineage = live.provenance().lineage();
        try {
            return lineage != null && store.baseOf(lineage.baseVersion()) == lineage.base()
                    ? store.verify(lineage.baseVersion())
                    : live;
        } catch (MillraceException e) {
            return live;
        }
    }
}
