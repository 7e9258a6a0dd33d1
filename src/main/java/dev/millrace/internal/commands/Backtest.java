package dev.millrace.internal.commands;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.google.common.collect.Iterables;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Reporter;
import dev.millrace.internal.commands.input.InputSettings;
import dev.millrace.internal.commands.input.JobInput;
import dev.millrace.internal.commands.input.OrderedSpool;
import dev.millrace.internal.commands.input.RowAccount;
import dev.millrace.internal.engine.operators.CollectJob;
import dev.millrace.internal.engine.operators.RowBlocks;
import dev.millrace.internal.engine.plan.Plan;
import dev.millrace.internal.learning.ExamplePlan;
import dev.millrace.internal.learning.LearningPolicy;
import dev.millrace.internal.learning.Rehearsal;
import dev.millrace.internal.records.JobSchemas;
import dev.millrace.internal.storage.store.LoadedVersion;
import dev.millrace.internal.storage.store.Store;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.apache.flink.ml.linalg.Vector;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** The backtest command's work: replay labelled files as if a learner had run beside the scoring job. It writes nothing to the store. */
public record Backtest(Store store, JobSchemas schemas, InputSettings input, LearningPolicy policy, int labelDelay) {
    private static final int PARTS = 10;

    /** A stretch of the input, which ends with that row. */
    public record Part(long toRow, double accuracy, double frozenAccuracy) {}

    public record Result(
            int version,
            @JsonUnwrapped RowAccount.Counts counts,
            double accuracy,
            double logLoss,
            double frozenAccuracy,
            double lastLabelAccuracy,
            long versions,
            long refusedVersions,
            long unknownLabels,
            List<Part> parts) {}

    public Result run(StreamExecutionEnvironment env, Reporter reporter) {
        LoadedVersion release = store.loadLive();
        ExamplePlan examples = new ExamplePlan(release, policy);
        String label = JobSchemas.inputLabel(release);
        Schema schema = schemas.labelled(label);
        Plan plan = examples.after(Plan.of(schema), true, true);
        if (policy.missingLabel() == null) {
            plan = plan.then(JobInput.labelledOnly(
                            plan.schema(),
                            plan.schema().field(ExamplePlan.LABEL).name())
                    .steps());
        }
        try (JobInput rows = JobInput.forScoring(input, schemas, release, schema, true, reporter);
                OrderedSpool spool = new OrderedSpool()) {
            rows.read(CollectJob.run(
                    rows.planned(env, plan),
                    "backtest",
                    rows.policy(),
                    CollectJob.ALL,
                    results -> new RowBlocks(results)::write,
                    spool.receiverFor(rows)));
            Iterable<Row> inOrder = Iterables.concat(Iterables.transform(spool, new RowBlocks(plan.schema())::read));
            return replay(release.version(), examples, inOrder, rows.account().counts(), reporter);
        }
    }

    private Result replay(
            int version, ExamplePlan examples, Iterable<Row> rows, RowAccount.Counts counts, Reporter reporter) {
        Rehearsal rehearsal = new Rehearsal(examples.pipeline(), policy, labelDelay);
        Rehearsal.Totals all = new Rehearsal.Totals();
        Rehearsal.Totals part = new Rehearsal.Totals();
        List<Part> parts = new ArrayList<>();
        long unknown = 0;
        for (Row row : rows) {
            String label = Objects.requireNonNullElse((String) row.get(ExamplePlan.LABEL), policy.missingLabel());
            int index = examples.classes().indexOf(label);
            if (index < 0 && unknown++ == 0) {
                reporter.warn("rows with an unknown label count as wrong, and teach nothing: "
                        + examples.classes().problem(label));
            }
            var example = new Rehearsal.Example(
                    (Vector) requireNonNull(row.get(ExamplePlan.FEATURES)),
                    row.numberAt(ExamplePlan.WEIGHT),
                    label,
                    index);
            rehearsal.play(example, (int) row.numberAt(ExamplePlan.PREDICTION), all, part);
            if (all.rows() * PARTS >= counts.rows() * (parts.size() + 1)) {
                parts.add(new Part(all.rows(), part.accuracy(), part.frozenAccuracy()));
                part = new Rehearsal.Totals();
            }
        }
        return new Result(
                version,
                counts,
                all.accuracy(),
                all.logLoss(),
                all.frozenAccuracy(),
                all.lastLabelAccuracy(),
                rehearsal.versions(),
                rehearsal.refused(),
                unknown,
                parts);
    }
}
