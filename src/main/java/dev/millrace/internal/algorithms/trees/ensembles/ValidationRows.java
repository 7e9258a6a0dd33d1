package dev.millrace.internal.algorithms.trees.ensembles;

import dev.millrace.MillraceException;
import dev.millrace.data.Columns;
import dev.millrace.internal.algorithms.statistics.Cuts;
import dev.millrace.internal.algorithms.trees.bins.TreeSurvey;
import dev.millrace.internal.base.FewRows;
import dev.millrace.internal.engine.plan.SplitBy;
import dev.millrace.param.BoostedTreesParams;
import dev.millrace.param.TreeParams;
import dev.millrace.pipeline.Dataset;
import dev.millrace.pipeline.Splitting;

/**
 * How a fit finds its {@code validationFraction}: by a draw for each row, or by a cut between groups or times.
 *
 * @param data the rows, with their positions if there is a cut
 * @param drawnShare 0 if there is a cut
 * @param from the position of the cut; NaN if there is none
 */
record ValidationRows(Dataset data, double drawnShare, double from) {
    static void declare(TreeParams<?> params, Columns columns) {
        if (params instanceof BoostedTreesParams<?> boosted && boosted.getValidationFraction() > 0) {
            SplitBy.of(boosted).declare(columns);
        }
    }

    /** A cut takes a few rounds. */
    static ValidationRows of(Dataset data, TreeParams<?> params) {
        if (!(params instanceof BoostedTreesParams<?> boosted)) {
            return new ValidationRows(data, 0, Double.NaN);
        }
        double share = boosted.getValidationFraction();
        SplitBy by = SplitBy.of(boosted);
        if (share == 0 || by.isByRow()) {
            return new ValidationRows(data, share, Double.NaN);
        }
        Dataset positioned = Splitting.withPositions(data, by, params.getSeed(), true);
        Cuts cuts = Cuts.of(positioned, 1 - share);
        if (cuts == null) {
            // No error, since the first fold of a search in time order may well have only one day.
            data.warn(params + ": " + by + " has no two different values, so the validation rows are drawn at random");
            return new ValidationRows(data, share, Double.NaN);
        }
        cuts.warnOfUnplaced(data, params, by);
        return new ValidationRows(positioned, 0, cuts.starts()[0]);
    }

    /** Refuses a fit that was to have validation rows and has none, and warns if they say little. */
    void check(TreeParams<?> params, TreeSurvey survey) {
        String column = survey.source().validationCol();
        boolean isCut = !Double.isNaN(from);
        if (column == null && drawnShare == 0 && !isCut) {
            return;
        } else if (survey.heldOutWeight() == 0) {
            throw new MillraceException(params + ": there are no validation rows, since "
                    + (column != null
                            ? "column \"" + column + "\" is never true"
                            : "validationFraction is too small for so few rows"));
        }
        long rare = FewRows.outsideLargest(survey.heldOutByClass());
        if (!survey.heldOutByClass().isEmpty() && rare < FewRows.ENOUGH) {
            data.warn(params + ": " + FewRows.describe(rare, "validation rows")
                    + ", so where boosting stops may be chance. Keep more rows for validation, or none");
        }
        double share = survey.heldOutWeight() / (survey.heldOutWeight() + survey.weight());
        if (isCut
                && column == null
                && params instanceof BoostedTreesParams<?> boosted
                && share > 2 * boosted.getValidationFraction()) {
            data.warn(params + ": rows with one value of " + SplitBy.of(boosted) + " stay together, so "
                    + Math.round(100 * share) + "% of the rows are validation rows, and are not trained on");
        }
    }
}
