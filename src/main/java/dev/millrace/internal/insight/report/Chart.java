package dev.millrace.internal.insight.report;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A line chart in SVG. Each point is an x and a y. */
final class Chart {
    private static final double TOP = 20;
    private static final double HEIGHT = 190;
    private static final double WHOLE_WIDTH = 360;
    private static final double CHARACTER_WIDTH = 6.5;
    private static final int MOST_DOTS = 16;

    private final Axis across;
    private final Axis up;
    private final double left;
    private final double width;
    private final List<Html> parts = new ArrayList<>();

    Chart(Axis across, Axis up) {
        this.across = across;
        this.up = up;
        left = 26 + CHARACTER_WIDTH * Math.max(up.longestLabel(), across.longestLabel() / 2.0);
        width = WHOLE_WIDTH - left - 4 - CHARACTER_WIDTH * across.longestLabel() / 2;
        for (Axis.Tick tick : up.ticks()) {
            double y = y(tick.value());
            parts.add(Html.tag(Html.format("path class=grid d='M%.1f %.1f h%.1f'", left, y, width)));
            parts.add(Html.tag(Html.format("text x=%.1f y=%.1f text-anchor=end", left - 6, y + 4), tick.label()));
        }
        for (Axis.Tick tick : across.ticks()) {
            double x = x(tick.value());
            parts.add(Html.tag(Html.format("path class=grid d='M%.1f %.1f v%.1f'", x, TOP, HEIGHT)));
            parts.add(
                    Html.tag(Html.format("text x=%.1f y=%.1f text-anchor=middle", x, TOP + HEIGHT + 16), tick.label()));
        }
    }

    /** Values by their index. */
    static Html series(String across, String up, double[] values) {
        return new Chart(Axis.counting(across, values.length - 1), Axis.linear(up, values))
                .line(IntStream.range(0, values.length)
                        .mapToObj(i -> new double[] {i, values[i]})
                        .toList())
                .html();
    }

    /** A dashed line across the chart, between two heights. */
    Chart guide(double from, double to) {
        parts.add(Html.tag(
                Html.format("path class=guide d='M%.1f %.1f L%.1f %.1f'", left, y(from), left + width, y(to))));
        return this;
    }

    Chart diagonal() {
        return guide(up.low(), up.high());
    }

    Chart line(List<double[]> points) {
        parts.add(Html.tag("g class=first", marks(points)));
        return this;
    }

    /** A second line, in a colour of its own, with its name above the chart. */
    Chart beside(String name, List<double[]> points) {
        Html legend = Html.tag(Html.format("text x=%.1f y=12 text-anchor=end", left + width), name);
        parts.add(points.isEmpty() ? Html.NOTHING : Html.tag("g class=second", marks(points), legend));
        return this;
    }

    Html html() {
        return Html.tag(
                "svg viewBox='0 0 360 250' role=img",
                Html.tag("title", up.title() + " by " + across.title()),
                parts,
                Html.tag(
                        Html.format("text x=%.1f y=%.1f text-anchor=middle", left + width / 2, TOP + HEIGHT + 34),
                        across.title()),
                Html.tag(
                        Html.format(
                                "text transform='translate(11 %.1f) rotate(-90)' text-anchor=middle", TOP + HEIGHT / 2),
                        up.title()));
    }

    /** A few points also get dots. That of a point beyond an axis is hollow. */
    private List<Html> marks(List<double[]> points) {
        List<double[]> finite =
                points.stream().filter(point -> Double.isFinite(point[1])).toList();
        String path = finite.stream().map(this::place).distinct().collect(Collectors.joining(" "));
        List<Html> marks = new ArrayList<>(List.of(Html.tag("polyline points='" + path + "'")));
        if (finite.size() <= MOST_DOTS) {
            for (double[] point : finite) {
                String kind = across.covers(point[0]) && up.covers(point[1]) ? "" : " class=beyond";
                marks.add(Html.tag("circle" + kind + " r=3 transform='translate(" + place(point) + ")'"));
            }
        }
        return marks;
    }

    private String place(double[] point) {
        return Html.format("%.1f,%.1f", x(point[0]), y(point[1]));
    }

    private double x(double value) {
        return left + width * across.place(value);
    }

    private double y(double value) {
        return TOP + HEIGHT * (1 - up.place(value));
    }
}
