package dev.millrace.internal.learning.model;

import dev.millrace.internal.algorithms.columns.ExampleColumns;
import dev.millrace.pipeline.Transformer;
import java.util.List;
import java.util.Map;

/** A fitted model that can go on learning, one label at a time. */
public interface Learnable {
    /** The params of an online model that can change without training. */
    List<String> RATES = List.of("alpha", "beta", "l1", "l2");

    /** Returns this model in the form that learns. The rates, by the names of their params, override its own. */
    Online goingOn(Map<String, Double> rates);

    /** A model that keeps its optimiser's state. */
    interface Online extends Learnable {
        FtrlState state();

        ExampleColumns exampleColumns();

        /** Returns the same model, having learned more. */
        Transformer<?> withState(FtrlState state);
    }

    /** An estimator that has the params {@link #RATES}. */
    interface HasRates {}
}
