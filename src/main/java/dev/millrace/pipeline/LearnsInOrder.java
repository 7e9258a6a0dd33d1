package dev.millrace.pipeline;

/**
 * Marks an estimator that reads its rows with {@link Dataset#forEachInOrder}. The training job then records each row's
 * place in the input.
 */
public interface LearnsInOrder {}
