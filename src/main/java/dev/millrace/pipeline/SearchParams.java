package dev.millrace.pipeline;

import dev.millrace.param.Constraint;
import dev.millrace.param.HasSplitCols;
import dev.millrace.param.Param;
import dev.millrace.param.ParamMap;
import dev.millrace.param.ParamType;
import java.util.List;
import org.apache.flink.annotation.Internal;

/** Not API as a type: the params that searches and their models share. */
@Internal
public interface SearchParams<S> extends HasSplitCols<S> {
    default Param<Estimator<?, ?>> estimator() {
        return Param.of(
                this,
                "estimator",
                ParamType.of("an estimator", each -> each, tree -> (Estimator<?, ?>) tree),
                "the estimator or pipeline to tune");
    }

    default S setEstimator(Estimator<?, ?> value) {
        return set(estimator(), value);
    }

    default Estimator<?, ?> getEstimator() {
        return getOrDefault(estimator());
    }

    default Param<Evaluator<?>> evaluator() {
        return Param.of(
                this,
                "evaluator",
                ParamType.of("an evaluator", each -> each, tree -> (Evaluator<?>) tree),
                "what rates each candidate on held-out rows");
    }

    default S setEvaluator(Evaluator<?> value) {
        return set(evaluator(), value);
    }

    default Evaluator<?> getEvaluator() {
        return getOrDefault(evaluator());
    }

    default Param<List<ParamMap>> estimatorParamMaps() {
        return Param.of(this, "estimatorParamMaps", ParamType.listOf(ParamType.PARAM_MAP), "the candidates")
                .where(Constraint.of("at least one", maps -> !maps.isEmpty()));
    }

    default S setEstimatorParamMaps(List<ParamMap> value) {
        return set(estimatorParamMaps(), value);
    }

    default List<ParamMap> getEstimatorParamMaps() {
        return getOrDefault(estimatorParamMaps());
    }

    default Param<Boolean> collectSubModels() {
        return Param.of(
                        this,
                        "collectSubModels",
                        ParamType.BOOLEAN,
                        "whether the model also keeps every model fitted on the way")
                .withDefault(false);
    }

    default S setCollectSubModels(boolean value) {
        return set(collectSubModels(), value);
    }

    default boolean getCollectSubModels() {
        return getOrDefault(collectSubModels());
    }

    default Param<Integer> parallelism() {
        return Param.of(
                        this,
                        "parallelism",
                        ParamType.INT,
                        "candidates that are fitted at once, each on all workers and with its own memory")
                .withDefault(1)
                .where(Constraint.atLeast(1));
    }

    default S setParallelism(int value) {
        return set(parallelism(), value);
    }

    default int getParallelism() {
        return getOrDefault(parallelism());
    }
}
