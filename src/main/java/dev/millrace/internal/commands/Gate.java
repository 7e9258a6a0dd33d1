package dev.millrace.internal.commands;

import dev.millrace.MillraceException;
import dev.millrace.internal.algorithms.metrics.Confusion;
import dev.millrace.internal.algorithms.metrics.Residuals;
import dev.millrace.internal.base.Origin;
import dev.millrace.internal.base.Reporter;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.commands.input.FittedRows;
import dev.millrace.internal.commands.input.Holdout;
import dev.millrace.internal.commands.input.InputSettings;
import dev.millrace.internal.insight.PositiveClass;
import dev.millrace.internal.insight.PredictionColumns;
import dev.millrace.internal.storage.store.LoadedVersion;
import dev.millrace.internal.storage.store.Store;
import dev.millrace.pipeline.Predictor;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Lets a new version go live only if it is no worse than the live one on the same held-out rows.
 *
 * @param byDefault whether the user has named no metric, so that a classifier must pass the {@link ProbabilityCheck} too
 */
public record Gate(Evaluation heldOut, Origin.Given<String> metric, boolean onHoldout, boolean byDefault) {
    /** In place of a path, it stands for the rows that training holds out. */
    public static final String HOLDOUT = "holdout";

    private static final List<String> OF_TWO_CLASSES =
            List.of("areaUnderROC", "areaUnderPR", "positivePrecision", "positiveRecall");

    private static final Set<String> LOWER_IS_BETTER =
            Set.of("logLoss", "hammingLoss", "weightedFalsePositiveRate", "rmse", "mse", "mae");

    /**
     * The live values are null if no version is live, and a log loss is null for a version without probabilities.
     *
     * @param gateOverlap what became of the rows that a version was fitted on
     * @param gateReason why the new version does not pass; null if it does
     */
    public record Verdict(
            String gateMetric,
            double gateValue,
            @Nullable String gatePositiveClass,
            @Nullable Double gateLiveValue,
            @Nullable Double gateLogLoss,
            @Nullable Double gateLiveLogLoss,
            long gateRows,
            String gateOverlap,
            @Nullable String gateReason) {
        boolean passes() {
            return gateReason == null;
        }
    }

    /** What both versions make of the same rows. */
    private record Results(Evaluation.Result ours, Evaluation.@Nullable Result theirs) {}

    /** Once it is known which rows training has held out. */
    Gate using(@Nullable Holdout holdout) {
        return !onHoldout || holdout == null ? this : new Gate(heldOut.onHeldOut(holdout), metric, true, byDefault);
    }

    /** Checks what it can before any training. */
    void check(PredictionColumns predictor, @Nullable String label) {
        if (predictor.task() == Predictor.Task.CLUSTERING) {
            throw new MillraceException("a gate needs a label to measure against, and a clustering has none");
        }
        var unused = heldOut.input()
                .open(
                        heldOut.schemas().input(),
                        heldOut.schemas().labelled(label).names(),
                        label);
        List<String> known = predictor.classifies()
                ? Stream.concat(Confusion.OVERALL.stream(), OF_TWO_CLASSES.stream())
                        .toList()
                : Residuals.NAMES;
        if (!known.contains(metric.value())) {
            throw metric.error("unknown metric \"" + metric.value() + "\". " + Text.suggest(metric.value(), known));
        }
    }

