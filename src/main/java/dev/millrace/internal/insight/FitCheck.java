package dev.millrace.internal.insight;

import static java.util.Objects.requireNonNull;

import com.google.common.primitives.Ints;
import dev.millrace.internal.algorithms.statistics.Association;
import dev.millrace.internal.algorithms.statistics.Giveaway;
import dev.millrace.internal.algorithms.statistics.Ranks;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.catalog.Stages;
import dev.millrace.pipeline.Model;
import dev.millrace.pipeline.Scorer;
import java.util.Collection;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Runs in the training job, on a sample of the rows that a model was fitted on. It warns of a model that has learned nothing, and notes whether it is worth
 * looking for a {@link Leaks leak}.
 *
 * <p>A model may know its training rows by heart, so doing well on them proves nothing. It is believed if a feature, or a weighted sum of them, goes with the label, as is usual.
 * Only otherwise is it fitted again on half of the rows, and tried on the other half.
 */
final class FitCheck {
    /** With fewer rows, or fewer outside the commonest class, a weak model cannot be told from a useless one. */
    private static final int FEWEST_ROWS = 200;

    private static final int FEWEST_OTHER_ROWS = 20;

    /** The mean skill of two halves that chance seldom reaches. */
    private static final double SURE_OF_HALVES = 2;

    /** Chance reaches this in one test as seldom. */
    private static final double SURE_OF_ONE = SURE_OF_HALVES * Math.sqrt(2);

    /** A feature must go with the label by this many deviations more than the luckiest of so many useless ones would. */
    private static final double MARGIN = 1.5;

    /** A feature is tested only if chance gives so many of its unusual values to rows outside the commonest class. With fewer, luck looks like signal. */
    private static final double FEWEST_EXPECTED = 2;

    private static final int MOST_LISTED = 8;

    private final Model<?> model;
    private final PredictionColumns predictor;
    private final List<String> sources;
    private final LabelSample sample;
    private final LabelSample.Rows rows;
    private final Ranks labels;
    private final Collection<Ranks> features;

    /** The rows of the sample have the features first. */
    FitCheck(Model<?> pipeline, LabelSample sample) {
        model = (Model<?>) requireNonNull(PredictionColumns.stageOf(pipeline));
        predictor = PredictionColumns.of(pipeline);
        sources = Stages.sourcesOf(pipeline, requireNonNull(predictor.features()));
        this.sample = sample;
        rows = sample.rows();
        labels = Ranks.of(rows.labels());
        features = Elements.of(rows.rows(), 0).values();
    }

    /**
     * Warns of a model that gives one answer, and returns what else was found.
     *
     * @param halves fits the model again on the half with the given number, and scores the other; null if that cannot be done
     */
    Findings run(Scorer scorer, IntFunction<@Nullable SampleScores> halves, Consumer<String> warnings) {
        SampleScores scores = new SampleScores(scorer, predictor, rows.rows());
        if (scores.size() != rows.rows().size() || scores.size() < 2) {
            return Findings.NONE;
        }
        String start = model + " has learned nothing: ";
        if (scores.areFlat() || labels.distinct() == 1) {
            warnings.accept(start + "it gives every row all but the same answer. " + whyFlat());
            return Findings.NONE;
        } else if (hasEnoughRows() && !isSkilled(scores, halves)) {
            return new Findings(
                    false,
                    false,
                    sample.rowsByClass(),
                    start + "it does no better than chance. " + (anyFeatureTells() ? otherModel() : noSignal()));
        }
        var giveaway = new Giveaway(labels, rows.standsFor(), predictor.classifies());
        return new Findings(
                true,
                scores.arePerfect(giveaway)
                        || features.stream().anyMatch(feature -> giveaway.ruleOf(feature, true) != null),
                sample.rowsByClass(),
                null);
    }

    private boolean hasEnoughRows() {
        return rows.rows().size() >= FEWEST_ROWS && unusualRows(labels) >= FEWEST_OTHER_ROWS;
    }

    /** Those that do not have the column's commonest value. */
    private static int unusualRows(Ranks column) {
        return column.codes().length - Ints.max(column.counts());
    }

    private boolean isSkilled(SampleScores scores, IntFunction<@Nullable SampleScores> halves) {
        if (scores.skill() < SampleScores.SURE) {
            return false;
        } else if (Association.together(features, labels, predictor.classifies()) >= SURE_OF_ONE || anyFeatureTells()) {
            return true;
        }
        SampleScores first = halves.apply(0);
        if (first == null || first.skill() >= 2 * SampleScores.SURE) {
            return true;
        }
        SampleScores second = halves.apply(1);
        return second == null || (first.skill() + second.skill()) / 2 >= SURE_OF_HALVES;
    }

    private boolean anyFeatureTells() {
        double needed = Math.sqrt(2 * Math.log(2.0 * Math.max(1, features.size()))) + MARGIN;
        double otherShare = (double) unusualRows(labels) / rows.rows().size();
        return features.stream()
                .filter(feature -> unusualRows(feature) * otherShare >= FEWEST_EXPECTED)
                .anyMatch(feature -> Math.abs(Association.rising(feature, labels)) > needed
                        || Association.dependence(feature, labels) > needed);
    }

    private String whyFlat() {
        if (labels.distinct() == 1) {
            return "All rows have the same label";
        } else if (features.isEmpty()) {
            return "Its features are empty: " + describeFeatures() + " holds only zeros";
        } else if (features.stream().allMatch(feature -> unusualRows(feature) == 0)) {
            return "Its features are constant: " + describeFeatures() + " is the same in every row";
        }
        var restraints = new Restraints(model, predictor.classifies(), sample);
        String certain = restraints.certain();
        if (certain != null) {
            return certain;
        }
        String likely = restraints.likely();
        if (hasEnoughRows() && !anyFeatureTells()) {
            return noSignal()
                    + (likely == null ? "" : ". If only several together do, the likely cause is that " + likely);
        }
        return likely != null ? "The likely cause is that " + likely : otherModel();
    }

    private String noSignal() {
        return "Its features carry no signal that it can use: no element of " + describeFeatures()
                + " goes with the label";
    }

    private String otherModel() {
        return "It finds no use for " + describeFeatures() + ". Try other params, or another kind of model";
    }

    private String describeFeatures() {
        List<String> shown = sources.stream().limit(MOST_LISTED).map(Text::show).toList();
        String column = "column " + Text.show(predictor.features());
        if (sources.equals(List.of(requireNonNull(predictor.features()))) || sources.isEmpty()) {
            return column;
        }
        return column + " (made from " + String.join(", ", shown) + (sources.size() > MOST_LISTED ? ", ...)" : ")");
    }
}
