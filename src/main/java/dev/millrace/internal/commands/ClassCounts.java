package dev.millrace.internal.commands;

import static dev.millrace.internal.commands.Evaluation.SCORED;
import static java.util.Objects.requireNonNull;

import com.google.common.primitives.Doubles;
import dev.millrace.data.Row;
import dev.millrace.internal.algorithms.columns.Probabilities;
import dev.millrace.internal.algorithms.metrics.Confusion;
import dev.millrace.internal.algorithms.metrics.Curves;
import dev.millrace.internal.algorithms.metrics.TwoClassTally;
import dev.millrace.internal.algorithms.sums.ExactSum;
import dev.millrace.internal.base.Tallies;
import dev.millrace.internal.insight.ClassNames;
import dev.millrace.internal.insight.PredictionColumns;
import dev.millrace.pipeline.Dataset;
import java.io.Serializable;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.flink.ml.linalg.Vector;

/** What {@code evaluate} counts of a classifier's rows, and the metrics that follow. They are the same in any order of the rows. */
final class ClassCounts implements Serializable {
    private static final int MOST_UNSEEN_LABELS = 100_000;

    private final PredictionColumns predictor;

    /** The column that has the labels as they are written. */
    private final String written;

    /** How many classes the model has; 0 if it does not show that. */
    private final int known;

    private final int positive;
    private final Confusion confusion = new Confusion();

    /** The baselines go by the labels as they are written, since all unseen ones share an index. */
    private final Map<Object, Long> byLabel = new HashMap<>();

    private final ExactSum positiveProbability = new ExactSum();
    private long unseen;
    private long flagged;
    private long hits;

    /** Whether each raw prediction is a margin, with its negative for the other class. */
    private boolean allMargins = true;

    private ClassCounts(PredictionColumns predictor, String written, int known, int positive) {
        this.predictor = predictor;
        this.written = written;
        this.known = known;
        this.positive = positive;
    }

    static ClassCounts of(Dataset data, PredictionColumns predictor, String written, int positive) {
        int known = ClassNames.of(data.schema(), predictor).size();
        return data.aggregate(
                () -> new ClassCounts(predictor, written, known, positive), ClassCounts::add, ClassCounts::merge);
    }

    /** The rows with a label that training never saw. */
    long unseen() {
        return unseen;
    }

    private void add(Row row) {
        double label = SCORED.number(row, requireNonNull(predictor.label()));
        double prediction = SCORED.number(row, predictor.prediction());
        boolean isUnseen = known > 0 && !(label >= 0 && label < known && label == Math.rint(label));
        unseen += isUnseen ? 1 : 0;
        Object name = isUnseen ? String.valueOf(row.get(written)) : (Object) label;
        if (!isUnseen || byLabel.size() < known + MOST_UNSEEN_LABELS || byLabel.containsKey(name)) {
            byLabel.merge(name, 1L, Long::sum);
        }
        confusion.add(label, prediction, 1);
        flagged += prediction == positive ? 1 : 0;
        hits += prediction == positive && label == positive ? 1 : 0;
        if (predictor.probability() != null && row.get(predictor.probability()) instanceof Vector chances) {
            confusion.addProbability(
                    !isUnseen && label >= 0 && label < chances.size() ? chances.get((int) label) : 0,
                    1,
                    Probabilities.LEAST);
            positiveProbability.add(positive < chances.size() ? chances.get(positive) : 0);
        }
        allMargins &= predictor.raw() != null
                && row.get(predictor.raw()) instanceof Vector raw
                && raw.size() == 2
                && raw.get(0) == -raw.get(1);
    }

    private ClassCounts merge(ClassCounts other) {
        confusion.merge(other.confusion);
        Tallies.add(byLabel, other.byLabel);
        positiveProbability.merge(other.positiveProbability);
        unseen += other.unseen;
        flagged += other.flagged;
        hits += other.hits;
        allMargins &= other.allMargins;
        return this;
    }

    /** In the order in which they are printed. One that is undefined is NaN or absent. The areas take another pass over the rows. */
    Map<String, Double> metrics(Dataset data) {
        Confusion.Metrics overall = confusion.metrics();
        double[] rowsByLabel = byLabel.values().stream()
                .mapToDouble(Long::doubleValue)
                .sorted()
                .toArray();
        Map<String, Double> metrics = new LinkedHashMap<>();
        metrics.put("baselineAccuracy", Doubles.max(rowsByLabel) / overall.totalWeight());
        for (String name : Confusion.OVERALL) {
            if (!name.equals("logLoss")) {
                metrics.put(name, overall.get(name, 0, 1));
            } else if (predictor.probability() != null) {
                metrics.put(name, overall.get(name, 0, 1));
                metrics.put("baselineLogLoss", TwoClassTally.baselineLogLoss(rowsByLabel));
            }
        }
        if (byLabel.size() == 1 && known > 1 && unseen == 0) {
            data.warn(
                    "all rows that are measured have the same label, so the metrics say little, and there are no areas under curves");
        }
        if (known == 2) {
            addAreas(data, metrics);
            if (predictor.probability() != null) {
                metrics.put("meanProbability", positiveProbability.value() / overall.totalWeight());
            }
            metrics.put("positiveRate", overall.weightOf(positive) / overall.totalWeight());
            metrics.put(Evaluation.FLAGGED_ROWS, (double) flagged);
            metrics.put("positivePrecision", (double) hits / flagged);
            metrics.put("positiveRecall", hits / overall.weightOf(positive));
        }
        return metrics;
    }

    /**
     * Spark's evaluator merges neighbouring scores, which blurs the few rows at the top that decide about a rare class, so none are merged here.
     * It also ranks by the raw prediction, but a tree's counts and naive Bayes's likelihoods are not in the order of their probabilities. A
     * margin is, and it still tells rows apart whose probabilities round to 0 or 1.
     */
    private void addAreas(Dataset data, Map<String, Double> metrics) {
        String score = allMargins || predictor.probability() == null ? predictor.raw() : predictor.probability();
        if (score != null
                && data.schema().field(score).metadata().size().orElse(0) == 2
                && unseen == 0
                && byLabel.size() > 1) {
            Curves curves = Curves.of(data, SCORED, requireNonNull(predictor.label()), score, 0, positive);
            metrics.put("areaUnderROC", curves.areaUnderROC());
            metrics.put("areaUnderPR", curves.areaUnderPR());
        }
    }
}
