package dev.millrace.feature;

import dev.millrace.MillraceException;
import dev.millrace.data.Columns;
import dev.millrace.pipeline.Dataset;
import dev.millrace.pipeline.Estimator;

/** Selects features by a test against the label: chi-squared for categories, and an F-test for continuous features. */
public final class UnivariateFeatureSelector
        extends Estimator<UnivariateFeatureSelector, UnivariateFeatureSelectorModel>
        implements UnivariateFeatureSelectorParams<UnivariateFeatureSelector> {
    public UnivariateFeatureSelector() {}

    @Override
    protected void declare(Columns columns) {
        var unused = selection();
        FeatureSelection.declare(this, columns);
    }

    @Override
    protected UnivariateFeatureSelectorModel train(Dataset data) {
        return new UnivariateFeatureSelectorModel(selection().fit(this, data));
    }

    private FeatureSelection selection() {
        boolean classes = getLabelType().equals("categorical");
        boolean categories = getFeatureType().equals("categorical");
        if (categories && !classes) {
            throw new MillraceException("there is no test of categorical features against a continuous label");
        }
        String mode = getSelectionMode();
        boolean counts = mode.equals("numTopFeatures");
        double threshold = get(selectionThreshold()).orElse(defaultThreshold(mode));
        if (counts ? threshold < 1 : threshold > 1) {
            throw new MillraceException("for " + mode + ", selectionThreshold must be "
                    + (counts ? "at least" : "at most") + " 1, but was " + threshold);
        }
        if (categories) {
            return new FeatureSelection("chi2", mode, threshold);
        }
        return new FeatureSelection(classes ? "anova" : "correlation", mode, threshold);
    }

    private static double defaultThreshold(String mode) {
        return switch (mode) {
            case "numTopFeatures" -> 50;
            case "percentile" -> 0.1;
            default -> 0.05;
        };
    }
}
