package dev.millrace.tuning;

import dev.millrace.MillraceException;
import dev.millrace.pipeline.Model;
import dev.millrace.pipeline.SearchModel;
import dev.millrace.pipeline.Transformer;
import java.util.List;

/** The best model of a train-validation split, with the metric of each candidate. */
public final class TrainValidationSplitModel extends SearchModel<TrainValidationSplitModel>
        implements TrainValidationSplitParams<TrainValidationSplitModel> {
    TrainValidationSplitModel(Scores scores, List<Transformer<?>> best) {
        super(scores, best);
    }

    /** Returns each candidate's metric on the held-out rows, in the order of {@code estimatorParamMaps}. */
    public double[] validationMetrics() {
        return scores().means();
    }

    /**
     * Returns each candidate's model, as it was fitted without the held-out rows.
     *
     * @throws MillraceException unless {@code collectSubModels} was set for the fit
     */
    public List<Model<?>> subModels() {
        return modelsByFold().get(0);
    }
}
