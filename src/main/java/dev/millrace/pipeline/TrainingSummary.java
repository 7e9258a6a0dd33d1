package dev.millrace.pipeline;

/**
 * How the objective, which is the number that an iterative fit minimizes, went from iteration to iteration. Immutable.
 * A model that was imported from Spark has the single value NaN.
 */
public final class TrainingSummary {
    /** A model that keeps the summary of its fit. */
    public interface Provider {
        /** Returns how the objective went while this model was fitted. */
        TrainingSummary summary();
    }

    private final double[] objectiveHistory;

    /** Takes the objective at the start, and then after each iteration. The array is copied, and must not be empty. */
    public TrainingSummary(double[] objectiveHistory) {
        this.objectiveHistory = objectiveHistory.clone();
    }

    /** Returns a new array with the objective at the start, and then after each iteration. */
    public double[] objectiveHistory() {
        return objectiveHistory.clone();
    }

    /** Returns the number of iterations that ran, which is one less than the length of the history. */
    public int totalIterations() {
        return objectiveHistory.length - 1;
    }

    /** Returns the objective after the last iteration. */
    public double objective() {
        return objectiveHistory[objectiveHistory.length - 1];
    }
}
