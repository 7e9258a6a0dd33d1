package dev.millrace.internal.commands;

import static java.util.Objects.requireNonNull;

import dev.millrace.data.DataType;
import dev.millrace.data.Input;
import dev.millrace.data.Output;
import dev.millrace.data.Schema;
import dev.millrace.internal.algorithms.columns.Probabilities;
import dev.millrace.internal.algorithms.sums.ExactSum;
import dev.millrace.internal.catalog.Stages;
import dev.millrace.internal.commands.input.JobInput;
import dev.millrace.internal.engine.plan.Plan;
import dev.millrace.internal.engine.plan.Step;
import dev.millrace.internal.insight.PredictionColumns;
import dev.millrace.internal.records.JobSchemas;
import dev.millrace.internal.storage.store.LoadedVersion;
import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;
import org.apache.flink.ml.linalg.Vector;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** How much one classifier's log loss differs from another's, row by row. The differences of the rows give the standard error. */
final class LossDifference implements Serializable {

    private static final String FIRST = "\0first";
    private static final String SECOND = "\0second";

    private final ExactSum sum = new ExactSum();
    private final ExactSum squares = new ExactSum();
    private long rows;

    /** One job, in which both versions score each row. */
    static LossDifference of(
            Evaluation rows, LoadedVersion first, LoadedVersion second, StreamExecutionEnvironment env) {
        String label = JobSchemas.inputLabel(first);
        Schema schema = rows.schemas().labelled(label);
        Plan plan = withLoss(withLoss(JobInput.labelledOnly(schema, label), first, FIRST), second, SECOND)
                .select(List.of(FIRST, SECOND));
        return JobInput.quiet(rows.input(), rows.schemas(), first)
                .analyze(
                        env,
                        plan,
                        "gate",
                        data -> data.aggregate(
                                LossDifference::new,
                                (sofar, row) -> sofar.add(row.getDouble(FIRST) - row.getDouble(SECOND)),
                                LossDifference::merge));
    }

    /** Adds one column, and hides those of the model, whose names the next model may use too. */
    private static Plan withLoss(Plan rows, LoadedVersion release, String column) {
        PredictionColumns predictor = PredictionColumns.of(release.model());
        String truth = requireNonNull(predictor.label());
        String probability = requireNonNull(predictor.probability());
        return rows.then(TrainedLabel.steps(rows.schema(), release))
                .then(Stages.steps(Stages.keepingUnseenLabels(release.model(), truth)))
                .then(Step.of("the log loss", binder -> {
                    Input<Number> label = binder.numericInput(truth);
                    Input<Vector> chances = binder.input(probability, DataType.VECTOR);
                    Output<Double> loss = binder.output(column, DataType.DOUBLE);
                    return row -> {
                        Vector all = chances.require(row);
                        int own = label.require(row).intValue();
                        double chance = own >= 0 && own < all.size() ? all.get(own) : 0;
                        loss.set(row, Probabilities.logLoss(chance));
                    };
                }))
                .select(Stream.concat(rows.schema().names().stream(), Stream.of(column))
                        .toList());
    }

    void add(double difference) {
        rows++;
        sum.add(difference);
        squares.addProduct(difference, difference);
    }

    private LossDifference merge(LossDifference other) {
        rows += other.rows;
        sum.merge(other.sum);
        squares.merge(other.squares);
        return this;
    }

    /** Of the mean difference. */
    double standardError() {
        double mean = sum.value() / rows;
        return rows < 2
                ? Double.POSITIVE_INFINITY
                : Math.sqrt(Math.max(0, squares.value() / rows - mean * mean) / (rows - 1));
    }
}
