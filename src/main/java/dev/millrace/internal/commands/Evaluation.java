package dev.millrace.internal.commands;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonAnyGetter;
import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.google.common.collect.Maps;
import dev.millrace.MillraceException;
import dev.millrace.data.Schema;
import dev.millrace.internal.algorithms.columns.ExampleColumns;
import dev.millrace.internal.algorithms.examples.ExampleReader;
import dev.millrace.internal.algorithms.examples.LabelRule;
import dev.millrace.internal.algorithms.kmeans.Silhouette;
import dev.millrace.internal.algorithms.metrics.Residuals;
import dev.millrace.internal.algorithms.metrics.ScoredColumns;
import dev.millrace.internal.base.Reporter;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.catalog.Stages;
import dev.millrace.internal.commands.input.Holdout;
import dev.millrace.internal.commands.input.InputSettings;
import dev.millrace.internal.commands.input.JobInput;
import dev.millrace.internal.commands.input.RowAccount;
import dev.millrace.internal.engine.plan.Plan;
import dev.millrace.internal.engine.plan.Step;
import dev.millrace.internal.engine.plan.SuspectValues;
import dev.millrace.internal.engine.plan.Threshold;
import dev.millrace.internal.insight.ClassNames;
import dev.millrace.internal.insight.Explanation;
import dev.millrace.internal.insight.PositiveClass;
import dev.millrace.internal.insight.PredictionColumns;
import dev.millrace.internal.insight.report.ReportCounts;
import dev.millrace.internal.insight.report.ReportPage;
import dev.millrace.internal.records.Decision;
import dev.millrace.internal.records.JobSchemas;
import dev.millrace.internal.storage.store.LoadedVersion;
import dev.millrace.pipeline.Dataset;
import dev.millrace.pipeline.Explainable;
import dev.millrace.pipeline.Model;
import dev.millrace.pipeline.Predictor;
import java.io.Serializable;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.jspecify.annotations.Nullable;

/**
 * The evaluate command's work: measure the live model on labelled files.
 * The positive class is null unless the user has named one.
 */
