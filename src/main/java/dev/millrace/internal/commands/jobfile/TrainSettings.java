package dev.millrace.internal.commands.jobfile;

import dev.millrace.MillraceException;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Origin;
import dev.millrace.internal.catalog.Stages;
import dev.millrace.internal.commands.Evaluation;
import dev.millrace.internal.commands.Gate;
import dev.millrace.internal.commands.Training;
import dev.millrace.internal.commands.input.Holdout;
import dev.millrace.internal.commands.input.InputSettings;
import dev.millrace.internal.engine.plan.Plan;
import dev.millrace.internal.engine.plan.Step;
import dev.millrace.internal.engine.plan.Threshold;
import dev.millrace.internal.insight.PredictionColumns;
import dev.millrace.internal.records.JobSchemas;
import dev.millrace.internal.storage.store.Store;
import dev.millrace.param.ParamType;
import dev.millrace.pipeline.Pipeline;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the keys of {@code train}. */
public record TrainSettings(JobFile job) {
    /** The params have the form {@code ID.PARAM=VALUE}. */
    public Training training(List<String> params) {
        JobSchemas schemas = shared().schemas();
        String label = job.text(Key.LABEL);
        if (label != null && label.equals(schemas.key())) {
            throw job.error(
                    Key.LABEL,
                    "\"" + label + "\" is the key, which has a distinct value on every row, so it cannot be the label");
        }
        StageBuilder stages = new StageBuilder(job, params);
        Pipeline pipeline = stages.pipeline();
        String inputLabel = label == null || Stages.writerOf(pipeline, label).isPresent() ? null : label;
        Schema schema = job.find(Key.LABEL)
                .map(node -> node.blame(() -> schemas.labelled(inputLabel)))
                .orElse(schemas.input());
        Schema columns = stages.check(schema);
        job.find(Key.THRESHOLD)
                .ifPresent(node -> node.blame(() -> Threshold.requireProbabilities(Stages.steps(pipeline))));
        if (schemas.output() != null) {
            Step output = schemas.outputStep(pipeline, label, 1, null);
            job.require(Key.OUTPUT_SCHEMA)
                    .blame(() -> Plan.of(columns).then(output).schema());
        }
        Store store = shared().store();
        Holdout holdout = holdout(schema);
        Gate gate = null;
        if (job.find(Key.GATE).isPresent()) {
            Node metric = job.find(Key.GATE_METRIC)
                    .orElse(new Node(
                            "--gate-metric", PredictionColumns.of(pipeline).classifies() ? "accuracy" : "rmse"));
            boolean onHoldout = holdout != null && Gate.HOLDOUT.equals(job.text(Key.GATE));
            gate = new Gate(
                    new Evaluation(
                            forGate(schemas, store),
                            shared().input(onHoldout ? Key.INPUT : Key.GATE),
                            job.text(Key.POSITIVE_CLASS)),
                    new Origin.Given<>(metric.text(), metric.where()),
                    onHoldout,
                    job.find(Key.GATE_METRIC).isEmpty());
        }
        InputSettings input = shared().input(Key.INPUT);
        String positive = job.text(Key.POSITIVE_CLASS);
        boolean promote = !job.isOn(Key.NO_PROMOTE);
        return new Training(
                job.name(),
                schemas,
                label,
                inputLabel,
                schema,
                pipeline,
                input,
                positive,
                holdout,
                gate,
                store,
                promote);
    }

    /** A share of 0 turns a job file's holdout off. */
    private @Nullable Holdout holdout(Schema schema) {
        double share = job.find(Key.HOLDOUT).map(Node::share).orElse(0.0);
        Node by = job.find(Key.HOLDOUT_BY).orElse(null);
        Node seed = job.find(Key.HOLDOUT_SEED).orElse(null);
        if (share == 1) {
            throw job.error(Key.HOLDOUT, "must be below 1, to leave rows to train on");
        } else if (job.find(Key.HOLDOUT).isEmpty() && (by != null || seed != null)) {
            throw new MillraceException("--holdout-by and --holdout-seed go with --holdout");
        } else if (by != null && seed != null) {
            throw seed.error("the latest rows are held out, so there is nothing for a seed to pick");
        }
        Long drawnBy = seed == null ? Long.valueOf(0) : seed.as(ParamType.LONG);
        Boolean numbered = job.find(Key.KEY).isEmpty() ? Boolean.TRUE : null;
        Holdout holdout = by == null
                ? new Holdout(share, drawnBy, null, null, numbered)
                : new Holdout(share, null, by.text(), null, null);
        if (by != null) {
            var unused = holdout.times(Plan.of(schema)).schema();
        }
        return share == 0 ? null : holdout;
    }

    /** A gate measures both versions by one decision. Unless the job names the positive class, that is the live version's, as in a running job. */
    private JobSchemas forGate(JobSchemas schemas, Store store) {
        return schemas.decision() == null || store.live().isEmpty()
                ? schemas
                : job.require(Key.THRESHOLD).blame(() -> schemas.pinnedTo(store.loadLive()));
    }

    private JobSettings shared() {
        return new JobSettings(job);
    }
}
