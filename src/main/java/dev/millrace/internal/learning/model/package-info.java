/**
 * Learning from one label at a time. {@link dev.millrace.internal.learning.model.Ftrl} is the update, and {@link
 * dev.millrace.internal.learning.model.GatedLearner} adds the gate that decides what may go live. Training, {@code learn}
 * and {@code backtest} all run these classes, which know nothing of Flink or the store.
 */
@NullMarked
package dev.millrace.internal.learning.model;

import org.jspecify.annotations.NullMarked;
