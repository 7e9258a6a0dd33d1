package reference;

import static reference.Literals.map;
import static reference.Literals.with;
import static reference.Stages.CONVERGED_ITERATIONS;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.feature.CountVectorizerModel;
import org.apache.spark.ml.feature.IDFModel;
import org.apache.spark.ml.feature.OneHotEncoderModel;
import org.apache.spark.ml.feature.StandardScalerModel;
import org.apache.spark.ml.feature.StringIndexerModel;
import org.apache.spark.ml.feature.VectorIndexerModel;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.regression.LinearRegressionModel;
import scala.jdk.javaapi.CollectionConverters;

/** Describes a stage's params, and what a model has learned, as maps. */
final class Descriptions {
    private Descriptions() {}

    static List<Map<String, Object>> fittedStages(PipelineModel model) {
        return Stream.of(model.stages())
                .filter(s -> s instanceof Model)
                .map(Descriptions::fitted)
                .toList();
    }

    static Map<String, Object> fitted(Transformer model) {
        Map<String, Object> state = map("class", model.getClass().getSimpleName());
        if (model instanceof LogisticRegressionModel m) {
            Matrix w = m.coefficientMatrix();
            state.put(
                    "coefficients",
                    w.numCols() > 5 ? rowsOf(w).stream().map(Vector::toSparse).toList() : w);
            state.put("intercepts", m.interceptVector().toArray());
            state.putAll(progress(m.summary().objectiveHistory(), m.summary().totalIterations(), m.getMaxIter()));
        } else if (model instanceof LinearRegressionModel m) {
            state.putAll(map("coefficients", m.coefficients().toArray(), "intercept", m.intercept()));
            state.putAll(progress(m.summary().objectiveHistory(), m.summary().totalIterations(), m.getMaxIter()));
        } else if (model instanceof CountVectorizerModel m) {
            state.put("vocabulary", m.vocabulary());
        } else if (model instanceof StringIndexerModel m) {
            state.put("labels", m.labelsArray()[0]);
        } else if (model instanceof VectorIndexerModel m) {
            Map<Object, Object> categories = new TreeMap<>();
            m.javaCategoryMaps().forEach((feature, values) -> categories.put(feature, new TreeMap<>(values)));
            state.put("categoryMaps", categories);
        } else if (model instanceof IDFModel m) {
            state.putAll(map("idf", m.idf(), "docFreq", m.docFreq(), "numDocs", m.numDocs()));
        } else if (model instanceof StandardScalerModel m) {
            state.putAll(map("mean", m.mean().toArray(), "std", m.std().toArray()));
        } else if (model instanceof OneHotEncoderModel m) {
            state.put("categorySizes", m.categorySizes());
        }
        return state;
    }

    private static Map<String, Object> progress(double[] history, int iterations, int maxIter) {
        if (iterations == 0) {
            return map("totalIterations", 0); // Solved directly: Spark's objective is then a placeholder 0.
        }
        Map<String, Object> progress = map("objective", history[history.length - 1], "totalIterations", iterations);
        return maxIter < CONVERGED_ITERATIONS ? with(progress, "objectiveHistory", history) : progress;
    }

    static Map<String, Object> describe(Params stage) {
        Map<String, Object> params = new TreeMap<>();
        for (Param<?> param : stage.params()) {
            if (stage.isSet(param)) {
                params.put(param.name(), stage.getOrDefault(param));
            }
        }
        return map("class", stage.getClass().getSimpleName(), "params", params);
    }

    static List<Vector> rowsOf(Matrix matrix) {
        return CollectionConverters.asJava(matrix.rowIter().toList());
    }
}
