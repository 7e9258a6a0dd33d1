package dev.millrace.internal.learning;

import com.google.common.primitives.Doubles;
import dev.millrace.internal.algorithms.columns.Probabilities;
import dev.millrace.internal.algorithms.metrics.TwoClassTally;
import dev.millrace.internal.learning.model.GatedLearner;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/**
 * How the learner and the live model have done on recent labels, each before it was learned from. Those are about the last thousand.
 * With two classes, they are as many more as it takes to have about a hundred of each, up to a million.
 */
public final class RecentLabels {
    private static final int BLOCKS = 4;
    private static final int LEAST_LABELS = 250;
    private static final int LEAST_OF_A_CLASS = 25;
    private static final int MOST_LABELS = 250_000;
    private static final int BINS = 512;

    /** The names of the {@link #figures} that are metrics. */
    public static final List<String> METRICS = Stream.concat(Stream.of("accuracy"), TwoClassTally.METRICS.stream())
            .flatMap(name -> Stream.of(name, ofLive(name)))
            .distinct()
            .toList();

    /** One model's sums. */
    private static final class Sums {
        final TwoClassTally tally = new TwoClassTally(BINS);
        double right;
        double loss;

        void add(double[] probabilities, int label, int sign) {
            right += Probabilities.argmax(probabilities) == label ? sign : 0;
            loss += sign * Probabilities.logLoss(probabilities[label]);
        }
    }

    private static final class Block {
        final Sums learner = new Sums();
        final Sums live = new Sums();
        long labels;
        long positives;
    }

    private final Deque<Block> blocks = new ArrayDeque<>(List.of(new Block()));
    private final int positive;

    /** @param positive the positive one of two classes; -1 if there are more */
    RecentLabels(int positive) {
        this.positive = positive;
    }

    /** For a status line. It begins with a semicolon, unless it is empty. */
    public static String describe(Map<String, Number> figures) {
        String text = figures.isEmpty()
                ? ""
                : format(
                        "; on recent labels, what was live had accuracy %.3f and log loss %.3f, and the learner %.3f and %.3f",
                        figures, "liveAccuracy", "liveLogLoss", "accuracy", "logLoss");
        if (!figures.containsKey("positiveRate")) {
            return text;
        }
        return text
                + format(
                        "\non those %,d labels, what was live had meanProbability %.3g beside positiveRate %.3g, and logLoss %.4g beside baselineLogLoss %.4g",
                        figures, "labels", "liveMeanProbability", "positiveRate", "liveLogLoss", "baselineLogLoss")
                + (figures.containsKey("areaUnderROC")
                        ? format(
                                "; areaUnderROC %.3f, areaUnderPR %.3f", figures, "liveAreaUnderROC", "liveAreaUnderPR")
                        : "; they are all of one class, so the figures say little");
    }

    private static String format(String pattern, Map<String, Number> figures, String... names) {
        return String.format(
                Locale.ROOT, pattern, Stream.of(names).map(figures::get).toArray());
    }

    /** Two of the figures are of the labels alone. */
    private static String ofLive(String metric) {
        return metric.equals("positiveRate") || metric.equals("baselineLogLoss")
                ? metric
                : "live" + StringUtils.capitalize(metric);
    }

    void add(GatedLearner.Guesses guesses, int label) {
        Block block = current();
        block.labels++;
        block.positives += label == positive ? 1 : 0;
        block.learner.add(guesses.learner(), label, 1);
        block.live.add(guesses.live(), label, 1);
        if (positive >= 0) {
            block.learner.tally.add(label == positive, guesses.learner()[positive]);
            block.live.tally.add(label == positive, guesses.live()[positive]);
        }
    }

    /** The label's event may be older than these labels. It then stands for one of them, whose late label is still to come. */
    void correct(GatedLearner.Guesses guesses, int from, int to) {
        Block block = blocks.getLast();
        block.positives += to == positive ? 1 : -1;
        correct(block.learner, guesses.learner(), from, to);
        correct(block.live, guesses.live(), from, to);
    }

    /** The number of {@code labels},  and those of {@link #METRICS} that apply. Empty before the first label. */
    public Map<String, Number> figures() {
        long labels = blocks.stream().mapToLong(block -> block.labels).sum();
        Map<String, Number> figures = new LinkedHashMap<>();
        if (labels > 0) {
            figures.put("labels", labels);
            figures.putAll(figuresOf(block -> block.learner, labels));
            figuresOf(block -> block.live, labels).forEach((name, value) -> figures.put(ofLive(name), value));
        }
        return figures;
    }

    private Map<String, Double> figuresOf(Function<Block, Sums> model, long labels) {
        List<Sums> all = blocks.stream().map(model).toList();
        Map<String, Double> figures = new LinkedHashMap<>();
        figures.put(
                "accuracy",
                Doubles.constrainToRange(
                        all.stream().mapToDouble(sums -> sums.right).sum() / labels, 0, 1));
        figures.put("logLoss", all.stream().mapToDouble(sums -> sums.loss).sum() / labels);
        TwoClassTally tally = new TwoClassTally(BINS);
        all.forEach(sums -> tally.add(sums.tally));
        tally.metrics().forEach(figures::putIfAbsent);
        return figures;
    }

    private void correct(Sums sums, double[] probabilities, int from, int to) {
        sums.add(probabilities, from, -1);
        sums.add(probabilities, to, 1);
        if (positive >= 0) {
            sums.tally.remove(from == positive, probabilities[positive]);
            sums.tally.add(to == positive, probabilities[positive]);
        }
    }

    private Block current() {
        Block last = blocks.getLast();
        boolean enough = positive < 0 || Math.min(last.positives, last.labels - last.positives) >= LEAST_OF_A_CLASS;
        if (last.labels >= (enough ? LEAST_LABELS : MOST_LABELS)) {
            blocks.add(new Block());
            if (blocks.size() > BLOCKS + 1) {
                blocks.remove();
            }
        }
        return blocks.getLast();
    }
}
