package dev.millrace.pipeline;

import dev.millrace.MillraceException;
import dev.millrace.param.Param;
import dev.millrace.param.ParamMap;
import dev.millrace.param.ParamType;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.flink.annotation.Internal;

/** Not API as a type: the outcome of a search. It transforms as its best model does. */
@Internal
public abstract class SearchModel<S extends SearchModel<S>> extends CompositeModel<S> implements SearchParams<S> {
    /** The metric of each candidate in each fold. */
    public record Scores(double[][] metrics, boolean largerIsBetter) {
        public double[] means() {
            return Arrays.stream(metrics)
                    .mapToDouble(folds -> Arrays.stream(folds).sum() / folds.length)
                    .toArray();
        }

        /** The candidates' indices, best first. The earlier wins a tie, and NaN comes last. */
        public List<Integer> ranking() {
            double[] means = means();
            return IntStream.range(0, means.length)
                    .boxed()
                    .sorted(Comparator.comparingDouble(i -> largerIsBetter ? -means[i] : means[i]))
                    .toList();
        }
    }

    private final Scores scores;

    protected SearchModel(Scores scores, List<Transformer<?>> best) {
        super(scores, best);
        this.scores = scores;
    }

    @Internal
    public final Scores scores() {
        return scores;
    }

    /** A param, so that they are copied and saved with the model. */
    @Internal
    public final Param<List<List<Model<?>>>> keptModels() {
        ParamType<Model<?>> model = ParamType.of("a model", each -> each, tree -> (Model<?>) tree);
        return Param.of(
                this,
                "subModels",
                ParamType.listOf(ParamType.listOf(model)),
                "the models of each fold, under collectSubModels");
    }

    /** Returns the best candidate, fitted on all rows. */
    public final Model<?> bestModel() {
        return (Model<?>) parts().get(0);
    }

    /**
     * Returns the position of the best candidate among {@code estimatorParamMaps}. The earlier candidate wins a tie.
     */
    public final int bestIndex() {
        return scores.ranking().get(0);
    }

    /** Returns a copy of the best candidate's entry in {@code estimatorParamMaps}. */
    public final ParamMap bestParams() {
        return getEstimatorParamMaps().get(bestIndex()).copy();
    }

    protected final List<List<Model<?>>> modelsByFold() {
        return get(keptModels())
                .orElseThrow(
                        () -> new MillraceException(this + " has no sub-models; set collectSubModels before fitting"));
    }

    /** The name of what an evaluator measures. */
    @Internal
    public static String metricOf(Evaluator<?> evaluator) {
        return evaluator.hasParam("metricName")
                ? evaluator.getOrDefault(evaluator.getParam("metricName")).toString()
                : evaluator.id();
    }
}
