package dev.millrace.pipeline;

import dev.millrace.MillraceException;
import dev.millrace.internal.base.Text;
import java.util.List;

/**
 * A fitted pipeline. Its stages run as one fused function, on a batch, on a stream or in this process.
 *
 * <pre>{@code
 * pipeline.fit(training).save("spam-model");
 * PipelineModel model = PipelineModel.load("spam-model");
 * model.transform(test).select("id", "prediction").show();
 * }</pre>
 */
public final class PipelineModel extends CompositeModel<PipelineModel> {
    PipelineModel(List<Transformer<?>> stages) {
        super(stages);
    }

    /**
     * Returns a model that applies these transformers in turn, with no fitting. The transformers are not copied.
     *
     * @throws MillraceException if a stage or an id appears twice, at any depth
     */
    public static PipelineModel of(Transformer<?>... stages) {
        // A Pipeline refuses a stage or an id that appears twice.
        var unused = Pipeline.of(stages);
        return new PipelineModel(List.of(stages));
    }

    /**
     * Returns the fitted pipeline that was saved in a folder on any Flink file system.
     *
     * @throws MillraceException if the folder is missing or damaged, holds another class of stage, or holds a Python
     *     stage that is not allowed or cannot run here
     */
    public static PipelineModel load(String path, LoadOption... options) {
        return load(path, PipelineModel.class, options);
    }

    /** Returns the stages in order, with each estimator replaced by its model. */
    public List<Transformer<?>> stages() {
        return parts();
    }

    /**
     * Returns the stage with this id, at any depth. A model has the id of its estimator.
     *
     * @throws MillraceException if no stage has the id, or the stage is not of the given class
     */
    public <T extends Transformer<?>> T stage(String id, Class<T> type) {
        List<Component<?>> all = family().toList();
        Component<?> stage = all.stream()
                .filter(member -> member.id().equals(id))
                .findFirst()
                .orElseThrow(() -> new MillraceException(this + " has no stage \"" + id + "\". "
                        + Text.suggest(id, all.stream().map(Component::id).toList())));
        if (!type.isInstance(stage)) {
            throw new MillraceException(stage + " is not a " + type.getSimpleName());
        }
        return type.cast(stage);
    }
}
