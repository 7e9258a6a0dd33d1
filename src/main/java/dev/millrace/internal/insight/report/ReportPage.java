package dev.millrace.internal.insight.report;

import dev.millrace.internal.base.Build;
import dev.millrace.internal.base.Json;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.base.VectorEntries;
import dev.millrace.internal.insight.Candidate;
import dev.millrace.internal.insight.Explanation;
import dev.millrace.internal.insight.PredictionColumns;
import dev.millrace.internal.insight.quality.QualityLog;
import dev.millrace.internal.storage.store.LoadedVersion;
import dev.millrace.pipeline.Explainable;
import dev.millrace.pipeline.TrainingSummary;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.ml.linalg.SparseVector;
import org.jspecify.annotations.Nullable;

/** A model's report: one HTML page that loads nothing and runs no script. */
public final class ReportPage {
    /** A model's results on labelled rows. The source names those rows, in words. */
    public record Measured(String source, Map<String, Double> metrics, Details details) {}

    /** The labels are the names of the classes, if they have any, and {@code positive} is the index of the positive class. */
    public record Details(ReportCounts counted, List<String> labels, int numClasses, int positive) {}

    private static final String ORIGIN =
            "created|millrace|spark|input|importedFrom|read|rows|rejected|unlabelled|iterations|seconds";
    private static final String META = "<meta charset=utf-8><meta name=viewport content='width=device-width'>"
            + "<meta http-equiv=Content-Security-Policy content=\"default-src 'none'; style-src 'unsafe-inline'\">";

    private static final int MOST_LISTED = 20;

    private ReportPage() {}

    public static String of(LoadedVersion release, @Nullable Measured measured, QualityLog served) {
        Json.Members provenance = release.provenance().members();
        Json.Members recorded = provenance.object("training");
        Json.Members heldOut = recorded.object("holdout");
        boolean hasHeldOut = heldOut.has("rows") && heldOut.number("rows") > 0;
        Json.Members recordedMetrics = hasHeldOut ? heldOut : recorded.object("metrics");
        String heldOutClass = recordedMetrics.optionalText("positiveClass");
        ClassTables classes = measured == null ? null : new ClassTables(measured.details());
        String positive = heldOutClass;
        if (measured != null && classes != null) {
            positive = measured.details().numClasses() == 2
                    ? classes.name(measured.details().positive())
                    : null;
        }
        Map<String, ?> metrics = measured != null ? measured.metrics() : recordedMetrics.map();
        List<Html> sections = new ArrayList<>(List.of(Html.section("Metrics", MetricsTable.of(metrics, positive))));
        if (hasHeldOut && measured != null && differ(heldOut, measured.metrics())) {
            sections.add(Html.section(
                    "On the " + Text.count(heldOut.number("rows"), "row") + " that training held out",
                    MetricsTable.of(heldOut.map(), heldOutClass)));
        }
        if (measured != null && classes != null && classes.hasClasses()) {
            sections.addAll(classes(measured.details(), classes, positive));
        }
        ReportCounts counted =
                measured == null ? new ReportCounts() : measured.details().counted();
        sections.add(Html.section("Largest clusters", clusters(counted)));
        if (Explanation.modelOf(release.model()) instanceof Explainable.Trees trees) {
            sections.add(Html.section("Feature importances", importances(trees, counted)));
        }
        if (PredictionColumns.stageOf(release.model()) instanceof TrainingSummary.Provider trained) {
            double[] history = trained.summary().objectiveHistory();
            sections.add(
                    history.length < 2
                            ? Html.NOTHING
                            : Html.section("Objective", Chart.series("iteration", "objective", history)));
        }
        sections.add(Html.section("Search", search(recorded.list("candidates"))));
        Explainable explained = Explanation.modelOf(release.model());
        if (classes != null && explained != null) {
            Html how = Html.tag("p", "By contribution: the magnitude of what a feature adds, averaged over all rows.");
            sections.add(Html.tag(
                    "section class=wide", Html.tag("h2", "Strongest features"), how, classes.strongest(explained)));
        }
        sections.addAll(QualitySections.of(
                served,
                release,
                measured != null ? positive : release.provenance().positiveClass()));
        Stream<List<String>> origin = Stream.of(provenance, recorded)
                .flatMap(facts -> facts.map().entrySet().stream())
                .filter(fact -> fact.getKey().matches(ORIGIN))
                .map(fact -> List.of(fact.getKey(), String.valueOf(fact.getValue())));
        sections.add(Html.section("Origin", Html.table(List.of(), origin)));

        String title =
                "Version " + release.version() + ": " + Objects.toString(provenance.optionalText("label"), "a model");
        String sample = "";
        if (hasHeldOut) {
            sample = "The metrics are those of the " + Text.count(heldOut.number("rows"), "row")
                    + " that training held out. ";
        } else if (recorded.has("metrics")) {
            sample = "The metrics are those of a sample of the training rows. ";
        }
        String source = measured != null
                ? "Measured on " + measured.source() + "."
                : sample + "Give --input with labelled rows for the whole report.";
        Html style = Html.tag("style", new Html(Build.resource("/dev/millrace/report.css")));
        Html head = Html.tag("head", new Html(META), Html.tag("title", title), style);
        Html body = Html.tag("body", Html.tag("h1", title), Html.tag("p", source), Html.tag("main", sections));
        return "<!DOCTYPE html>\n" + Html.tag("html lang=en", head, body).markup() + "\n";
    }

