package dev.millrace.internal.engine.plan;

import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The columns that a stage's params name.
 *
 * @param labels the label column, if it has one
 * @param predicts whether it writes a prediction
 */
public record ColumnParams(List<String> inputs, List<String> outputs, List<String> labels, boolean predicts) {
    /** From the columns that a param names, given the param's name. One that the stage lacks names none. */
    public static ColumnParams of(Function<String, List<String>> param) {
        List<String> inputs = param.apply("inputCols");
        List<String> outputs = param.apply("outputCols");
        return new ColumnParams(
                inputs.isEmpty() ? all(param, "inputCol", "featuresCol") : inputs,
                outputs.isEmpty()
                        ? all(param, "outputCol", "predictionCol", "rawPredictionCol", "probabilityCol")
                        : outputs,
                param.apply("labelCol"),
                !param.apply("predictionCol").isEmpty());
    }

    /** The inputs that a column is made from; none unless it is an output. */
    List<String> sourcesOf(String column) {
        int position = outputs.indexOf(column);
        if (position < 0) {
            return List.of();
        }
        return inputs.size() == outputs.size() ? List.of(inputs.get(position)) : inputs;
    }

    private static List<String> all(Function<String, List<String>> param, String... names) {
        return Stream.of(names).map(param).flatMap(List::stream).toList();
    }
}
