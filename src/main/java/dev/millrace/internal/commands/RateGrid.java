package dev.millrace.internal.commands;

import com.google.common.collect.Lists;
import dev.millrace.internal.base.Origin;
import dev.millrace.internal.base.Progress;
import dev.millrace.internal.base.Reporter;
import dev.millrace.internal.insight.Candidate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Rates among which a backtest chooses, on the first share of its rows.
 *
 * @param values by {@code ID.PARAM}
 */
public record RateGrid(Map<String, List<Double>> values, double share, Origin.Given<String> metric) {
    public static final List<String> METRICS = List.of("logLoss", "accuracy", "areaUnderROC", "areaUnderPR");

    /** Best first. The measure gets rates by the names of their params. Of equals, the first in the grid wins. */
    List<Candidate> rank(Function<Map<String, Double>, Map<String, Double>> measure, Reporter reporter) {
        List<String> names = List.copyOf(values.keySet());
        List<List<Double>> all = Lists.cartesianProduct(List.copyOf(values.values()));
        List<Candidate> candidates = new ArrayList<>();
        for (List<Double> each : all) {
            reporter.progress(Progress.of("trying the rates " + (candidates.size() + 1) + " of " + all.size()));
            Map<String, Object> params = new LinkedHashMap<>();
            IntStream.range(0, names.size()).forEach(i -> params.put(names.get(i), each.get(i)));
            Double value = measure.apply(ratesOf(params)).get(metric.value());
            if (value == null) {
                throw metric.error(
                        "the rows to choose on have no " + metric.value() + ", which needs rows of just two classes");
            }
            candidates.add(new Candidate(metric.value(), value, params));
        }
        Comparator<Candidate> rising = Comparator.comparingDouble(Candidate::value);
        candidates.sort(metric.value().equals("logLoss") ? rising : rising.reversed());
        return candidates;
    }

    static Map<String, Double> ratesOf(Map<String, Object> params) {
        Map<String, Double> rates = new HashMap<>();
        params.forEach((address, value) -> rates.put(address.substring(address.indexOf('.') + 1), (Double) value));
        return rates;
    }
}
