package dev.millrace.internal.commands.jobfile;

import dev.millrace.internal.io.kafka.Codecs;
import dev.millrace.internal.serving.labels.LabelSettings;
import dev.millrace.internal.serving.KafkaSettings;
import static java.util.Objects.requireNonNull;
import dev.millrace.MillraceException;
import dev.millrace.data.DataType;
import dev.millrace.data.Field;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Origin;
import dev.millrace.internal.base.Storage;
import dev.millrace.internal.catalog.Stages;
import dev.millrace.internal.commands.Backtest;
import dev.millrace.internal.commands.Evaluation;
import dev.millrace.internal.commands.Gate;
import dev.millrace.internal.commands.ImportFacts;
import dev.millrace.internal.commands.Importing;
import dev.millrace.internal.commands.Init;
import dev.millrace.internal.commands.LabelTimes;
import dev.millrace.internal.commands.Prediction;
import dev.millrace.internal.commands.Sending;
import dev.millrace.internal.commands.Training;
import dev.millrace.internal.commands.input.Holdout;
import dev.millrace.internal.commands.input.InputSettings;
import dev.millrace.internal.commands.input.RejectsFile;
import dev.millrace.internal.engine.plan.Plan;
import dev.millrace.internal.engine.plan.Step;
import dev.millrace.internal.engine.plan.Threshold;
import dev.millrace.internal.insight.PredictionColumns;
import dev.millrace.internal.io.OutputFormat;
import dev.millrace.internal.io.kafka.Topics;
import dev.millrace.internal.learning.LearningPolicy;
import dev.millrace.internal.records.ClassProbabilities;
import dev.millrace.internal.records.Decision;
import dev.millrace.internal.records.Grouping;
import dev.millrace.internal.records.JobSchemas;
import dev.millrace.internal.learning.job.Learning;
import dev.millrace.internal.serving.Monitoring;
import dev.millrace.internal.serving.Scoring;
import dev.millrace.internal.serving.core.ScoringCore;
import dev.millrace.internal.serving.kafka.ScoringPolicy;
import dev.millrace.internal.storage.store.Store;
import dev.millrace.param.ParamType;
import dev.millrace.pipeline.Pipeline;
import dev.millrace.pipeline.PipelineStage;
import dev.millrace.pipeline.Transformer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the keys of {@code import-spark} and {@code models add}. */
public record ImportSettings(JobFile job) {
    /** With {@code sampled}, the input is read for a drift profile. */
    public Importing importing(boolean sampled) {
        Schema given = job.find(Key.SCHEMA).isPresent() ? job.schema(Key.SCHEMA) : Schema.of();
        String key = job.text(Key.KEY);
        Schema schema = key == null || given.has(key) ? given : given.with(Field.of(key, DataType.STRING));
        List<Transformer<?>> front = new ArrayList<>();
        if (job.find(Key.STAGES).isPresent()) {
            StageBuilder stages = new StageBuilder(job, List.of());
            stages.check(schema);
            for (PipelineStage<?> stage : stages.pipeline().getStages()) {
                if (!(stage instanceof Transformer<?> transformer)) {
                    throw job.error(
                            Key.STAGES,
                            stage
                                    + " would have to be fitted; only transformers can run in front of an imported model");
                }
                front.add(transformer);
            }
        }
        var facts = new ImportFacts(
                schema,
                job.isWritten(),
                key,
                job.text(Key.LABEL),
                job.text(Key.POSITIVE_CLASS),
                job.find(Key.GROUP).map(node -> JobSettings.grouping(node, schema, key)).orElse(null));
        return new Importing(
                facts,
                InputKeys.dialect(job),
                front,
                new JobSettings(job).store(),
                !job.isOn(Key.NO_PROMOTE),
                sampled ? new JobSettings(job).input(Key.INPUT) : null);
    }
}
