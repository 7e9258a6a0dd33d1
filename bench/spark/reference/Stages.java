package reference;

import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.feature.HashingTF;
import org.apache.spark.ml.feature.SQLTransformer;
import org.apache.spark.ml.feature.Tokenizer;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.param.ParamMap;

/** Spark's stages with the params that most cases give them. */
final class Stages {
    static final int CONVERGED_ITERATIONS = 1000;
    static final double CONVERGED_TOL = 1e-12;

    private Stages() {}

    static LogisticRegression converged(LogisticRegression lr) {
        return lr.copy(new ParamMap()).setMaxIter(CONVERGED_ITERATIONS).setTol(CONVERGED_TOL);
    }

    static String iterations(int maxIter) {
        return maxIter == CONVERGED_ITERATIONS ? "converged" : "maxIter=" + maxIter;
    }

    static Pipeline pipeline(PipelineStage... stages) {
        return new Pipeline().setStages(stages);
    }

    static Tokenizer tokenizer() {
        return new Tokenizer().setInputCol("text").setOutputCol("words");
    }

    static HashingTF hashingTF() {
        return new HashingTF().setInputCol("words").setOutputCol("features");
    }

    static VectorAssembler assembler(String... inputs) {
        return new VectorAssembler().setInputCols(inputs).setOutputCol("features");
    }

    static SQLTransformer select(String expressions) {
        return new SQLTransformer().setStatement("SELECT *, " + expressions + " FROM __THIS__");
    }
}
