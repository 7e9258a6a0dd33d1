package dev.millrace.tuning;

import dev.millrace.MillraceException;
import dev.millrace.pipeline.Model;
import dev.millrace.pipeline.SearchModel;
import dev.millrace.pipeline.Transformer;
import java.util.List;

/** The best model of a cross-validation, with the metric of each candidate. */
public final class CrossValidatorModel extends SearchModel<CrossValidatorModel>
        implements CrossValidatorParams<CrossValidatorModel> {
    CrossValidatorModel(Scores scores, List<Transformer<?>> best) {
        super(scores, best);
    }

    /** Returns each candidate's mean metric over the folds, in the order of {@code estimatorParamMaps}. */
    public double[] avgMetrics() {
        return scores().means();
    }

    /**
     * Returns the models that were fitted during the search: one list for each fold, with one model for each candidate.
     *
     * @throws MillraceException unless {@code collectSubModels} was set for the fit
     */
    public List<List<Model<?>>> subModels() {
        return modelsByFold();
    }
}
