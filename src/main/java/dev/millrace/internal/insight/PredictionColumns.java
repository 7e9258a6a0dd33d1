package dev.millrace.internal.insight;

import com.google.common.base.Strings;
import com.google.common.collect.Lists;
import dev.millrace.MillraceException;
import dev.millrace.internal.catalog.Stages;
import dev.millrace.param.HasFeaturesCol;
import dev.millrace.param.HasLabelCol;
import dev.millrace.param.HasPredictionCol;
import dev.millrace.param.HasProbabilityCol;
import dev.millrace.param.HasRawPredictionCol;
import dev.millrace.pipeline.PipelineStage;
import dev.millrace.pipeline.Predictor;
import dev.millrace.pipeline.Predictor.Task;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** The task and the columns of a pipeline's last predicting stage. The columns are found from its params, so they may be renamed. */
public record PredictionColumns(
        Task task,
        @Nullable String features,
        String prediction,
        @Nullable String probability,
        @Nullable String raw,
        @Nullable String label)
        implements Serializable {
    public boolean classifies() {
        return task == Task.CLASSIFICATION;
    }

    /** Whether a prediction is the index of a class or a cluster. */
    public boolean isDiscrete() {
        return task != Task.REGRESSION;
    }

    PredictionColumns withoutLabel() {
        return new PredictionColumns(task, features, prediction, probability, raw, null);
    }

    /** The vector to rank by; null if the model has none. */
    public @Nullable String score() {
        return raw != null ? raw : probability;
    }

    /** Null if no stage predicts. */
    public static @Nullable PipelineStage<?> stageOf(PipelineStage<?> pipeline) {
        return Lists.reverse(Stages.within(pipeline)).stream()
                .filter(HasPredictionCol.class::isInstance)
                .findFirst()
                .orElse(null);
    }

    public static PredictionColumns of(PipelineStage<?> pipeline) {
        PipelineStage<?> stage = stageOf(pipeline);
        if (!(stage instanceof HasPredictionCol<?> predicting)) {
            throw new MillraceException(
                    "no stage of the pipeline makes a prediction; use `predict --columns` to see its columns");
        }
        String probability = stage instanceof HasProbabilityCol<?> has ? has.getProbabilityCol() : null;
        String raw = stage instanceof HasRawPredictionCol<?> has ? has.getRawPredictionCol() : null;
        Task implied = probability != null || raw != null ? Task.CLASSIFICATION : Task.REGRESSION;
        Task task = stage instanceof Predictor declared ? declared.task() : implied;
        String features = stage instanceof HasFeaturesCol<?> has ? has.getFeaturesCol() : null;
        String label = task != Task.CLUSTERING && stage instanceof HasLabelCol<?> has ? has.getLabelCol() : null;
        if (task == Task.REGRESSION) {
            return new PredictionColumns(task, features, predicting.getPredictionCol(), null, null, label);
        }
        return new PredictionColumns(
                task,
                features,
                predicting.getPredictionCol(),
                Strings.emptyToNull(probability),
                Strings.emptyToNull(raw),
                label);
    }
}
