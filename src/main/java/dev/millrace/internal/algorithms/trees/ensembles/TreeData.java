package dev.millrace.internal.algorithms.trees.ensembles;

import dev.millrace.data.Columns;
import dev.millrace.data.DataType;
import dev.millrace.internal.algorithms.columns.ExampleColumns;
import dev.millrace.internal.algorithms.examples.ExampleReader;
import dev.millrace.internal.algorithms.examples.LabelRule;
import dev.millrace.internal.algorithms.trees.bins.BinLayout;
import dev.millrace.internal.algorithms.trees.bins.TreeRows;
import dev.millrace.internal.algorithms.trees.bins.TreeSurvey;
import dev.millrace.internal.algorithms.trees.growing.NodeLimits;
import dev.millrace.internal.algorithms.trees.growing.TreeGrower;
import dev.millrace.internal.base.Draws;
import dev.millrace.internal.engine.plan.VectorSlots;
import dev.millrace.param.BoostedTreesParams;
import dev.millrace.param.BoostingParams;
import dev.millrace.param.DecisionTreeParams;
import dev.millrace.param.TreeParams;
import dev.millrace.pipeline.Dataset;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The checked rows of a tree fit, and what is known of them before any tree grows. */
public final class TreeData {
    /** Of what a round takes, there are several copies at once: in the workers, in messages and in the driver. */
    private static final int HEAP_PER_ROUND = 16;
    /** Rare features need more rows than Spark's sample has. */
    private static final int SAMPLE_FOR_BOOSTED_TREES = 200_000;

    final Dataset data;
    final TreeSurvey survey;
    private final TreeParams<?> params;

    /** One round, and a few more to find validation rows by group or by time. */
    public TreeData(Dataset rows, TreeParams<?> params, LabelRule labels) {
        this.params = params;
        ValidationRows validation = ValidationRows.of(rows, params);
        data = validation.data().withRandom(TreeRows.DRAW, params.getSeed());
        BoostedTreesParams<?> secondOrder = params instanceof BoostedTreesParams<?> own ? own : null;
        TreeRows source = new TreeRows(
                new ExampleReader(params.toString(), ExampleColumns.of(params), labels),
                secondOrder != null,
                validationCol(params),
                validation.drawnShare(),
                validation.from());
        survey = TreeSurvey.of(
                data,
                source,
                secondOrder != null ? SAMPLE_FOR_BOOSTED_TREES : (long) params.getMaxBins() * params.getMaxBins());
        validation.check(params, survey);
    }

    /** Asks for the columns that a fit reads, and declares that of the leaves. */
    public static void declare(TreeParams<?> params, Columns columns, boolean singleTree) {
        ExampleColumns.of(params).declare(columns);
        String validation = validationCol(params);
        if (validation != null) {
            columns.input(validation, DataType.BOOLEAN);
        }
        ValidationRows.declare(params, columns);
        if (!params.getLeafCol().isEmpty()) {
            DataType<?> type = singleTree ? DataType.DOUBLE : DataType.VECTOR;
            columns.output(params.getLeafCol(), type);
        }
    }

    private static @Nullable String validationCol(TreeParams<?> params) {
        return params instanceof BoostingParams<?> boosting
                ? boosting.get(boosting.validationIndicatorCol())
                        .filter(name -> !name.isEmpty())
                        .orElse(null)
                : null;
    }

    public long rows() {
        return survey.rows();
    }

    /** One more than the highest label. */
    public int classesSeen() {
        return survey.classWeights().length;
    }

    BinLayout layout() {
        BinLayout layout = BinLayout.of(
                survey,
                params.getMaxBins(),
                VectorSlots.of(data.schema().field(params.getFeaturesCol()).metadata()));
        if (layout.columns().isEmpty()) {
            data.warn(params + ": no feature of column \"" + params.getFeaturesCol()
                    + "\" varies, so the model always predicts the same");
        } else if (survey.source().reader().rule().classes() > 0
                && Arrays.stream(survey.classWeights())
                                .filter(weight -> weight > 0)
                                .count()
                        == 1) {
            data.warn(params + ": all rows have the same label, so the model always predicts it");
        }
        return layout;
    }

    TreeGrower.Settings settings(int features, int population, boolean byNode) {
        return new TreeGrower.Settings(
                params.getMaxDepth(),
                features,
                population,
                byNode,
                Math.min(
                        (long) params.getMaxMemoryInMB() << 20,
                        Runtime.getRuntime().maxMemory() / HEAP_PER_ROUND));
    }

    /** With Spark's draw of features for each node. The strategy is not "auto". */
    TreeGrower.Settings settings(String strategy) {
        int all = survey.width();
        double count = switch (strategy) {
            case "all" -> all;
            case "sqrt" -> Math.sqrt(all);
            case "log2" -> Math.log(all) / Math.log(2);
            case "onethird" -> all / 3.0;
            default -> Double.parseDouble(strategy) * (strategy.contains(".") ? all : 1);
        };
        return settings((int) Math.min(all, Math.max(1, Math.ceil(count))), all, true);
    }

    NodeLimits limits(DecisionTreeParams<?> spark) {
        return NodeLimits.of(
                ExampleColumns.of(spark).weight() != null,
                spark.getMinInstancesPerNode(),
                spark.getMinWeightFractionPerNode() * survey.weight(),
                spark.getMinInfoGain());
    }

    /** What a tree's random choices come from. */
    long keyOf(int tree) {
        return Draws.mix(params.getSeed(), tree);
    }
}
