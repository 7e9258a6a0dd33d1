package dev.millrace.tuning;

import com.google.common.collect.Lists;
import com.google.common.primitives.Doubles;
import com.google.common.primitives.Ints;
import dev.millrace.MillraceException;
import dev.millrace.param.Param;
import dev.millrace.param.ParamMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Builds the candidates of a search: every combination of some params' values, across any number of stages.
 *
 * <pre>{@code
 * HashingTF hashing = new HashingTF();
 * LogisticRegression lr = new LogisticRegression();
 * List<ParamMap> sixCandidates = new ParamGridBuilder()
 *         .addGrid(hashing.numFeatures(), 10, 100, 1000)
 *         .addGrid(lr.regParam(), 0.1, 0.01)
 *         .build();
 * }</pre>
 */
public final class ParamGridBuilder {
    private final Map<Param<?>, List<ParamMap>> axes = new LinkedHashMap<>();
    private ParamMap base = new ParamMap();

    public ParamGridBuilder() {}

    /**
     * Sets the values to try for a param, in place of any earlier values of that param, and returns this builder.
     *
     * @throws MillraceException if there is no value, or the param does not allow a value
     */
    public <T> ParamGridBuilder addGrid(Param<T> param, List<T> values) {
        if (values.isEmpty()) {
            throw new MillraceException("the grid has no values for " + param);
        }
        axes.put(param, values.stream().map(value -> ParamMap.of(param, value)).toList());
        return this;
    }

    /**
     * Sets the numbers to try for a param, and returns this builder.
     *
     * @throws MillraceException if there is no value, or the param does not allow a value
     */
    public ParamGridBuilder addGrid(Param<Double> param, double... values) {
        return addGrid(param, Doubles.asList(values));
    }

    /**
     * Sets the whole numbers to try for a param, and returns this builder.
     *
     * @throws MillraceException if there is no value, or the param does not allow a value
     */
    public ParamGridBuilder addGrid(Param<Integer> param, int... values) {
        return addGrid(param, Ints.asList(values));
    }

    /**
     * Sets the texts to try for a param, and returns this builder.
     *
     * @throws MillraceException if there is no value, or the param does not allow a value
     */
    public ParamGridBuilder addGrid(Param<String> param, String... values) {
        return addGrid(param, List.of(values));
    }

    /**
     * Tries true and then false for a param, and returns this builder.
     *
     * @throws MillraceException if the param does not allow both values
     */
    public ParamGridBuilder addGrid(Param<Boolean> param) {
        return addGrid(param, List.of(true, false));
    }

    /** Adds values that every candidate has, unless the grid varies the same param. Returns this builder. */
    public ParamGridBuilder baseOn(ParamMap fixed) {
        base = base.combine(fixed);
        return this;
    }

    /**
     * Returns a new map for each combination of values. The param that was added first changes slowest. An empty grid
     * gives one candidate.
     */
    public List<ParamMap> build() {
        return Lists.cartesianProduct(List.copyOf(axes.values())).stream()
                .map(choice -> choice.stream().reduce(base.copy(), ParamMap::combine))
                .toList();
    }
}
