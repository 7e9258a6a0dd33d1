package dev.millrace.internal.algorithms.statistics;

import com.google.common.primitives.Doubles;
import com.google.common.primitives.Ints;
import java.util.Arrays;
import java.util.Comparator;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Tells whether a single column of a sample all but settles the label. Its rules are too simple to learn rows by heart, so a column of ids does not pass.
 * For classes, a rule's errors are set against those of always guessing the commonest class, so a rare class is judged as strictly as any.
 */
public final class Giveaway {
    /** How a column settles the label. */
    public enum Rule {
        /** The class follows from whether it has a value. */
        PRESENCE,
        /** Each of its common values has one class, and so have all the others together. */
        VALUE,
        /** Each class has a range of its values. */
        RANGE,
        /** The label, a number, only rises with it, or only falls. */
        ORDER
    }

    /** Real leaks have a few faulty rows. */
    private static final double MOST_ERRORS = 0.02;

    /** With fewer rows, or fewer outside the commonest class, an honest column may settle the label by luck. */
    private static final int FEWEST_ROWS = 50;

    private static final int FEWEST_OTHER_ROWS = 5;
    private static final int FEWEST_ROWS_OF_VALUE = 3;
    private static final int MOST_VALUES = 50;
    private static final int MOST_RANGES = 32;

    /** A column with fewer steps than this, such as a strong flag, leaves much of a number open. */
    private static final int FEWEST_STEPS = 20;

    private final Ranks labels;
    private final double[] standsFor;
    private final boolean classes;
    private final boolean enoughRows;

    /** The rows that a rule must get right. */
    private final double needed;

    /**
     * The rows must be in the order of their labels.
     *
     * @param standsFor for each row of the sample, how many rows of the input it stands for
     */
    public Giveaway(Ranks labels, double[] standsFor, boolean classes) {
        this.labels = labels;
        this.standsFor = standsFor;
        this.classes = classes;
        enoughRows =
                standsFor.length >= FEWEST_ROWS && standsFor.length - Ints.max(labels.counts()) >= FEWEST_OTHER_ROWS;
        double all = Arrays.stream(standsFor).sum();
        needed = all - MOST_ERRORS * (all - rightByGroup(row -> 0, 1));
    }

    /** Null if the column does not settle the label. Values that are not {@code ordered} only stand for categories. */
    public @Nullable Rule ruleOf(Ranks column, boolean ordered) {
        if (!enoughRows) {
            return null;
        } else if (!classes) {
            return ordered && (keepsOrder(column, 1) || keepsOrder(column, -1)) ? Rule.ORDER : null;
        } else if (rightByGroup(row -> column.codes()[row] == column.distinct() ? 1 : 0, 2) >= needed) {
            return Rule.PRESENCE;
        } else if (rightByValue(column) >= needed) {
            return Rule.VALUE;
        }
        return ordered && labels.distinct() <= MOST_RANGES && rightByRange(column) >= needed ? Rule.RANGE : null;
    }

    /** The same for one of a vector's many elements, such as a pixel. Of those, only one with a value for each class counts as a code. */
    public @Nullable Rule ruleOfElement(Ranks element) {
        return classes && element.distinct() > labels.distinct() ? null : ruleOf(element, true);
    }

    /** The rows that are right if each group gets its commonest class. */
    private double rightByGroup(IntUnaryOperator groupOfRow, int groups) {
        int[] current = new int[groups];
        double[] ofCurrent = new double[groups];
        double[] best = new double[groups];
        for (int row = 0; row < standsFor.length; row++) {
            int group = groupOfRow.applyAsInt(row);
            ofCurrent[group] = standsFor[row] + (current[group] == labels.codes()[row] ? ofCurrent[group] : 0);
            current[group] = labels.codes()[row];
            best[group] = Math.max(best[group], ofCurrent[group]);
        }
        return Arrays.stream(best).sum();
    }

    private double rightByValue(Ranks column) {
        int[] counts = column.counts();
        int[] ascending = counts.clone();
        Arrays.sort(ascending);
        int firstLeftOut = ascending.length - 1 - Math.max(MOST_VALUES, 2 * labels.distinct());
        int fewest = Math.max(FEWEST_ROWS_OF_VALUE, firstLeftOut < 0 ? 0 : ascending[firstLeftOut] + 1);
        return rightByGroup(
                row -> counts[column.codes()[row]] >= fewest ? column.codes()[row] : counts.length, counts.length + 1);
    }

    /** The most rows that are right if the classes, in the order of their mean ranks, each get one range. */
    private double rightByRange(Ranks column) {
        int count = labels.distinct();
        double[] meanRanks = new double[count];
        double[] table = new double[column.counts().length * count];
        for (int row = 0; row < standsFor.length; row++) {
            int k = labels.codes()[row];
            meanRanks[k] += (double) column.codes()[row] / labels.counts()[k];
            table[column.codes()[row] * count + k] += standsFor[row];
        }
        int[] order = IntStream.range(0, count)
                .boxed()
                .sorted(Comparator.comparingDouble(k -> meanRanks[k]))
                .mapToInt(k -> k)
                .toArray();
        // For each place in the order, the most that is right of the values so far, if the last of them has that class.
        double[] right = new double[count];
        for (int code = 0; code < column.distinct(); code++) {
            double before = 0;
            for (int place = 0; place < count; place++) {
                before = Math.max(before, right[place]);
                right[place] = before + table[code * count + order[place]];
            }
        }
        return Doubles.max(right) + Doubles.max(Arrays.copyOfRange(table, table.length - count, table.length));
    }

    /** Whether the label moves in one direction from each value to the next. Any noise breaks that between near neighbours. */
    private boolean keepsOrder(Ranks column, int direction) {
        int[] lowest = new int[column.counts().length];
        int[] highest = new int[lowest.length];
        Arrays.fill(lowest, Integer.MAX_VALUE);
        Arrays.fill(highest, Integer.MIN_VALUE);
        for (int row = 0; row < standsFor.length; row++) {
            int code = column.codes()[row];
            lowest[code] = Math.min(lowest[code], direction * labels.codes()[row]);
            highest[code] = Math.max(highest[code], direction * labels.codes()[row]);
        }
        int steps = 0;
        int breaks = 0;
        for (int code = 1; code < column.distinct(); code++) {
            steps += highest[code - 1] < lowest[code] ? 1 : 0;
            breaks += highest[code - 1] > lowest[code] ? 1 : 0;
        }
        return 2 * column.missing() <= standsFor.length
                && steps >= Math.min(FEWEST_STEPS, labels.distinct() - 1)
                && breaks <= 2 * MOST_ERRORS * steps;
    }
}
