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

/** Reads a job file, with its flags, into the typed settings of a command. Nothing below the commands sees the file. */
public record JobSettings(JobFile job) {

    /** The params have the form {@code ID.PARAM=VALUE}. */
    public Training training(List<String> params) {
        JobSchemas schemas = schemas();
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
        Store store = store();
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
                            input(onHoldout ? Key.INPUT : Key.GATE),
                            job.text(Key.POSITIVE_CLASS)),
                    new Origin.Given<>(metric.text(), metric.where()),
                    onHoldout,
                    job.find(Key.GATE_METRIC).isEmpty());
        }
        InputSettings input = input(Key.INPUT);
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
        Holdout holdout = new Holdout(
                share,
                by != null ? null : seed == null ? Long.valueOf(0) : seed.as(ParamType.LONG),
                by == null ? null : by.text(),
                null,
                (by == null && job.find(Key.KEY).isEmpty()) ? true : null);
        if (by != null) {
            var unused = holdout.times(Plan.of(schema)).schema();
        }
        return share == 0 ? null : holdout;
    }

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
                input(Key.INPUT),
                copied,
                writers,
                job.require(Key.LABEL).text(),
                classification,
                job.text(Key.KEY),
                kept,
                output);
    }

    public Evaluation evaluation() {
        return new Evaluation(schemas(), input(Key.INPUT), job.text(Key.POSITIVE_CLASS));
    }

    public Prediction prediction() {
        String output = "-".equals(job.text(Key.OUTPUT)) ? null : job.optionalPath(Key.OUTPUT);
        OutputFormat format = job.find(Key.OUTPUT_FORMAT).isPresent()
                ? job.choice(Key.OUTPUT_FORMAT, OutputFormat.values())
                : OutputFormat.byEnding(Objects.toString(output, ""));
        var columns = job.find(Key.COLUMNS).map(node -> new Origin.Given<>(job.names(Key.COLUMNS), node.where()));
        return new Prediction(
                store(), schemas(), job.isWritten(), input(Key.INPUT), columns.orElse(null), output, format);
    }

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
                job.find(Key.GROUP).map(node -> grouping(node, schema, key)).orElse(null));
        return new Importing(
                facts,
                InputKeys.dialect(job),
                front,
                store(),
                !job.isOn(Key.NO_PROMOTE),
                sampled ? input(Key.INPUT) : null);
    }

    public Scoring scoring() {
Topics topics = KafkaKeys.topics(job);
boolean drain = job.isOn(Key.DRAIN);
if (!drain && !job.find(Key.MAX_REJECTED).equals(job.written(Key.MAX_REJECTED))) {
throw new MillraceException("--max-rejected goes with --drain");
}
KafkaSettings settings = shared(topics, KafkaKeys.codecs(job));
ScoringPolicy policy = new ScoringPolicy(
job.choice(Key.GUARANTEE, ScoringPolicy.Guarantee.values()),
patience(Key.STORE_POLL, ScoringCore.usualPoll(settings.store())),
patience(Key.TRIAL_TIMEOUT, ScoringCore.USUAL_TRIAL_TIMEOUT));
return new Scoring(settings, policy, drain ? job.find(Key.MAX_REJECTED).map(Node::share).orElse(1.0) : 1);
    }

    public Sending sending() {
        double rate = job.find(Key.RATE).map(node -> node.as(ParamType.DOUBLE)).orElse(0.0);
        if (job.find(Key.RATE).isPresent() && !(rate > 0)) {
            throw job.error(Key.RATE, "must be above 0, but was " + rate);
        }
        Topics topics = KafkaKeys.sent(job);
        return new Sending(
                input(Key.INPUT),
                job.isWritten() ? schemas() : null,
                job.text(Key.LABEL),
                job.text(Key.KEY),
                topics,
                KafkaKeys.codecs(job),
                job.names(Key.COLUMNS),
                rate);
    }

    public Learning learning(List<String> params) {
KafkaSettings settings = shared(KafkaKeys.labelled(job, Key.IN), KafkaKeys.codecs(job));
return new Learning(
settings,
patience(Key.STORE_POLL, ScoringCore.usualPoll(settings.store())),
job.find(Key.LABELS).isPresent() ? KafkaKeys.labels(job) : null,
LearningKeys.policy(job, params));
    }

    public Monitoring monitoring() {
Topics topics = KafkaKeys.labelled(job, Key.OUT);
LabelSettings labels = KafkaKeys.labels(job);
return new Monitoring(shared(topics, labels.codecs()), labels, job.text(Key.MISSING_LABEL), job.text(Key.POSITIVE_CLASS));
    }

    private KafkaSettings shared(Topics topics, Codecs codecs) {
return new KafkaSettings(job.path(Key.STATE), store(), schemas(), topics, codecs, job.isOn(Key.FAIL_ON_DATA_LOSS), job.isOn(Key.DRAIN));
    }

    /** Each entry of the grid has the form {@code ID.PARAM=VALUE,VALUE}. */
    public Backtest backtest(List<String> params, List<String> grid) {
        LearningPolicy policy = LearningKeys.policy(job, params);
        JobSchemas schemas = schemas();
        LabelTimes times = BacktestKeys.times(job, schemas.input());
        if (times == null && policy.everyLabels() == 0) {
            throw new MillraceException(
                    "without --label-time, a backtest has no clock, so give --publish-every as a number of labels");
        }
        return new Backtest(
                store(),
                schemas,
                input(Key.INPUT),
                policy,
                BacktestKeys.labelDelay(job),
                times,
                BacktestKeys.grid(job, params, grid));
    }

    public Store store() {
        return new Store(Storage.path(job.path(Key.MODELS)), job.isOn(Key.ALLOW_PYTHON), InputKeys.limits(job));
    }

    /** The held-out rows of a gate are read as the input is, and have a rejects file of their own. */
    private InputSettings input(Key key) {
        Topics topics = KafkaKeys.input(job, job.require(key));
        String rejects = job.optionalPath(Key.REJECTS);
        return new InputSettings(
                topics != null ? job.require(key).text() : job.path(key),
                topics,
                topics == null ? null : KafkaKeys.codecs(job),
                InputKeys.dialect(job),
                rejects != null && key == Key.GATE ? rejects + RejectsFile.OF_GATE : rejects,
                job.find(Key.MAX_REJECTED).map(Node::share).orElse(InputSettings.USUAL_MAX_REJECTED),
                null);
    }

    private Duration patience(Key key, Duration usual) {
        Duration given = job.find(key).map(Node::duration).orElse(usual);
        if (given.toMillis() < 10 || given.toDays() > 0) {
            throw job.error(key, "must be from 10 ms to under a day; give a unit, as in \"5 s\"");
        }
        return given;
    }

    private JobSchemas schemas() {
        Schema input = job.schema(Key.SCHEMA);
        Schema output = job.find(Key.OUTPUT_SCHEMA).isPresent() ? job.schema(Key.OUTPUT_SCHEMA) : null;
        job.find(Key.KEY).ifPresent(key -> {
            String name = key.text();
            key.blame(() -> input.field(name));
            if (output != null && !output.has(name)) {
                throw key.error("the key \"" + name + "\" must be a field of the output schema");
            }
        });
        Double threshold = job.find(Key.THRESHOLD).map(JobSettings::threshold).orElse(null);
        return new JobSchemas(
                input,
                job.text(Key.KEY),
                job.written(Key.LABEL).map(Node::text).orElse(null),
                output,
                job.find(Key.GROUP)
                        .map(node -> grouping(node, input, job.text(Key.KEY)))
                        .orElse(null),
                job.find(Key.EXPLAIN).map(node -> node.atLeast(0)).orElse(0),
                new ClassProbabilities(
                        job.isOn(Key.PROBABILITIES),
                        job.text(Key.POSITIVE_CLASS),
                        !job.find(Key.POSITIVE_CLASS).equals(job.written(Key.POSITIVE_CLASS))),
                Decision.of(threshold, job.text(Key.POSITIVE_CLASS)));
    }

    private static double threshold(Node node) {
        String text = node.text();
        return node.blame(() -> Threshold.parse(text));
    }

    /** A gate measures both versions by one decision. Unless the job names the positive class, that is the live version's, as in a running job. */
    private JobSchemas forGate(JobSchemas schemas, Store store) {
        return schemas.decision() == null || store.live().isEmpty()
                ? schemas
                : job.require(Key.THRESHOLD).blame(() -> schemas.pinnedTo(store.loadLive()));
    }

    private static Grouping grouping(Node node, Schema record, @Nullable String key) {
        Map<String, Node> members = node.map(List.of("into", "time", "gap", "max", "out-of-order", "idle"));
        if (key == null || !members.keySet().containsAll(List.of("into", "time", "gap"))) {
            throw node.error("grouping needs \"into\", \"time\" and \"gap\", and the job needs a \"key\"");
        }
        Function<String, Node> member = name -> requireNonNull(members.get(name));
        BiFunction<String, String, Node> optional =
                (name, fallback) -> members.getOrDefault(name, new Node(node.where(), fallback));
        Grouping grouping = new Grouping(
                key,
                member.apply("into").text(),
                member.apply("time").text(),
                member.apply("gap").duration(),
                optional.apply("max", "1000").as(ParamType.INT),
                optional.apply("out-of-order", "10 s").duration(),
                optional.apply("idle", "1 min").duration());
        if (grouping.most() < 1 || grouping.idle().isZero()) {
            throw node.error("\"max\" and \"idle\" must be above 0");
        }
        DataType<?> type = node.blame(
                () -> grouping.eventSchema(record).field(grouping.time()).type());
        if (!type.equals(DataType.TIMESTAMP)) {
            throw node.error("\"" + grouping.time() + "\" must be a timestamp, but is " + type);
        }
        return grouping;
    }
}