public record Evaluation(
        JobSchemas schemas, InputSettings input, @Nullable String positiveClass) {

    /** It stands among the metrics, so that it goes wherever they are printed or stored. */
    public static final String THRESHOLD = "threshold";

    /** The one metric that is a count. */
    public static final String FLAGGED_ROWS = "flaggedRows";

    static final ScoredColumns SCORED = new ScoredColumns("evaluate", null);

    /** The metrics in the order in which they are printed, and the number of rows with a label that training never saw. */
    private record Outcome(Map<String, Double> metrics, long unseen) implements Serializable {}

    /** The details for a report are there only if they were asked for. */
    public record Result(
            int version,
            @JsonUnwrapped RowAccount.Counts counts,
            @Nullable String positiveClass,
            @JsonAnyGetter Map<String, Double> metrics,
            @JsonIgnore long unseenLabels,
            @JsonIgnore ReportPage.@Nullable Details details) {}

    private record Both(Outcome outcome, @Nullable ReportCounts counted) implements Serializable {}

    /** Measures a version, with the positive class that is named here, or else the one that it was trained with. */
    public Result run(LoadedVersion release, boolean detailed, StreamExecutionEnvironment env, Reporter reporter) {
        return withPositive(PositiveClass.of(positiveClass, release)).measure(release, detailed, env, reporter);
    }

    Evaluation onHeldOut(Holdout holdout) {
        return new Evaluation(schemas, input.only(holdout, true), positiveClass);
    }

    Evaluation withPositive(@Nullable String name) {
        return new Evaluation(schemas, input, name);
    }

    /** Without a positive class, it is that of the job's threshold, and else class 1, as in Spark. */
    Result measure(LoadedVersion release, boolean detailed, StreamExecutionEnvironment env, Reporter reporter) {
        Threshold threshold = thresholdFor(release);
        String named = threshold == null ? positiveClass : threshold.positiveClass();
        String label = JobSchemas.inputLabel(release);
        PredictionColumns predictor = PredictionColumns.of(release.model());
        String truth = predictor.label();
        boolean clusters = predictor.task() == Predictor.Task.CLUSTERING && predictor.features() != null;
        if (truth == null && !clusters) {
            throw new MillraceException(
                    "version " + release.version() + " was not trained on a label, so it cannot be evaluated");
        }
        Schema schema = schemas.labelled(label);
        Explainable explained = detailed ? Explanation.modelOf(release.model()) : null;
        boolean linear = explained instanceof Explainable.Linear;
        List<Step> steps =
                Stages.steps(truth == null ? release.model() : Stages.keepingUnseenLabels(release.model(), truth));
        Plan plan = JobInput.labelledOnly(schema, label)
                .then(TrainedLabel.steps(schema, release))
                .then(threshold == null ? steps : threshold.within(steps));
        Set<String> kept = new LinkedHashSet<>(Arrays.asList(
                label,
                truth,
                predictor.prediction(),
                predictor.probability(),
                predictor.raw(),
                clusters ? predictor.features() : null));
        kept.remove(null);
        if (explained != null) {
            plan = plan.then(Explanation.forReport(release.model()));
            kept.addAll(Explanation.REPORT_COLUMNS);
        }
        plan = plan.select(List.copyOf(kept));
        List<String> labels =
                plan.schema().field(predictor.prediction()).metadata().labels();
        List<String> classes = ClassNames.of(plan.schema(), predictor);
        int positive = named == null ? 1 : Text.indexIn(classes, named);
        if (named != null && (positive < 0 || classes.size() > 2)) {
            throw new MillraceException("version " + release.version() + ": " + PositiveClass.problem(classes, named));
        }
        boolean cosine = PredictionColumns.stageOf(release.model()) instanceof Model<?> stage
                && stage.hasParam("distanceMeasure")
                && "cosine".equals(stage.getOrDefault(stage.getParam("distanceMeasure")));
        JobInput rows = JobInput.forScoring(input, schemas, release, schema, true, reporter);

        Both both = rows.analyze(env, plan, "evaluate", data -> {
            Outcome measured;
            if (truth == null) {
                measured = clustering(data, predictor, cosine);
            } else if (predictor.classifies()) {
                measured = classification(data, predictor, label != null ? label : truth, positive);
            } else {
                measured = regression(data, predictor, truth);
            }
            return new Both(measured, detailed ? ReportCounts.of(data, predictor, linear) : null);
        });
        Outcome outcome = both.outcome();
        if (outcome.unseen() > 0) {
            SuspectValues suspects = rows.report().suspects();
            String examples = label == null
                    ? ""
                    : suspects.tally(SuspectValues.Kind.UNSEEN, label).examples();
            reporter.warn("the label of " + Text.count(outcome.unseen(), "row")
                    + " was not seen in training; they count as wrong" + (examples.isEmpty() ? "" : ": " + examples));
        }
        ReportCounts counted = both.counted();
        Map<String, Double> metrics =
                new LinkedHashMap<>(threshold == null ? Map.of() : Map.of(THRESHOLD, threshold.probability()));
        metrics.putAll(Maps.filterValues(outcome.metrics(), Double::isFinite));
        return new Result(
                release.version(),
                rows.account().counts(),
                predictor.classifies() && classes.size() == 2 ? classes.get(positive) : null,
                metrics,
                outcome.unseen(),
                counted == null ? null : new ReportPage.Details(counted, labels, classes.size(), positive));
    }

    private @Nullable Threshold thresholdFor(LoadedVersion release) {
        Decision decision = schemas.decision();
        if (decision == null) {
            return null;
        }
        return (positiveClass == null ? decision : decision.about(positiveClass)).forVersion(release);
    }

    private static Outcome classification(Dataset data, PredictionColumns predictor, String written, int positive) {
        ClassCounts counts = ClassCounts.of(data, predictor, written, positive);
        return new Outcome(counts.metrics(data), counts.unseen());
    }

    private static Outcome clustering(Dataset data, PredictionColumns predictor, boolean cosine) {
        ExampleColumns names = new ExampleColumns(requireNonNull(predictor.features()), predictor.prediction(), null);
        Silhouette silhouette = Silhouette.of(data, new ExampleReader("evaluate", names, LabelRule.FINITE), cosine);
        if (Double.isNaN(silhouette.value())) {
            data.warn("all rows are in one cluster, so there is no silhouette");
        }
        return new Outcome(Map.of("silhouette", silhouette.value()), 0);
    }

    private static Outcome regression(Dataset data, PredictionColumns predictor, String truth) {
        return new Outcome(new TreeMap<>(Residuals.of(data, SCORED, truth, predictor.prediction(), false)), 0);
    }
}
