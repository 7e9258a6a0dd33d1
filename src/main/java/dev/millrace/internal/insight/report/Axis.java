package dev.millrace.internal.insight.report;

import com.google.common.primitives.Doubles;
import com.google.common.primitives.Ints;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** An axis of a chart, from its first tick to its last. The labels of the ticks differ, and fit side by side. */
record Axis(String title, List<Tick> ticks, DoubleUnaryOperator scale) {
    private static final int MOST_STEPS = 5;
    /** The characters that fit along a chart. */
    private static final int ROOM = 42;
    /** Values that differ by less than this share of their size are drawn as equal. */
    private static final double LEAST_SPREAD = 1e-6;
    /** A scale of log-odds ends this many powers of ten from 0 and from 1. */
    private static final int MOST_POWERS = 9;

    record Tick(double value, String label) {}

    static Axis unit(String title) {
        return linear(title, 0, 1);
    }

    /** Covers the finite values. It takes in 0, unless that would squeeze them into half of its length. */
    static Axis linear(String title, double... values) {
        return linear(title, values, 0);
    }

    /** From 0, with ticks at whole numbers. */
    static Axis counting(String title, double highest) {
        return linear(title, new double[] {0, highest}, 1);
    }

    private static Axis linear(String title, double[] values, double leastStep) {
        double low = Arrays.stream(values).filter(Double::isFinite).min().orElse(0);
        double high = Arrays.stream(values).filter(Double::isFinite).max().orElse(0);
        double size = Math.max(-low, high);
        if (size < Double.MIN_NORMAL) {
            low = 0;
            high = 1;
        } else if (high - low > size / 2 || high - low < size * LEAST_SPREAD) {
            low = Math.min(0, low);
            high = Math.max(0, high);
        }
        BigDecimal from = BigDecimal.valueOf(low);
        BigDecimal to = BigDecimal.valueOf(high);
        BigDecimal spread = to.subtract(from);
        for (int power = spread.precision() - spread.scale() - 2; ; power++) {
            for (int digit : new int[] {1, 2, 5}) {
                BigDecimal step = BigDecimal.valueOf(digit).scaleByPowerOfTen(power);
                long first = from.divide(step, 0, RoundingMode.FLOOR).longValueExact();
                long last = to.divide(step, 0, RoundingMode.CEILING).longValueExact();
                if (last - first <= MOST_STEPS && step.doubleValue() >= leastStep) {
                    Axis axis = new Axis(title, multiples(step, first, last), value -> value);
                    if (last - first <= 2 || (last - first + 1) * (axis.longestLabel() + 1) <= ROOM) {
                        return axis;
                    }
                }
            }
        }
    }

    private static List<Tick> multiples(BigDecimal step, long first, long last) {
        List<BigDecimal> values = LongStream.rangeClosed(first, last)
                .mapToObj(times -> step.multiply(BigDecimal.valueOf(times)))
                .toList();
        int plain = longest(values.stream().map(BigDecimal::toPlainString));
        boolean shorter = plain > 7 && longest(values.stream().map(Axis::scientific)) < plain;
        return values.stream()
                .map(value -> {
                    String text = shorter ? scientific(value) : value.toPlainString();
                    double place = Doubles.constrainToRange(value.doubleValue(), -Double.MAX_VALUE, Double.MAX_VALUE);
                    return new Tick(place, value.signum() == 0 ? "0" : text);
                })
                .toList();
    }

    /** For shares from the given one up to 1, by powers of ten. */
    static Axis logarithmic(String title, double lowest) {
        int powers = Math.max(1, (int) Math.ceil(-Math.log10(lowest)));
        List<Tick> ticks = IntStream.rangeClosed(-powers, 0)
                .mapToObj(power -> new Tick(Math.pow(10, power), powerOfTen(power)))
                .toList();
        return new Axis(title, ticks, Math::log).thinned();
    }

    /** For probabilities, by their log-odds, if they span several powers of ten near 0 or 1. Otherwise it is linear. */
    static Axis ofProbabilities(String title, double... values) {
        double[] inner = Arrays.stream(values)
                .filter(value -> value > 0 && value < 1)
                .sorted()
                .toArray();
        if (inner.length == 0 || logOdds(inner[inner.length - 1]) - logOdds(inner[0]) < Math.log(20)) {
            return linear(title, values);
        }
        List<Tick> all = IntStream.rangeClosed(-MOST_POWERS, MOST_POWERS)
                .mapToObj(Axis::probabilityTick)
                .toList();
        int first = (int) all.stream().filter(tick -> tick.value() <= inner[0]).count() - 1;
        int last = (int) all.stream()
                .filter(tick -> tick.value() < inner[inner.length - 1])
                .count();
        List<Tick> ticks = all.subList(
                Ints.constrainToRange(first, 0, all.size() - 2), Ints.constrainToRange(last + 1, 2, all.size()));
        return new Axis(title, ticks, Axis::logOdds).thinned();
    }

    /** 0.01 for -2, 0.5 for 0, and 0.99 for 2. */
    private static Tick probabilityTick(int power) {
        if (power <= 0) {
            return power == 0 ? new Tick(0.5, "0.5") : new Tick(Math.pow(10, power), powerOfTen(power));
        }
        return new Tick(1 - Math.pow(10, -power), power <= 5 ? "0." + "9".repeat(power) : "1-" + powerOfTen(-power));
    }

    /** Keeps the ends, and between them the ticks that have room. */
    private Axis thinned() {
        Tick last = ticks.get(ticks.size() - 1);
        List<Tick> kept = new ArrayList<>(ticks.subList(0, 1));
        for (Tick tick : ticks.subList(1, ticks.size() - 1)) {
            if (haveRoom(kept.get(kept.size() - 1), tick) && haveRoom(tick, last)) {
                kept.add(tick);
            }
        }
        kept.add(last);
        return new Axis(title, kept, scale);
    }

    private boolean haveRoom(Tick left, Tick right) {
        double characters = Math.max(4, (left.label().length() + right.label().length()) / 2.0 + 1);
        return ROOM * (place(right.value()) - place(left.value())) >= characters;
    }

    Axis titled(String other) {
        return new Axis(other, ticks, scale);
    }

    double low() {
        return ticks.get(0).value();
    }

    double high() {
        return ticks.get(ticks.size() - 1).value();
    }

    boolean covers(double value) {
        return value >= low() && value <= high();
    }

    /** From 0 to 1. A value beyond the axis is at its end. */
    double place(double value) {
        // Halves, since a difference of large values may overflow.
        double start = scale.applyAsDouble(low()) / 2;
        return (scale.applyAsDouble(Doubles.constrainToRange(value, low(), high())) / 2 - start)
                / (scale.applyAsDouble(high()) / 2 - start);
    }

    int longestLabel() {
        return longest(ticks.stream().map(Tick::label));
    }

    private static int longest(Stream<String> labels) {
        return labels.mapToInt(String::length).max().orElse(0);
    }

    private static double logOdds(double probability) {
        return Math.log(probability / (1 - probability));
    }

    private static String powerOfTen(int power) {
        BigDecimal value = BigDecimal.ONE.scaleByPowerOfTen(power);
        return power < -4 ? scientific(value) : value.toPlainString();
    }

    private static String scientific(BigDecimal value) {
        int power = value.precision() - value.scale() - 1;
        return value.scaleByPowerOfTen(-power).stripTrailingZeros().toPlainString() + "e" + power;
    }
}
