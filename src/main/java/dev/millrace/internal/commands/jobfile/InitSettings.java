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

/** Reads the flags of {@code init}, which has no job file yet. */
public record InitSettings(JobFile job) {
    public Init init(List<String> kept, @Nullable String output) {
        enum Task {
            CLASSIFICATION,
            REGRESSION
        }
        Boolean classification =
                job.find(Key.TASK).isEmpty() ? null : job.choice(Key.TASK, Task.values()) == Task.CLASSIFICATION;

        if (job.find(Key.IN_FORMAT).isPresent()) {
            var unused = KafkaKeys.codecs(job);
        }
        Map<String, Object> copied = new LinkedHashMap<>();
        KafkaKeys.serversIn(job.require(Key.INPUT))
                .ifPresent(servers -> copied.put(Key.BOOTSTRAP_SERVERS.toString(), servers));
        for (Key key : List.of(Key.LIMITS, Key.BOOTSTRAP_SERVERS, Key.KAFKA, Key.IN_FORMAT, Key.SCHEMA_REGISTRY)) {
            job.find(key).ifPresent(node -> copied.put(key.toString(), node.plain()));
        }
        List<String> writers = Stream.of(Key.WRITER_SCHEMAS, Key.SCHEMA)
                .flatMap(key -> job.avroFiles(key).stream())
                .map(Node::text)
                .toList();
        return new Init(
                new JobSettings(job).input(Key.INPUT),
                copied,
                writers,
                job.require(Key.LABEL).text(),
                classification,
                job.text(Key.KEY),
                kept,
                output);
    }
}
