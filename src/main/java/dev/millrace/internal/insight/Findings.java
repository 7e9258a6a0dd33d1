package dev.millrace.internal.insight;

import com.google.common.primitives.Longs;
import dev.millrace.internal.algorithms.metrics.TwoClassTally;
import dev.millrace.internal.base.FewRows;
import dev.millrace.internal.base.Text;
import dev.millrace.pipeline.PipelineModel;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What the training job has found out about a model, for the checks that follow the job.
 *
 * @param learned false if the model was not checked, or has been warned of already
 * @param suspect whether the model or one of its features is all but perfect on the training rows
 * @param rowsByClass the training rows of each class that occurs; one number for a regression
 * @param doubt the warning that the model does no better than chance on its training rows, which held-out rows may yet refute
 */
public record Findings(
        boolean learned,
        boolean suspect,
        long[] rowsByClass,
        @Nullable String doubt) implements Serializable {
    static final Findings NONE = new Findings(false, false, new long[0], null);

    /** Fewer held-out rows, or fewer outside the commonest class, say too little. */
    private static final int FEWEST_ROWS = 100;

    private static final int FEWEST_OTHER_ROWS = 20;

    /** An area below this is of no use, unless so many rows were measured that it is clearly above a half. */
    private static final double USEFUL_AREA = 0.55;

    /** The share of the baseline's error that a useful model removes, at least. */
    private static final double USEFUL_GAIN = 0.001;

    /** Guessing saves this much log loss over all rows at most once in a hundred times. */
    private static final double SURE_LOSS_SAVED = Math.log(100);

    /** A warning if a model that seemed to have learned does no better than guessing on held-out rows, which have the metrics of {@code evaluate}. */
    public Optional<String> onHeldOut(PipelineModel model, long rows, Map<String, Double> metrics) {
        String evidence = learned && rows >= FEWEST_ROWS ? evidenceOfGuessing(rows, metrics) : null;
        return Optional.ofNullable(evidence)
                .map(
                        figures -> PredictionColumns.stageOf(model)
                                + " has learned nothing that holds on the " + Text.count(rows, "held-out row") + ": "
                                + figures
                                + ". Its features carry no signal beyond the training rows. They may identify rows or users, or the data may have changed");
    }

    /** The doubt, unless the held-out rows, of which there may be none, show a skill that chance seldom reaches. */
    public Optional<String> doubtAfter(long rows, Map<String, Double> metrics) {
        return Optional.ofNullable(doubt).filter(unused -> !showsSkill(rows, metrics));
    }

    private static boolean showsSkill(long rows, Map<String, Double> metrics) {
        Double common = metrics.get("baselineAccuracy");
        if (common == null) {
            return rows >= FEWEST_OTHER_ROWS && Math.sqrt(rows * metrics.getOrDefault("r2", 0.0)) > SampleScores.SURE;
        } else if (rows * (1 - common) < FewRows.ENOUGH) {
            return false;
        }
        double saved = rows
                * (metrics.getOrDefault("baselineLogLoss", Double.NaN) - metrics.getOrDefault("logLoss", Double.NaN));
        return metrics.getOrDefault("areaUnderROC", 0.0) > Math.max(USEFUL_AREA, areaByLuck(rows, common))
                || metrics.getOrDefault("accuracy", 0.0) > accuracyByLuck(rows, common)
                || saved > SURE_LOSS_SAVED;
    }

    /** What guessing seldom passes, where the commonest class has this share of the rows. */
    private static double areaByLuck(long rows, double common) {
        return 0.5 + SampleScores.SURE * Math.sqrt(1 / (12 * rows * common * (1 - common)));
    }

    private static double accuracyByLuck(long rows, double common) {
        return common + SampleScores.SURE * Math.sqrt(common * (1 - common) / rows);
    }

    private @Nullable String evidenceOfGuessing(long rows, Map<String, Double> metrics) {
        if (rowsByClass.length < 2) {
            double explained = metrics.getOrDefault("r2", Double.NaN);
            return explained < USEFUL_GAIN
                    ? String.format(Locale.ROOT, "r2 is %.3f, and always guessing their mean gives 0", explained)
                    : null;
        }
        double common =
                (double) Longs.max(rowsByClass) / Arrays.stream(rowsByClass).sum();
        if (rows * (1 - common) < FEWEST_OTHER_ROWS) {
            return null;
        } else if (rowsByClass.length == 2) {
            double area = metrics.getOrDefault("areaUnderROC", Double.NaN);
            return area < Math.min(USEFUL_AREA, areaByLuck(rows, common))
                    ? String.format(Locale.ROOT, "areaUnderROC is %.3f, and guessing gives 0.5", area)
                    : null;
        }
        double loss = metrics.getOrDefault("logLoss", Double.NaN);
        double baseline = TwoClassTally.baselineLogLoss(
                Arrays.stream(rowsByClass).asDoubleStream().toArray());
        double accuracy = metrics.getOrDefault("accuracy", Double.NaN);
        return loss > (1 - USEFUL_GAIN) * baseline && accuracy < accuracyByLuck(rows, common)
                ? String.format(
                        Locale.ROOT, "logLoss is %.4f, and giving each class its share gives %.4f", loss, baseline)
                : null;
    }
}
