package dev.millrace.pipeline;

import dev.millrace.MillraceException;
import dev.millrace.data.Columns;
import dev.millrace.internal.engine.plan.Step;
import dev.millrace.param.Param;
import dev.millrace.param.ParamType;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Stages that are fitted and applied in turn. Each may read any earlier column, so together they form a DAG. A pipeline
 * is itself a stage.
 *
 * <pre>{@code
 * Pipeline pipeline = Pipeline.of(
 *         new Tokenizer().setInputCol("text").setOutputCol("words"),
 *         new HashingTF().setInputCol("words").setOutputCol("features"),
 *         new LogisticRegression().setMaxIter(10));
 * PipelineModel model = pipeline.fit(training);
 * }</pre>
 */
public final class Pipeline extends Estimator<Pipeline, PipelineModel> {
    private static final ParamType<List<PipelineStage<?>>> STAGES =
            ParamType.listOf(ParamType.of("a stage", stage -> stage, tree -> (PipelineStage<?>) tree));

    public Pipeline() {}

    /**
     * Returns a pipeline of these stages, in this order. The stages are not copied.
     *
     * @throws MillraceException if a stage or an id appears twice, at any depth
     */
    public static Pipeline of(PipelineStage<?>... stages) {
        return new Pipeline().setStages(stages);
    }

    /**
     * Returns the unfitted pipeline that was saved in a folder on any Flink file system.
     *
     * @throws MillraceException if the folder is missing or damaged, holds another class of stage, or holds a Python
     *     stage that is not allowed or cannot run here
     */
    public static Pipeline load(String path, LoadOption... options) {
        return load(path, Pipeline.class, options);
    }

    public Param<List<PipelineStage<?>>> stages() {
        return Param.of(this, "stages", STAGES, "the stages, in order").withDefault(List.of());
    }

    /**
     * Replaces the stages, and returns this pipeline.
     *
     * @throws MillraceException if a stage or an id appears twice, at any depth
     */
    public Pipeline setStages(PipelineStage<?>... stages) {
        return setStages(List.of(stages));
    }

    /**
     * Replaces the stages by those of the list, and returns this pipeline.
     *
     * @throws MillraceException if a stage or an id appears twice, at any depth
     */
    public Pipeline setStages(List<? extends PipelineStage<?>> stages) {
        requireDistinct(stages);
        return set(stages(), List.copyOf(stages));
    }

    public List<PipelineStage<?>> getStages() {
        return getOrDefault(stages());
    }

    @Override
    protected void declare(Columns columns) {
        throw new IllegalStateException("the stages are declared one by one, so that errors can name them");
    }

    @Override
    protected PipelineModel train(Dataset data) {
        List<Transformer<?>> fitted = new ArrayList<>();
        Dataset current = data;
        for (PipelineStage<?> stage : getStages()) {
            Transformer<?> transformer =
                    stage instanceof Estimator<?, ?> estimator ? estimator.fit(current) : (Transformer<?>) stage;
            fitted.add(transformer);
            current = current.transform(transformer);
        }
        return new PipelineModel(fitted);
    }

    @Override
    List<Step> steps(Set<String> done) {
        requireDistinct(getStages());
        return getStages().stream().flatMap(stage -> stage.steps(done).stream()).toList();
    }

    @Override
    List<Transformer<?>> preprocessors() {
        List<Transformer<?>> leading = new ArrayList<>();
        for (PipelineStage<?> stage : getStages()) {
            if (stage instanceof Estimator<?, ?> estimator) {
                leading.addAll(estimator.preprocessors());
                break;
            }
            leading.add((Transformer<?>) stage);
        }
        return leading;
    }

    @Override
    Dataset narrow(Dataset data) {
        return data;
    }

    private void requireDistinct(List<? extends PipelineStage<?>> stages) {
        Map<String, PipelineStage<?>> seen = new HashMap<>(Map.of(id(), this));
        Deque<PipelineStage<?>> open = new ArrayDeque<>(stages);
        while (!open.isEmpty()) {
            PipelineStage<?> stage = open.remove();
            PipelineStage<?> other = seen.put(stage.id(), stage);
            if (other != null) {
                throw new MillraceException(
                        other == stage
                                ? stage + " is in the pipeline twice; use a new instance for each place"
                                : other + " and " + stage + " have the same id; give one another with setId");
            }
            if (stage instanceof Pipeline nested) {
                open.addAll(nested.getStages());
            } else if (stage instanceof Search<?, ?> search) {
                search.get(search.estimator()).ifPresent(open::add);
            } else if (stage instanceof CompositeModel<?> nested) {
                open.addAll(nested.parts());
            }
        }
    }
}
