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

/** Reads the keys of the commands that apply a model to files, or send them: {@code evaluate}, {@code predict}, {@code backtest} and {@code send}. */
public record FileJobSettings(JobFile job) {
    public Evaluation evaluation() {
        return new Evaluation(shared().schemas(), shared().input(Key.INPUT), job.text(Key.POSITIVE_CLASS));
    }

    public Prediction prediction() {
        String output = "-".equals(job.text(Key.OUTPUT)) ? null : job.optionalPath(Key.OUTPUT);
        OutputFormat format = job.find(Key.OUTPUT_FORMAT).isPresent()
                ? job.choice(Key.OUTPUT_FORMAT, OutputFormat.values())
                : OutputFormat.byEnding(Objects.toString(output, ""));
        var columns = job.find(Key.COLUMNS).map(node -> new Origin.Given<>(job.names(Key.COLUMNS), node.where()));
        return new Prediction(
                shared().store(), shared().schemas(), job.isWritten(), shared().input(Key.INPUT), columns.orElse(null), output, format);
    }

    /** Each entry of the grid has the form {@code ID.PARAM=VALUE,VALUE}. */
    public Backtest backtest(List<String> params, List<String> grid) {
        LearningPolicy policy = LearningKeys.policy(job, params);
        JobSchemas schemas = shared().schemas();
        LabelTimes times = BacktestKeys.times(job, schemas.input());
        if (times == null && policy.everyLabels() == 0) {
            throw new MillraceException(
                    "without --label-time, a backtest has no clock, so give --publish-every as a number of labels");
        }
        return new Backtest(
                shared().store(),
                schemas,
                shared().input(Key.INPUT),
                policy,
                BacktestKeys.labelDelay(job),
                times,
                BacktestKeys.grid(job, params, grid));
    }

    public Sending sending() {
        double rate = job.find(Key.RATE).map(node -> node.as(ParamType.DOUBLE)).orElse(0.0);
        if (job.find(Key.RATE).isPresent() && !(rate > 0)) {
            throw job.error(Key.RATE, "must be above 0, but was " + rate);
        }
        Topics topics = KafkaKeys.sent(job);
        return new Sending(
                shared().input(Key.INPUT),
                job.isWritten() ? shared().schemas() : null,
                job.text(Key.LABEL),
                job.text(Key.KEY),
                topics,
                KafkaKeys.codecs(job),
                job.names(Key.COLUMNS),
                rate);
    }

    private JobSettings shared() {
 return new JobSettings(job);
}
}
