package dev.millrace.internal.catalog;

import com.google.common.collect.Lists;
import dev.millrace.data.Schema;
import dev.millrace.internal.engine.plan.Step;
import dev.millrace.internal.io.values.Meanings;
import dev.millrace.param.HasHandleInvalid;
import dev.millrace.param.HasLabelCol;
import dev.millrace.param.HasPredictionCol;
import dev.millrace.param.ParamMap;
import dev.millrace.pipeline.Model;
import dev.millrace.pipeline.PipelineAccess;
import dev.millrace.pipeline.PipelineModel;
import dev.millrace.pipeline.PipelineStage;
import dev.millrace.pipeline.Transformer;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What can be told of any stage: its steps, the simple stages within it, and the columns that its params name. */
public final class Stages {
    private Stages() {}

    /** What the values of a model's training input meant; null if it does not know. */
    public static @Nullable Meanings meaningsOf(Transformer<?> model) {
        return PipelineAccess.meanings(model);
    }

    /** Tells a pipeline that has just been put together what the values of its input mean. */
    public static PipelineModel remembering(PipelineModel fresh, Schema input, @Nullable Meanings meanings) {
        return PipelineAccess.remembering(fresh, input, meanings);
    }

    public static List<Step> steps(PipelineStage<?> stage) {
        return PipelineAccess.steps(stage);
    }

    /** The stages that a pipeline or a search comes down to, in order. */
    public static List<PipelineStage<?>> within(PipelineStage<?> stage) {
        return steps(stage).stream()
                .flatMap(step -> step.stage().stream())
                .<PipelineStage<?>>map(PipelineStage.class::cast)
                .toList();
    }

    public static List<String> inputs(PipelineStage<?> stage) {
        return PipelineAccess.columnsOf(stage).inputs();
    }

    public static List<String> outputs(PipelineStage<?> stage) {
        return PipelineAccess.columnsOf(stage).outputs();
    }

    /** The simple stage that writes a column. */
    public static Optional<PipelineStage<?>> writerOf(PipelineStage<?> pipeline, String column) {
        return within(pipeline).stream()
                .filter(stage -> outputs(stage).contains(column))
                .findFirst();
    }

    /** What a pipeline predicts: its last label column, or the column that an indexer has made that from. Null if it has none. */
    public static @Nullable String labelOf(PipelineStage<?> pipeline) {
        PipelineStage<?> last = Lists.reverse(within(pipeline)).stream()
                .filter(HasPredictionCol.class::isInstance)
                .findFirst()
                .orElse(null);
        if (!(last instanceof HasLabelCol<?> labelled)) {
            return null;
        }
        String column = labelled.getLabelCol();
        return writerOf(pipeline, column)
                .filter(writer -> Catalog.importing(writer.getClass().getSimpleName())
                        .filter(entry -> writer.getClass() == entry.imported()
                                && !entry.categories().apply(writer).isEmpty())
                        .isPresent())
                .map(indexer -> sourceOf(indexer, column))
                .orElse(column);
    }

    /** With an indexer of the label that neither drops nor refuses a row for a new label, which would flatter the model. */
    public static PipelineModel keepingUnseenLabels(PipelineModel model, String labelColumn) {
        return writerOf(model, labelColumn).orElse(null) instanceof Model<?> writer
                        && writer instanceof HasHandleInvalid<?> indexer
                ? model.copy(ParamMap.of(indexer.handleInvalid(), "keep"))
                : model;
    }

    /** The columns that a column is made from in the end, as far as the stages' params tell. That is the column itself if no stage writes it. */
    public static List<String> sourcesOf(PipelineStage<?> pipeline, String column) {
        Set<String> sources = new LinkedHashSet<>(List.of(column));
        for (PipelineStage<?> stage : Lists.reverse(within(pipeline))) {
            List<String> inputs = inputs(stage);
            List<String> outputs = outputs(stage);
            for (int i = 0; i < outputs.size(); i++) {
                if (sources.remove(outputs.get(i))) {
                    sources.addAll(inputs.size() == outputs.size() ? List.of(inputs.get(i)) : inputs);
                }
            }
        }
        return List.copyOf(sources);
    }

    /** The input that an output of a stage is made from; the first, if it is made from several. */
    public static String sourceOf(PipelineStage<?> stage, String output) {
        int position = outputs(stage).indexOf(output);
        return position < inputs(stage).size() ? inputs(stage).get(position) : "";
    }
}
