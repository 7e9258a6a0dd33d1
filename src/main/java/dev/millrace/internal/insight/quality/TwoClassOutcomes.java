package dev.millrace.internal.insight.quality;

import com.google.common.primitives.Floats;
import dev.millrace.internal.algorithms.metrics.TwoClassTally;
import dev.millrace.internal.base.Text;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The predictions of a model of two classes whose labels have come. The classes go by name, since versions may order them differently. */
public final class TwoClassOutcomes {
    /** Each period of the quality log has this many at most. */
    private static final int BINS = 64;

    /**
     * The quality log holds these components by name. The lists have an element for each bin of a {@link TwoClassTally}, and are empty if the model gives
     * no probabilities.
     */
    record Saved(
            String positiveClass,
            String negativeClass,
            long positives,
            long negatives,
            long unknown,
            double loss,
            int doublings,
            int[] bins,
            long[] binPositives,
            long[] binNegatives,
            float[] binProbabilities) {}

    private final String positiveClass;
    private final String negativeClass;
    private final TwoClassTally tally = new TwoClassTally(BINS);
    private long positives;
    private long negatives;
    private long unknown;

    public TwoClassOutcomes(String positiveClass, String negativeClass) {
        this.positiveClass = positiveClass;
        this.negativeClass = negativeClass;
    }

    static TwoClassOutcomes of(Saved saved) {
        TwoClassOutcomes outcomes = new TwoClassOutcomes(saved.positiveClass(), saved.negativeClass());
        outcomes.positives = saved.positives();
        outcomes.negatives = saved.negatives();
        outcomes.unknown = saved.unknown();
        double[][] bins = IntStream.range(0, saved.bins().length)
                .mapToObj(i -> new double[] {
                    saved.bins()[i],
                    (double) saved.binPositives()[i],
                    (double) saved.binNegatives()[i],
                    saved.binProbabilities()[i]
                })
                .toArray(double[][]::new);
        outcomes.tally.add(TwoClassTally.of(new TwoClassTally.Saved(BINS, saved.doublings(), saved.loss(), bins)));
        return outcomes;
    }

    Saved save() {
        TwoClassTally.Saved saved = tally.save();
        double[][] bins = saved.bins();
        return new Saved(
                positiveClass,
                negativeClass,
                positives,
                negatives,
                unknown,
                saved.loss(),
                saved.doublings(),
                Arrays.stream(bins).mapToInt(bin -> (int) bin[0]).toArray(),
                Arrays.stream(bins).mapToLong(bin -> (long) bin[1]).toArray(),
                Arrays.stream(bins).mapToLong(bin -> (long) bin[2]).toArray(),
                Floats.toArray(Arrays.stream(bins).map(bin -> bin[3]).toList()));
    }

    /** The probability is that of the positive class; NaN if the model gives none. */
    public void add(boolean positive, double probability) {
        positives += positive ? 1 : 0;
        negatives += positive ? 0 : 1;
        if (probability >= 0) {
            tally.add(positive, probability);
        }
    }

    /** Takes back what {@link #add} has added. */
    public void remove(boolean positive, double probability) {
        positives = Math.max(0, positives - (positive ? 1 : 0));
        negatives = Math.max(0, negatives - (positive ? 0 : 1));
        if (probability >= 0) {
            tally.remove(positive, probability);
        }
    }

    /** A label that is neither class. It is in no figure. */
    public void addUnknown() {
        unknown++;
    }

    /** Whichever is the positive one. */
    boolean hasClasses(String one, String other) {
        List<String> classes = List.of(positiveClass, negativeClass);
        return classes.contains(one) && classes.contains(other);
    }

    /** The other's classes are the same two, in either order. */
    TwoClassOutcomes add(TwoClassOutcomes other) {
        boolean same = positiveClass.equals(other.positiveClass);
        positives += same ? other.positives : other.negatives;
        negatives += same ? other.negatives : other.positives;
        unknown += other.unknown;
        tally.add(same ? other.tally : other.tally.swapped());
        return this;
    }

    /** The same outcomes with this class as the positive one, if it is one of the two. */
    public TwoClassOutcomes about(@Nullable String name) {
        return name != null && Text.indexIn(List.of(positiveClass, negativeClass), name) == 1
                ? new TwoClassOutcomes(negativeClass, positiveClass).add(this)
                : this;
    }

    public String positiveClass() {
        return positiveClass;
    }

    String negativeClass() {
        return negativeClass;
    }

    /** Those that are one of the two classes. */
    public long labels() {
        return positives + negatives;
    }

    public long positives() {
        return positives;
    }

    long unknown() {
        return unknown;
    }

    public TwoClassTally tally() {
        return tally;
    }

    /** Those of {@link TwoClassTally#METRICS} that apply. */
    public Map<String, Double> metrics() {
        Map<String, Double> metrics = tally.metrics();
        return metrics.isEmpty() && labels() > 0 ? Map.of("positiveRate", (double) positives / labels()) : metrics;
    }

    /** Why the figures say little, in words; null if both classes have come. */
    public @Nullable String caveat() {
        if ((positives == 0) == (negatives == 0)) {
            return null;
        }
        return "no label was " + Text.show(positives == 0 ? positiveClass : negativeClass)
                + ", so these figures say little";
    }

    public String describe() {
        return Text.show(positiveClass) + " in " + String.format(Locale.ROOT, "%,d", positives) + " of "
                + Text.count(labels(), "label") + ": " + Figures.list(metrics());
    }
}
