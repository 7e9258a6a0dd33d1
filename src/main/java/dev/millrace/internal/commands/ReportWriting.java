package dev.millrace.internal.commands;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.millrace.MillraceException;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.OwnFiles;
import dev.millrace.internal.base.Reporter;
import dev.millrace.internal.base.Storage;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.commands.input.Holdout;
import dev.millrace.internal.insight.quality.QualityLog;
import dev.millrace.internal.insight.report.ReportPage;
import dev.millrace.internal.storage.store.LoadedVersion;
import dev.millrace.internal.storage.store.Store;
import java.io.IOException;
import java.util.function.Function;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.jspecify.annotations.Nullable;

/** The work of `models report`: measure a version, and write its page. The function says how to read an input. */
public record ReportWriting(
        Store store, Function<String, Evaluation> evaluationOf, StreamExecutionEnvironment env, Reporter reporter) {
    private static final String FLATTERING =
            ". The model was trained on that input, so the figures flatter it; give --input for held-out rows";

    /** For a file that the user has not named. Fails if it exists, and is no report. */
    public static void requireAbsentOrOwn(String file) {
        OwnFiles.requireAbsentOrOwn(
                file,
                start -> start.startsWith("<!DOCTYPE html>") && start.contains("<title>Version "),
                "holds something other than a report, so it is not replaced. Name a file with --output");
    }

    /** Without an input, it measures on the one that the version was trained on, or on its held-out rows, if that can still be read. */
    public void run(LoadedVersion release, @Nullable String input, String output) {
        ReportPage.Measured measured = null;
        if (input != null) {
            measured = measure(release, evaluationOf.apply(input), input);
        } else if (release.provenance().training().get("inputPath") instanceof String path) {
            try {
                measured = measureAsTrained(release, path);
            } catch (MillraceException e) {
                reporter.warn("the report is not complete without --input: " + e.getMessage());
            }
        } else {
            reporter.warn(
                    "the report is nearly empty without --input, since the version's training rows are not in files");
        }
        try {
            Storage.write(
                    Storage.path(output),
                    ReportPage.of(release, measured, QualityLog.readOrWarn(store, "the report", reporter))
                            .getBytes(UTF_8));
        } catch (IOException e) {
            throw new MillraceException(output + ": cannot be written: " + e.getMessage(), e);
        }
    }

    private ReportPage.Measured measureAsTrained(LoadedVersion release, String path) {
        Evaluation evaluation = evaluationOf.apply(path);
        Holdout holdout = Holdout.of(release.provenance());
        if (holdout == null) {
            ReportPage.Measured measured = measure(release, evaluation, path + FLATTERING);
            reporter.warn("measured on the training input, which flatters the model; give --input for held-out rows");
            return measured;
        }
        Schema schema = release.provenance().schema();
        if (evaluation.input().open(schema, schema.names(), null).bytes()
                != release.provenance().members().object("training").number("bytes")) {
            throw new MillraceException(
                    path + " has changed since training, so the rows that were held out cannot be found again");
        }
        return measure(release, evaluation.onHeldOut(holdout), path + ", which training had held out");
    }

    private ReportPage.Measured measure(LoadedVersion release, Evaluation evaluation, String source) {
        Evaluation.Result result = evaluation.run(release, true, env, reporter);
        return new ReportPage.Measured(
                Text.count(result.counts().rows(), "row") + " of " + source,
                result.metrics(),
                requireNonNull(result.details()));
    }
}
