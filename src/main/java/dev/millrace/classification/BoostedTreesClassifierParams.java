package dev.millrace.classification;

import dev.millrace.param.BoostedTreesParams;
import dev.millrace.param.HasClassWeight;
import dev.millrace.param.HasProbabilityCol;
import dev.millrace.param.HasRawPredictionCol;
import dev.millrace.param.HasThresholds;

/** What {@link BoostedTreesClassifier} and its model share. */
interface BoostedTreesClassifierParams<S>
        extends BoostedTreesParams<S>,
                HasProbabilityCol<S>,
                HasClassWeight<S>,
                HasRawPredictionCol<S>,
                HasThresholds<S> {}
