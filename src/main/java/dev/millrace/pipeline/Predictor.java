package dev.millrace.pipeline;

/**
 * A model that says what it predicts. Its params name its columns: {@code featuresCol}, {@code predictionCol}, and any
 * {@code labelCol}, {@code probabilityCol} and {@code rawPredictionCol}. A model with the first two params gets a
 * profile and drift detection.
 *
 * <p>A stage that has a {@code predictionCol}, but does not implement this interface, counts as a classifier if it has
 * a probability or raw prediction column, and else as a regression.
 */
public interface Predictor {
    /** What the prediction column holds. */
    enum Task {
        /** The index of a class. */
        CLASSIFICATION,
        /** A number. */
        REGRESSION,
        /** The index of a cluster, which no label is compared with. */
        CLUSTERING
    }

    /** Returns what kind of value the model predicts. */
    Task task();

    /** Returns the size of the feature vectors, or -1 if the size is not known. */
    default int numFeatures() {
        return -1;
    }
}
