package dev.millrace.internal.learning;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import dev.millrace.MillraceException;
import dev.millrace.internal.algorithms.columns.ExampleColumns;
import dev.millrace.internal.algorithms.columns.Probabilities;
import dev.millrace.internal.catalog.Stages;
import dev.millrace.internal.learning.model.FtrlState;
import dev.millrace.internal.learning.model.Learnable;
import dev.millrace.param.HasPredictionCol;
import dev.millrace.param.HasThresholds;
import dev.millrace.param.Param;
import dev.millrace.pipeline.PipelineModel;
import dev.millrace.pipeline.PipelineStage;
import dev.millrace.pipeline.Transformer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToIntFunction;

/** A fitted pipeline whose model can go on learning.  */
public final class LearnablePipeline {

    private final String id;
    private final List<Transformer<?>> stages = new ArrayList<>();
    private final int position;
    private final Learnable.Online model;

    /** Fails unless its last model is {@link Learnable}. The rates override the model's own. */
    public LearnablePipeline(PipelineModel pipeline, Map<String, Double> rates) {
        id = pipeline.id();
        Stages.within(pipeline).forEach(stage -> stages.add((Transformer<?>) stage));
        position = Lists.transform(stages, HasPredictionCol.class::isInstance).lastIndexOf(true);
        Object last = position < 0 ? "none" : stages.get(position);
        if (!(last instanceof Learnable learnable)) {
            throw new MillraceException(
                    "only a LogisticRegression or an OnlineLogisticRegression can go on learning, but its model is "
                            + last);
        }
        model = learnable.goingOn(rates);
    }

    /** Those that are set on a pipeline's {@code OnlineLogisticRegression}, by the names of its params. */
    public static Map<String, Double> ratesIn(PipelineStage<?> pipeline) {
        Map<String, Double> rates = new HashMap<>();
        for (PipelineStage<?> stage : onlineIn(pipeline)) {
            Learnable.RATES.forEach(
                    name -> stage.get(stage.getParam(name)).ifPresent(value -> rates.put(name, (Double) value)));
        }
        return rates;
    }

    /** The rates of a pipeline's {@code OnlineLogisticRegression}, by {@code ID.PARAM}. */
    public static Map<String, Param<?>> rateParamsIn(PipelineStage<?> pipeline) {
        Map<String, Param<?>> params = new LinkedHashMap<>();
        for (PipelineStage<?> stage : onlineIn(pipeline)) {
            Learnable.RATES.forEach(name -> params.put(stage.id() + "." + name, stage.getParam(name)));
        }
        return params;
    }

    public FtrlState state() {
        return model.state();
    }

    public ExampleColumns columns() {
        return model.exampleColumns();
    }

    /** From probabilities to a class, by any thresholds. */
    public ToIntFunction<double[]> decision() {
        double[] thresholds =
                model instanceof HasThresholds<?> has && has.isSet(has.thresholds()) ? has.getThresholds() : null;
        return thresholds == null
                ? Probabilities::argmax
                : probabilities -> Probabilities.argmax(probabilities, thresholds);
    }

    /** The pipeline with a model that has this state. */
    public PipelineModel with(FtrlState state) {
        Transformer<?>[] next = stages.toArray(Transformer<?>[]::new);
        next[position] = model.withState(state);
        return PipelineModel.of(next).setId(id);
    }

    private static Iterable<PipelineStage<?>> onlineIn(PipelineStage<?> pipeline) {
        return Iterables.filter(Stages.within(pipeline), Learnable.HasRates.class::isInstance);
    }
}
