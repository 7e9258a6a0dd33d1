package dev.millrace.internal.catalog;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import dev.millrace.MillraceException;
import dev.millrace.classification.LogisticRegressionModel;
import dev.millrace.classification.OnlineLogisticRegression;
import dev.millrace.classification.OnlineLogisticRegressionModel;
import dev.millrace.internal.algorithms.columns.ExampleColumns;
import dev.millrace.internal.algorithms.columns.Probabilities;
import dev.millrace.internal.algorithms.online.FtrlState;
import dev.millrace.internal.base.Reflection;
import dev.millrace.param.HasPredictionCol;
import dev.millrace.param.Param;
import dev.millrace.pipeline.PipelineModel;
import dev.millrace.pipeline.PipelineStage;
import dev.millrace.pipeline.Transformer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/** A fitted pipeline whose model can go on learning. The optimiser's state is no API, so it is reached by reflection. */
public final class LearnablePipeline {
    /** The params that can change without training. */
    public static final List<String> RATES = List.of("alpha", "beta", "l1", "l2");

    private final String id;
    private final List<Transformer<?>> stages = new ArrayList<>();
    private final int position;
    private final OnlineLogisticRegressionModel model;

    /** Fails unless its last model is a logistic regression, online or not. The rates override the model's own. */
    public LearnablePipeline(PipelineModel pipeline, Map<String, Double> rates) {
        id = pipeline.id();
        Stages.within(pipeline).forEach(stage -> stages.add((Transformer<?>) stage));
        position = Lists.transform(stages, HasPredictionCol.class::isInstance).lastIndexOf(true);
        Object last = position < 0 ? "none" : stages.get(position);
        if (!(last instanceof LogisticRegressionModel || last instanceof OnlineLogisticRegressionModel)) {
            throw new MillraceException(
                    "only a LogisticRegression or an OnlineLogisticRegression can go on learning, but its model is "
                            + last);
        }
        model = (OnlineLogisticRegressionModel) call("goingOnFrom", null, last, rates);
    }

    /** Those that are set on a pipeline's {@code OnlineLogisticRegression}, by the names of its params. */
    public static Map<String, Double> ratesIn(PipelineStage<?> pipeline) {
        Map<String, Double> rates = new HashMap<>();
        for (OnlineLogisticRegression stage : onlineIn(pipeline)) {
            RATES.forEach(name -> stage.get(stage.getParam(name)).ifPresent(value -> rates.put(name, (Double) value)));
        }
        return rates;
    }

    /** The rates of a pipeline's {@code OnlineLogisticRegression}, by {@code ID.PARAM}. */
    public static Map<String, Param<?>> rateParamsIn(PipelineStage<?> pipeline) {
        Map<String, Param<?>> params = new LinkedHashMap<>();
        for (OnlineLogisticRegression stage : onlineIn(pipeline)) {
            RATES.forEach(name -> params.put(stage.id() + "." + name, stage.getParam(name)));
        }
        return params;
    }

    public FtrlState state() {
        return (FtrlState) call("state", model);
    }

    public ExampleColumns columns() {
        return ExampleColumns.of(model);
    }

    /** From probabilities to a class, by any thresholds. */
    public ToIntFunction<double[]> decision() {
        double[] thresholds = model.isSet(model.thresholds()) ? model.getThresholds() : null;
        return thresholds == null
                ? Probabilities::argmax
                : probabilities -> Probabilities.argmax(probabilities, thresholds);
    }

    /** The pipeline with a model that has this state. */
    public PipelineModel with(FtrlState state) {
        Transformer<?>[] next = stages.toArray(Transformer<?>[]::new);
        next[position] = (Transformer<?>) call("withState", model, state);
        return PipelineModel.of(next).setId(id);
    }

    private static Iterable<OnlineLogisticRegression> onlineIn(PipelineStage<?> pipeline) {
        return Iterables.filter(Stages.within(pipeline), OnlineLogisticRegression.class);
    }

    private static Object call(String name, @Nullable Object target, Object... arguments) {
        return Reflection.call(
                Arrays.stream(OnlineLogisticRegressionModel.class.getDeclaredMethods())
                        .filter(method -> method.getName().equals(name))
                        .findFirst()
                        .orElseThrow(),
                target,
                arguments);
    }
}
