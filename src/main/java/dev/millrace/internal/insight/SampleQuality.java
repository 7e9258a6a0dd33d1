package dev.millrace.internal.insight;

import dev.millrace.data.Row;
import dev.millrace.internal.algorithms.columns.Probabilities;
import dev.millrace.internal.algorithms.metrics.Curves;
import dev.millrace.internal.algorithms.metrics.TwoClassTally;
import dev.millrace.internal.base.Text;
import dev.millrace.pipeline.Scorer;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * How good a classifier's scores are on a {@link LabelSample}. Each row counts for those that it stands for, so a rare class has its true share, and
 * yet enough rows. Figures that do not apply are null.
 */
public record SampleQuality(
        @Nullable Double logLoss,
        @Nullable Double baselineLogLoss,
        @Nullable String positiveClass,
        @Nullable Double areaUnderROC,
        @Nullable Double areaUnderPR)
        implements Serializable {

    /** Null if the model has left rows out. The positive class is class 1, unless the named one is among the classes. */
    static @Nullable SampleQuality of(
            Scorer scorer,
            PredictionColumns predictor,
            LabelSample sample,
            List<String> classes,
            @Nullable String named) {
        LabelSample.Rows rows = sample.rows();
        List<Row> scored = scorer.scoreAll(rows.rows());
        if (scored.isEmpty() || scored.size() != rows.rows().size()) {
            return null;
        }
        double[] byClass = Arrays.stream(sample.rowsByClass()).asDoubleStream().toArray();
        double loss = 0;
        for (int i = 0; i < scored.size(); i++) {
            double own = SampleScores.elementOf(scored.get(i), predictor.probability(), (int) rows.labels()[i]);
            loss += rows.standsFor()[i] * Probabilities.logLoss(own);
        }
        int positive = named != null && PositiveClass.fits(classes, named) ? Text.indexIn(classes, named) : 1;
        Curves curves = classes.size() == 2 && byClass.length == 2 ? curves(scored, predictor, rows, positive) : null;
        Double logLoss =
                Double.isNaN(loss) ? null : loss / Arrays.stream(byClass).sum();
        Double baseline = Double.isNaN(loss) ? null : TwoClassTally.baselineLogLoss(byClass);
        if (curves == null) {
            return new SampleQuality(logLoss, baseline, null, null, null);
        }
        return new SampleQuality(logLoss, baseline, classes.get(positive), curves.areaUnderROC(), curves.areaUnderPR());
    }

    private static Curves curves(List<Row> scored, PredictionColumns predictor, LabelSample.Rows rows, int positive) {
        Map<Double, double[]> byScore = new TreeMap<>(Comparator.reverseOrder());
        for (int i = 0; i < scored.size(); i++) {
            double[] counts = byScore.computeIfAbsent(
                    SampleScores.scoreOf(scored.get(i), predictor, positive), unused -> new double[2]);
            counts[rows.labels()[i] == positive ? 0 : 1] += rows.standsFor()[i];
        }
        return Curves.areas(
                byScore.values().stream().mapToDouble(counts -> counts[0]).toArray(),
                byScore.values().stream().mapToDouble(counts -> counts[1]).toArray());
    }
}
