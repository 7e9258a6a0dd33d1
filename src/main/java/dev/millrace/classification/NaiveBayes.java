package dev.millrace.classification;

import com.google.common.primitives.Doubles;
import dev.millrace.MillraceException;
import dev.millrace.data.Columns;
import dev.millrace.data.Metadata;
import dev.millrace.internal.algorithms.bayes.BayesKind;
import dev.millrace.internal.algorithms.bayes.BayesTables;
import dev.millrace.internal.algorithms.columns.ClassifierOutputs;
import dev.millrace.internal.algorithms.columns.ExampleColumns;
import dev.millrace.internal.algorithms.examples.Block;
import dev.millrace.internal.algorithms.examples.BlockPacker;
import dev.millrace.internal.algorithms.examples.ExampleReader;
import dev.millrace.internal.algorithms.examples.FeatureMoments;
import dev.millrace.internal.algorithms.statistics.ClassMoments;
import dev.millrace.param.ClassWeights;
import dev.millrace.pipeline.Dataset;
import dev.millrace.pipeline.Estimator;
import dev.millrace.pipeline.Partitions;

/** A classifier that takes the features to be independent within each class. Labels are class indices from 0. */
public final class NaiveBayes extends Estimator<NaiveBayes, NaiveBayesModel> implements NaiveBayesParams<NaiveBayes> {
    public NaiveBayes() {}

    @Override
    protected void declare(Columns columns) {
        ExampleColumns.of(this).declare(columns);
        if (!getClassWeight().equals(ClassWeights.NONE) && BayesKind.of(getModelType()) == BayesKind.COMPLEMENT) {
            throw new MillraceException(
                    "classWeight needs the classes' priors to correct the probabilities with, but modelType complement has none");
        }
        ClassifierOutputs.declare(this, columns, Metadata.NONE, Metadata.NONE);
    }

    @Override
    protected NaiveBayesModel train(Dataset data) {
        return ClassWeighting.fit(
                this, data, this::trainPlainly, (model, weighting) -> model.shifted(weighting.offsets(model, 1)));
    }

    private NaiveBayesModel trainPlainly(Dataset data) {
        BayesKind kind = BayesKind.of(getModelType());
        ClassLabels labels = ClassLabels.of(this, data);
        ExampleReader reader = new ExampleReader(toString(), ExampleColumns.of(this), labels.rule());
        BlockPacker packer = new BlockPacker(reader.stage(), reader.names(), reader.rule());
        try (Partitions<Block> blocks = data.partitions()
                .cache((rows, out) -> packer.apply(rows, block -> out.accept(checked(block, kind, reader))))) {
            FeatureMoments moments = new FeatureMoments(blocks, toString(), getFeaturesCol());
            ClassMoments seen = new ClassMoments(blocks, moments.active, toString(), getLabelCol());
            int classes = labels.countKnown((int) Doubles.max(seen.labels) + 1, moments.rows);
            ProbabilisticClassificationModel.requireThresholds(this, classes, this + ": ");
            return new NaiveBayesModel(new NaiveBayesModel.Data(
                    BayesTables.learn(kind, getSmoothing(), moments, seen, classes), labels.first(classes)));
        }
    }

    private static Block checked(Block block, BayesKind kind, ExampleReader reader) {
        block.forEachNonZero((row, feature, value) -> {
            String objection = kind.objection(feature, value);
            if (objection != null) {
                throw reader.refusal(reader.names().features(), objection);
            }
        });
        return block;
    }
}
