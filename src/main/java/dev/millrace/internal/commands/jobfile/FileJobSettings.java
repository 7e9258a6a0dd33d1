package dev.millrace.internal.commands.jobfile;

import dev.millrace.MillraceException;
import dev.millrace.internal.base.Origin;
import dev.millrace.internal.commands.Backtest;
import dev.millrace.internal.commands.Evaluation;
import dev.millrace.internal.commands.LabelTimes;
import dev.millrace.internal.commands.Prediction;
import dev.millrace.internal.commands.Sending;
import dev.millrace.internal.io.OutputFormat;
import dev.millrace.internal.io.kafka.Topics;
import dev.millrace.internal.learning.LearningPolicy;
import dev.millrace.internal.records.JobSchemas;
import dev.millrace.param.ParamType;
import java.util.List;
import java.util.Objects;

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
                shared().store(),
                shared().schemas(),
                job.isWritten(),
                shared().input(Key.INPUT),
                columns.orElse(null),
                output,
                format);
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
