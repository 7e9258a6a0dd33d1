package dev.millrace.internal.commands;

import com.fasterxml.jackson.annotation.JsonIgnore;
import dev.millrace.MillraceException;
import dev.millrace.internal.algorithms.metrics.Confusion;
import dev.millrace.internal.algorithms.metrics.Residuals;
import dev.millrace.internal.base.Origin;
import dev.millrace.internal.base.Reporter;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.commands.input.Holdout;
import dev.millrace.internal.commands.input.InputSettings;
import dev.millrace.internal.insight.PositiveClass;
import dev.millrace.internal.insight.PredictionColumns;
import dev.millrace.internal.storage.store.LoadedVersion;
import dev.millrace.internal.storage.store.Store;
import dev.millrace.pipeline.Predictor;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Lets a new version go live only if it is no worse than the live one on the same held-out rows. */
public record Gate(Evaluation heldOut, Origin.Given<String> metric, boolean onHoldout) {
    /** In place of a path, it stands for the rows that training holds out. */
    public static final String HOLDOUT = "holdout";

    private static final Set<String> LOWER_IS_BETTER =
            Set.of("logLoss", "hammingLoss", "weightedFalsePositiveRate", "rmse", "mse", "mae");

    /** The live value is null if no version is live. */
    public record Verdict(
            String gateMetric,
            double gateValue,
            @Nullable String gatePositiveClass,
            @Nullable Double gateLiveValue,
            @JsonIgnore boolean passes) {}

    /** Once it is known which rows training has held out. The live version may have seen some of those. */
    Gate using(@Nullable Holdout holdout, Store store, Reporter reporter) {
        if (!onHoldout || holdout == null) {
            return this;
        }
        LoadedVersion live = store.live().isEmpty() ? null : store.withLive(entry -> store.verify(entry.version()));
        if (live != null && !holdout.isWithin(Holdout.of(live.provenance()))) {
            reporter.warn("version " + live.version()
                    + " was not trained with this holdout. If it has seen the held-out rows, the gate flatters it");
        }
        return new Gate(heldOut.onHeldOut(holdout), metric, true);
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
                ? Stream.concat(Confusion.OVERALL.stream(), Stream.of("areaUnderROC", "areaUnderPR"))
                        .toList()
                : Residuals.NAMES;
        if (!known.contains(metric.value())) {
            throw metric.error("unknown metric \"" + metric.value() + "\". " + Text.suggest(metric.value(), known));
        }
    }

    Verdict judge(Store store, LoadedVersion candidate, StreamExecutionEnvironment env, Reporter reporter) {
        boolean hasClass = metric.value().startsWith("areaUnder");
        int version = candidate.version();
        LoadedVersion live = store.live().isEmpty() ? null : store.loadLive();
        if (live != null
                && !Objects.equals(
                        live.provenance().label(), candidate.provenance().label())) {
            throw new MillraceException(
                    "version " + version + " was added, but cannot be compared with the live one, which predicts \""
                            + live.provenance().label() + "\"");
        }
        // Class 1 is the rarer class of each version's own training rows, so the live version's is kept for both.
        String named = PositiveClass.of(heldOut.positiveClass(), live == null ? candidate : live);
        Evaluation.Result theirs =
                live == null ? null : measureLive(heldOut.withPositive(hasClass ? named : null), live, env, reporter);
        String positive = named == null && theirs != null ? theirs.positiveClass() : named;
        Evaluation.Result ours =
                heldOut.withPositive(hasClass ? positive : null).measure(candidate, false, env, reporter);
        String objection = theirs == null ? null : objection(ours, theirs);
        if (objection != null) {
            reporter.note("version " + version + " is not promoted: " + objection);
        }
        return new Verdict(
                metric.value(),
                value(ours),
                hasClass ? ours.positiveClass() : null,
                theirs == null ? null : value(theirs),
                objection == null);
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
