package dev.millrace.internal.insight;

import com.google.common.primitives.Doubles;
import dev.millrace.internal.base.Text;
import dev.millrace.param.BoostingParams;
import dev.millrace.param.ClassWeights;
import dev.millrace.param.DecisionTreeParams;
import dev.millrace.param.HasClassWeight;
import dev.millrace.param.HasProbabilityCol;
import dev.millrace.param.HasWeightCol;
import dev.millrace.pipeline.Model;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the params that have kept a model from learning. It goes by their names, so it also serves a user's own model that has Spark's. */
record Restraints(Model<?> model, boolean classifies, LabelSample sample) {
    /** The params that hold a model back as they rise, and those that do so as they fall. */
    private static final List<String> RISING = List.of(
            "regParam",
            "l1",
            "l2",
            "beta",
            "smoothing",
            "tol",
            "minChildWeight",
            "minInfoGain",
            "minInstancesPerNode",
            "minWeightFractionPerNode",
            "validationTol");

    private static final List<String> FALLING =
            List.of("maxIter", "maxDepth", "maxBins", "stepSize", "alpha", "subsamplingRate");

    /** Below this mean, the rows' weights are small beside params that count in rows. */
    private static final double SMALL_WEIGHT = 0.1;

    private static final double COMMON_CLASS = 0.6;

    /** A sentence on a param with which no rows like these could have been learned; null if there is none. */
    @Nullable
    String certain() {
        for (String name : List.of("maxIter", "maxDepth")) {
            if (valueOf(name) == 0) {
                return "The cause is that " + name + " is 0";
            }
        }
        if (2 * valueOf("minInstancesPerNode") > rows()) {
            return "No tree can split, since minInstancesPerNode is " + show(valueOf("minInstancesPerNode"))
                    + ", and there are only " + Text.count(rows(), "row") + ". Lower minInstancesPerNode";
        }
        if (2 * valueOf("minChildWeight") > curvature() && !hasClassWeights()) {
            return "No tree can split, since minChildWeight asks for " + show(valueOf("minChildWeight"))
                    + " on each side, and all rows together have only " + show(curvature()) + ". "
                    + (hasSmallWeights()
                            ? "That is because " + describeWeights() + ". Scale them up, or lower minChildWeight"
                            : "Lower minChildWeight");
        }
        return null;
    }

    /** A clause on all that may have held it back; null if nothing stands out. */
    @Nullable
    String likely() {
        List<String> causes = new ArrayList<>();
        RISING.stream()
                .filter(name -> valueOf(name) > defaultOf(name))
                .forEach(name -> causes.add(name + " is too high, at " + show(valueOf(name))));
        FALLING.stream()
                .filter(name -> valueOf(name) < defaultOf(name))
                .forEach(name -> causes.add(name + " is too low, at " + show(valueOf(name))));
        if (hasSmallWeights()) {
            Stream.of("minChildWeight", "smoothing", "beta")
                    .filter(model::hasParam)
                    .forEach(name -> causes.add(describeWeights() + ", which is little beside " + name));
        }
        // Spark's trees undo a split whose sides predict the same class, and the hinge loss ignores a rare class.
        boolean followsMajority = model instanceof HasClassWeight
                && (!(model instanceof HasProbabilityCol)
                        || (model instanceof DecisionTreeParams && !(model instanceof BoostingParams)));
        if (followsMajority && !hasClassWeights() && Doubles.max(sample.weightByClass()) > COMMON_CLASS * weight()) {
            causes.add("one class outweighs the others everywhere, which classWeight: balanced would mend");
        }
        return causes.isEmpty() ? null : String.join(", or that ", causes);
    }

    /** That of the loss as boosting starts, summed over the rows; of the class that has most. */
    private double curvature() {
        double[] byClass = sample.weightByClass();
        double total = weight();
        if (!classifies) {
            return total;
        }
        return Arrays.stream(byClass)
                .map(own -> (byClass.length > 2 ? 2 : 1) * own * (1 - own / total))
                .max()
                .orElse(0);
    }

    private boolean hasClassWeights() {
        return model instanceof HasClassWeight<?> weighted
                && !weighted.getClassWeight().equals(ClassWeights.NONE);
    }

    private boolean hasSmallWeights() {
        return weight() < SMALL_WEIGHT * rows();
    }

    private String describeWeights() {
        return "the weights in column " + Text.show(((HasWeightCol<?>) model).getWeightCol())
                + " (weightCol) add up to " + show(weight()) + " for " + Text.count(rows(), "row");
    }

    private long rows() {
        return Arrays.stream(sample.rowsByClass()).sum();
    }

    private double weight() {
        return Arrays.stream(sample.weightByClass()).sum();
    }

    /** NaN, which fails every comparison, unless the model has such a number. */
    private double valueOf(String name) {
        return model.hasParam(name) && model.get(model.getParam(name)).orElse(null) instanceof Number number
                ? number.doubleValue()
                : defaultOf(name);
    }

    private double defaultOf(String name) {
        return model.hasParam(name) && model.getDefault(model.getParam(name)).orElse(null) instanceof Number number
                ? number.doubleValue()
                : Double.NaN;
    }

    private static String show(double value) {
        return Double.isFinite(value)
                ? BigDecimal.valueOf(value)
                        .round(new MathContext(6))
                        .stripTrailingZeros()
                        .toPlainString()
                : Double.toString(value);
    }
}
