package dev.millrace.internal.commands;

import dev.millrace.MillraceException;
import dev.millrace.internal.base.FewRows;
import dev.millrace.internal.base.Reporter;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.commands.input.FittedRows;
import dev.millrace.internal.commands.input.InputSettings;
import dev.millrace.internal.storage.store.LoadedVersion;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.slf4j.LoggerFactory;

/** Warns where figures on held-out rows say less than they seem to. */
final class HoldoutCheck {
    private static final String BASELINE = "baselineAccuracy";

    private HoldoutCheck() {}

    /** The rows outside the most frequent class; all rows, if there are no classes. */
    static long rareRows(Evaluation.Result result) {
        return Math.round(result.counts().rows() * (1 - result.metrics().getOrDefault(BASELINE, 0.0)));
    }

    /** The rows are named as in "held-out rows", and what rests on them as in "their metrics". */
    static void warnOfFewRows(Evaluation.Result result, String rows, String figures, Consumer<String> warnings) {
        long rare = rareRows(result);
        String all = String.format(Locale.ROOT, "%,d %s", result.counts().rows(), rows);
        if (rare < FewRows.ENOUGH) {
            warnings.accept(
                    (result.metrics().containsKey(BASELINE) ? FewRows.describe(rare, all) : "there are only " + all)
                            + ", so " + figures + " may be chance");
        }
    }

    /**
     * A holdout by time leaves a key that returns on both sides, as it will be when the model serves. A model that merely knows
     * its keys again does well there, so one more job measures it on the new keys.
     */
    static void warnOfReturningKeys(
            Evaluation heldOut,
            long rows,
            LoadedVersion model,
            FittedRows fitted,
            StreamExecutionEnvironment env,
            Consumer<String> warnings) {
        if (!fitted.hashes().keys().hasRepeats() && heldOut.schemas().grouping() == null) {
            return;
        }
        String onNewKeys;
        try {
            InputSettings newKeys = heldOut.input().withoutRejectsFile().onlyUnseen(fitted.lacksKey());
            Evaluation.Result result = new Evaluation(heldOut.schemas(), newKeys, heldOut.positiveClass())
                    .run(model, false, env, Reporter.LOG);
            if (result.counts().rows() == rows) {
                return;
            }
            onNewKeys = "On " + Text.count(result.counts().rows(), "held-out row") + " with new keys: "
                    + Stream.of("accuracy", "areaUnderROC", "logLoss", "rmse", "silhouette")
                            .filter(result.metrics()::containsKey)
                            .map(name -> String.format(
                                    Locale.ROOT,
                                    "%s %.4f",
                                    name,
                                    result.metrics().get(name)))
                            .collect(Collectors.joining(", "));
        } catch (MillraceException e) {
            LoggerFactory.getLogger(HoldoutCheck.class).info("The held-out rows with new keys cannot be measured", e);
            onNewKeys =
                    "No held-out row with a new key could be measured. Without --holdout-by, whole keys are held out";
        }
        warnings.accept("--holdout-by leaves rows of the same \"" + fitted.key()
                + "\" on both sides, so the held-out metrics do not show how the model does on new keys. " + onNewKeys);
    }
}