    Verdict judge(
            Store store,
            LoadedVersion candidate,
            FittedRows fitted,
            StreamExecutionEnvironment env,
            Reporter reporter,
            Consumer<String> warnings) {
        int version = candidate.version();
        LoadedVersion live = store.live().isEmpty() ? null : store.loadLive();
        if (live != null
                && !Objects.equals(
                        live.provenance().label(), candidate.provenance().label())) {
            throw new MillraceException(
                    "version " + version + " was added, but cannot be compared with the live one, which predicts \""
                            + live.provenance().label() + "\"");
        }
        GateRows rows = GateRows.of(heldOut, candidate, fitted, live, store, env, reporter);
        Results results = measure(rows.evaluation(), candidate, live, env, reporter);
        if (results.theirs != null
                && results.ours.counts().seenInTraining()
                        != results.theirs.counts().seenInTraining()) {
            rows = GateRows.unknown(heldOut, "the two versions read some values in different ways");
            results = measure(heldOut, candidate, live, env, reporter);
        }
        Evaluation.Result ours = results.ours;
        Evaluation.Result theirs = results.theirs;
        Optional.ofNullable(rows.warning()).ifPresent(warnings);
        String objection = null;
        if (live != null && theirs != null) {
            HoldoutCheck.warnOfFewRows(ours, "rows of the gate", "its verdict", warnings);
            objection = objection(ours, theirs);
            if (objection == null && rows.favoursCandidate()) {
                objection = "it was fitted on rows of the gate that version " + live.version()
                        + " has not seen, so they cannot show that it is no worse";
            } else if (objection == null
                    && byDefault
                    && PredictionColumns.of(candidate.model()).classifies()) {
                Evaluation compared = rows.evaluation();
                objection = new ProbabilityCheck(ours, theirs, () -> standardError(compared, candidate, live, env))
                        .objection(warnings);
            }
        }
        if (objection != null) {
            reporter.note("version " + version + " is not promoted: " + objection);
        }
        return new Verdict(
                metric.value(),
                value(ours),
                hasClass() ? ours.positiveClass() : null,
                theirs == null ? null : value(theirs),
                ours.metrics().get(ProbabilityCheck.LOG_LOSS),
                theirs == null ? null : theirs.metrics().get(ProbabilityCheck.LOG_LOSS),
                ours.counts().rows(),
                Text.word(rows.overlap()),
                objection);
    }

    private boolean hasClass() {
        return OF_TWO_CLASSES.contains(metric.value());
    }

    private Results measure(
            Evaluation rows,
            LoadedVersion candidate,
            @Nullable LoadedVersion live,
            StreamExecutionEnvironment env,
            Reporter reporter) {
        // Class 1 is the rarer class of each version's own training rows, so the live version's is kept for both.
        String named = PositiveClass.of(rows.positiveClass(), live == null ? candidate : live);
        Evaluation.Result theirs =
                live == null ? null : measureLive(rows.withPositive(hasClass() ? named : null), live, env, reporter);
        String positive = named == null && theirs != null ? theirs.positiveClass() : named;
        return new Results(
                rows.withPositive(hasClass() ? positive : null).measure(candidate, false, env, reporter), theirs);
    }

    /** NaN if one reading of the rows does not suit both versions. */
    private static double standardError(
            Evaluation rows, LoadedVersion candidate, LoadedVersion live, StreamExecutionEnvironment env) {
        try {
            return LossDifference.of(rows, candidate, live, env).standardError();
        } catch (MillraceException e) {
            LoggerFactory.getLogger(Gate.class).info("The two versions cannot score the rows in one job", e);
            return Double.NaN;
        }
    }

    /** The new job's words for no value may take from the live version values that it has learned. It then counts with its own, if it does better so. */
    private Evaluation.Result measureLive(
            Evaluation asGiven, LoadedVersion live, StreamExecutionEnvironment env, Reporter reporter) {
        Evaluation.Result given = asGiven.measure(live, false, env, reporter);
        InputSettings named = asGiven.input().remembering(live.meanings());
        InputSettings own = named.withoutNamedNulls();
        if (live.meanings() == null
                || own.dialect().nullValues().equals(named.dialect().nullValues())) {
            return given;
        }
        try {
            Evaluation.Result asTrained = new Evaluation(asGiven.schemas(), own, asGiven.positiveClass())
                    .measure(live, false, env, Reporter.LOG);
            return objection(asTrained, given) == null ? asTrained : given;
        } catch (MillraceException e) {
            LoggerFactory.getLogger(Gate.class)
                    .info("The rows cannot be read with the live version's words for no value", e);
            return given;
        }
    }

    private @Nullable String objection(Evaluation.Result ours, Evaluation.Result theirs) {
        // A model could otherwise pass by refusing the hard rows.
        if (ours.counts().rows() != theirs.counts().rows()) {
            return "it scores " + ours.counts().rows() + " held-out rows, and version " + theirs.version() + " scores "
                    + theirs.counts().rows();
        }
        boolean passes =
                LOWER_IS_BETTER.contains(metric.value()) ? value(ours) <= value(theirs) : value(ours) >= value(theirs);
        return passes
                ? null
                : "its " + metric.value() + " is " + value(ours) + ", and that of version " + theirs.version() + " is "
                        + value(theirs);
    }

    private double value(Evaluation.Result result) {
        Double value = result.metrics().get(metric.value());
        if (value == null) {
            throw metric.error("version " + result.version() + " has no " + metric.value() + " on these rows");
        }
        return value;
    }
}
