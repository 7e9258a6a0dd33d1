/**
 * All of learning from a stream. This package learns into a model store, free of Kafka and of Flink's operators.
 *
 * <ul>
 *   <li>{@link dev.millrace.internal.learning.ExamplePlan} turns records into examples with a version's stages.
 *   <li>{@link dev.millrace.internal.learning.LabelFeed} holds examples back while labels seem to have stopped.
 *   <li>{@link dev.millrace.internal.learning.StoreLearner} learns from the rest, adds versions, and follows what people do to the store.
 *   <li>{@link dev.millrace.internal.learning.Rehearsal} does the same for {@code backtest}, without a store.
 * </ul>
 *
 * The package {@code model} has the update and the gate, and {@code job} has the Flink job of {@code learn}.
 */
@NullMarked
package dev.millrace.internal.learning;

import org.jspecify.annotations.NullMarked;