    /** Whether the held-out rows gave other figures. Earlier releases recorded fewer of them. */
    private static boolean differ(Json.Members heldOut, Map<String, Double> metrics) {
        return metrics.entrySet().stream()
                .anyMatch(metric -> heldOut.has(metric.getKey())
                        && !metric.getValue().equals(heldOut.map().get(metric.getKey())));
    }

    private static List<Html> classes(Details details, ClassTables classes, @Nullable String positiveClass) {
        List<Html> sections = new ArrayList<>(List.of(
                Html.section("Confusion matrix", classes.confusion()), Html.section("Each class", classes.figures())));
        ScoreCounts scores = details.counted().scores;
        if (scores != null && scores.ranking(details.positive()).all() > 0) {
            sections.addAll(
                    new TwoClasses(scores, details.positive(), Objects.toString(positiveClass, "1")).sections());
        } else if (scores != null) {
            sections.add(
                    Html.section("Calibration", new QuantileGroups(scores.byConfidence()).calibrationOfPredicted()));
        }
        return sections;
    }

    private static Html clusters(ReportCounts counted) {
        Stream<List<Object>> rows = counted.clusters.entrySet().stream()
                .sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
                .limit(MOST_LISTED)
                .map(cluster -> List.of(
                        cluster.getKey().toString(), cluster.getValue(), (double) cluster.getValue() / counted.rows));
        return counted.clusters.isEmpty() ? Html.NOTHING : Html.table(List.of("cluster", "rows", "share"), rows);
    }

    /** Without rows, the features have no names. */
    private static Html importances(Explainable.Trees model, ReportCounts counted) {
        SparseVector shares = VectorEntries.nonZero(model.featureImportances());
        Stream<List<Object>> rows = IntStream.range(0, shares.indices.length)
                .boxed()
                .sorted(Comparator.comparingDouble(i -> -shares.values[i]))
                .limit(MOST_LISTED)
                .map(i -> List.of(counted.nameOf(shares.indices[i]), shares.values[i]));
        return Html.of(
                Html.tag("p", "Each feature's share of the gain of all splits."),
                Html.table(List.of("feature", "importance"), rows));
    }

    private static Html search(List<?> recorded) {
        List<Candidate> ranked = Candidate.listOf(recorded);
        Stream<List<Object>> rows = ranked.stream().map(each -> List.of(each.describe(", "), each.value()));
        return ranked.isEmpty()
                ? Html.NOTHING
                : Html.table(List.of("params", ranked.get(0).metric()), rows);
    }
}
