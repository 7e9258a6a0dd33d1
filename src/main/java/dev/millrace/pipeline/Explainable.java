package dev.millrace.pipeline;

import dev.millrace.internal.base.VectorEntries;
import org.apache.flink.ml.linalg.Vector;

/**
 * A model that can say how much each feature added to a prediction. For such a model, {@code --explain} works, and the
 * report lists the strongest features.
 */
public interface Explainable {
    /** The parts of one score. The score is {@code base} plus the sum of {@code byFeature}. */
    record Contributions(double base, Vector byFeature) {}

    /**
     * Returns the parts of the score of class or cluster {@code k}. For a regression, {@code k} is 0. The arguments are
     * not checked, so the vector must have the size that the model was fitted on.
     */
    Contributions explain(Vector features, int k);

    /**
     * A model of decision trees. Its contributions are exact TreeSHAP values, and the report also shows its feature
     * importances.
     */
    interface Trees extends Explainable {
        /** Returns each feature's share of the gain of all splits. */
        Vector featureImportances();

        /** Returns all trees as text, written as nested conditions. */
        String toDebugString();
    }

    /** A model whose scores are weighted sums. The report also shows its weights. */
    interface Linear extends Explainable {
        /**
         * Returns what a feature is multiplied by in the score of class {@code k}. For a regression, {@code k} is 0.
         */
        double weight(int feature, int k);

        /** Returns the score of class {@code k} when all features are 0. For a regression, {@code k} is 0. */
        double intercept(int k);

        @Override
        default Contributions explain(Vector features, int k) {
            return new Contributions(
                    intercept(k), VectorEntries.map(features, (feature, value) -> value * weight(feature, k)));
        }
    }
}
