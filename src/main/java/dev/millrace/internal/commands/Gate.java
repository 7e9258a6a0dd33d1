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
import dev.millrace.internal.insight.ClassNames;
import dev.millrace.internal.insight.PositiveClass;
import dev.millrace.internal.insight.PredictionColumns;
import dev.millrace.internal.records.Decision;
import dev.millrace.internal.records.JobSchemas;
import dev.millrace.internal.storage.store.LoadedVersion;
import dev.millrace.internal.storage.store.Store;
import dev.millrace.pipeline.Predictor;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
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

    /** Among many classes, some come and go. So this share of the rows may have a new class although an old one has gone. */
    private static final double MOST_RENAMED = 0.05;

    private static final int MOST_CLASSES_SHOWN = 10;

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

    /**
     * What both versions make of the same rows.
     *
     * @param mismatch why the live version has no result, although there is one
     */
    private record Results(
            Evaluation.Result ours,
            Evaluation.@Nullable Result theirs,
            @Nullable String mismatch) {}

    /** Once it is known which rows training has held out, and which positive class the new version remembers. */
    Gate using(@Nullable Holdout holdout, @Nullable String positiveClass) {
        Evaluation rows = !onHoldout || holdout == null ? heldOut : heldOut.onHeldOut(holdout);
        return new Gate(rows.withPositive(positiveClass), metric, onHoldout, byDefault);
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

    /** Starts the message of an error that comes after a version was stored. */
    static Origin keptBack(LoadedVersion candidate) {
        return () -> "version " + candidate.version() + " was added, but is not promoted";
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
        return keptBack(candidate).blame(() -> compare(store, candidate, live, fitted, env, reporter, warnings));
    }

    private void requireTwoClasses(LoadedVersion release) {
        List<String> classes = ClassNames.of(release);
        if (classes.size() > 2) {
            throw metric.error(metric.value() + " needs two classes, but version " + release.version() + " has "
                    + classes.size() + ": " + show(classes));
        }
    }

    private Verdict compare(
            Store store,
            LoadedVersion candidate,
            @Nullable LoadedVersion live,
            FittedRows fitted,
            StreamExecutionEnvironment env,
            Reporter reporter,
            Consumer<String> warnings) {
        if (OF_TWO_CLASSES.contains(metric.value())) {
            requireTwoClasses(candidate);
            Optional.ofNullable(live).ifPresent(this::requireTwoClasses);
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
        String objection = results.mismatch;
        Optional.ofNullable(objection).ifPresent(warnings);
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
            reporter.note("version " + candidate.version() + " is not promoted: " + objection);
        }
        Double liveValue = theirs == null ? null : value(theirs);
        Double liveLogLoss = theirs == null ? null : theirs.metrics().get(ProbabilityCheck.LOG_LOSS);
        return new Verdict(
                metric.value(),
                value(ours),
                hasClass() ? ours.positiveClass() : null,
                liveValue,
                ours.metrics().get(ProbabilityCheck.LOG_LOSS),
                liveLogLoss,
                ours.counts().rows(),
                Text.word(rows.overlap()),
                objection);
    }

    private boolean hasClass() {
        return OF_TWO_CLASSES.contains(metric.value()) || heldOut.schemas().decision() != null;
    }

    private Results measure(
            Evaluation rows,
            LoadedVersion candidate,
            @Nullable LoadedVersion live,
            StreamExecutionEnvironment env,
            Reporter reporter) {
        // Class 1 is the rarer class of each version's own training rows, so the live version's is kept for both.
        String named = PositiveClass.of(rows.positiveClass(), live == null ? candidate : live);
        String liveClass = hasClass() ? named : null;
        Evaluation.Result theirs = live == null ? null : measureLive(rows.withPositive(liveClass), live, env, reporter);
        String mismatch = live == null || theirs == null ? null : labelMismatch(candidate, live, theirs);
        if (mismatch != null) {
            JobSchemas schemas = rows.schemas();
            Decision pinned = schemas.decision();
            Evaluation alone = new Evaluation(
                    pinned == null ? schemas : schemas.withDecision(Decision.of(pinned.threshold(), null)),
                    rows.input(),
                    rows.positiveClass());
            return new Results(alone.run(candidate, false, env, reporter), null, mismatch);
        }
        String positive = named == null && theirs != null ? theirs.positiveClass() : named;
        return new Results(
                rows.withPositive(hasClass() ? positive : null).measure(candidate, false, env, reporter), theirs, null);
    }

    /** The live version gets each row wrong whose class has been renamed, so any version would pass. A class that is merely new is no such case. */
    private static @Nullable String labelMismatch(
            LoadedVersion candidate, LoadedVersion live, Evaluation.Result theirs) {
        long unseen = theirs.unseenLabels();
        long rows = theirs.counts().rows();
        if (unseen == 0) {
            return null;
        }
        List<String> now = ClassNames.of(candidate);
        List<String> then = ClassNames.of(live);
        long shared = then.stream().filter(name -> Text.indexIn(now, name) >= 0).count();
        boolean renamed = shared < then.size() && (shared < 2 || unseen > MOST_RENAMED * rows);
        return renamed || unseen == rows
                ? "the gate cannot compare with version " + live.version() + ", which does not know the label of "
                        + unseen + " of the gate's "
                        + Text.count(rows, "row") + ". That version has the classes " + show(then)
                        + ", and the new one has " + show(now)
                        + ". If the labels were meant to change, use `models promote`"
                : null;
    }

    private static String show(List<String> classes) {
        return classes.stream()
                .limit(MOST_CLASSES_SHOWN)
                .map(Text::show)
                .collect(Collectors.joining(", ", "", classes.size() > MOST_CLASSES_SHOWN ? ", ..." : ""));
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
