package dev.millrace.internal.cli;

import com.google.common.collect.Sets;
import dev.millrace.internal.base.Text;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import picocli.CommandLine.Model.OptionSpec;

/** The flags that override a key of the job file. A flag without a label is a switch. */
enum Flag {
    MODELS("DIR", "The model store."),
    PARALLELISM("N", "Parallel subtasks. Default: the cluster's, or one for each core."),
    JSON("", "Print the result as JSON."),
    NO_PROMOTE("", "Leave the live version as it is."),
    INPUT("PATH", "A file, a folder, a quoted glob, or kafka:TOPIC."),
    FORMAT("NAME", "json, csv, tsv, libsvm, avro, parquet, access-log or squid-log. Default: what each file shows."),
    SEPARATOR("CHAR", "Between cells. Default: the header's."),
    NO_HEADER("", "The table has no header: its columns are the schema's fields, in order."),
    QUOTING("STYLE", "double, backslash (Spark's) or none. Default: what the first rows show."),
    NUM_FEATURES("N", "The width of LIBSVM vectors. Default: the model's, or else the highest index."),
    REJECTS("PATH", "Where bad records are written. Default: a new temporary file."),
    MAX_REJECTED("SHARE", "Fail if more than this share of the records is bad. Default: 0.1; for score --drain, 1."),
    ENCODING("NAME", "Such as windows-1250. Default: what each file shows."),
    DECIMAL("point|comma", "Settles what 1,234 means."),
    DATE_ORDER("dmy|mdy", "Settles what 01/02/2024 means."),
    UNITS("reject|ignore", "With ignore, $12 is read as 12, and 45%% as 45. Default: reject."),
    EPOCH("UNIT", "Of times given as numbers: millis, seconds, micros or spreadsheet."),
    NULL_VALUES("a,b", "Texts that mean no value, as in ?,-999. An empty list means that there are none."),
    BOOTSTRAP_SERVERS("HOST:PORT", "The Kafka brokers."),
    IN_FORMAT(
            "NAME",
            "Of a topic: json, avro, avro-single-object, avro-confluent, access-log or squid-log. Default: what its messages show."),
    SCHEMA_REGISTRY("URL", "The registry that has the Avro schemas of a topic."),
    WRITER_SCHEMAS("a.avsc,b.avsc", "The Avro schemas of a topic that has no registry."),
    IN("TOPIC", "The topic of events."),
    OUT("TOPIC", "The topic of predictions. Those that fail go to TOPIC.dead, and a shadow's to TOPIC.shadow."),
    PARTITIONS("N", "Of the topics that it creates. Default: as many as the input topic has."),
    REPLICAS("N", "Of the topics that it creates. Default: as many as the input topic has."),
    MIN_INSYNC_REPLICAS("N", "Of the topics that it creates. Default: that of the input topic."),
    GUARANTEE("exactly-once|at-least-once", "Default: exactly-once. The other has the lowest latency."),
    STATE("DIR", "Where the job keeps its position. It resumes from there by itself."),
    DRAIN("", "Stop at the end offsets seen at the start."),
    FAIL_ON_DATA_LOSS("", "Fail, rather than warn, if Kafka has deleted unread messages or uncommitted predictions."),
    STORE_POLL("DURATION", "How often to look for a new model. Default: 500 ms for a local store, else 5 s."),
    EXPLAIN("N", "Add the N inputs that pushed the prediction most."),
    PROBABILITIES("", "Add the field probabilities, with each class's by its name."),
    OUTPUT(
            "PATH",
            "Write to this file, not to standard output. The workers write a folder, which ends in / or exists, and any Parquet."),
    OUTPUT_FORMAT("NAME", "json, csv, plain-csv, avro or parquet. Default: by the output's ending, or else json."),
    COLUMNS("a,b", "Only these columns. For predict they may be intermediate ones."),
    LABEL("FIELD", "The field to predict, whether or not the schema lists it."),
    TASK("classification|regression", "Default: by the values of the label."),
    HOLDOUT("SHARE", "Keep this share of the rows back, and measure the model on those."),
    HOLDOUT_SEED("N", "Picks the rows that are held out. Default: 0."),
    HOLDOUT_BY("FIELD", "Hold out the latest rows by this time instead."),
    GATE(
            "PATH",
            "Promote only if no worse than the live version on these rows. With --holdout, the word holdout stands for its rows."),
    GATE_METRIC("NAME", "Default: accuracy, or rmse for a regression."),
    POSITIVE_CLASS(
            "NAME",
            "The class that a threshold, areaUnderPR and the field positive_probability are about. Training remembers it."),
    THRESHOLD("P", "Of two classes, predict the positive one from this probability up. Default: the model decides."),
    LABELS("TOPIC", "The topic of labels, each with its event's key."),
    LABEL_WAIT("DURATION", "How long an event and its label wait for each other. Default: 10 min."),
    LATE_LABEL_WAIT(
            "DURATION",
            "How much longer a label may come, and still replace the missing label. Default: 100 waits, and at least a day."),
    MISSING_LABEL("CLASS", "The label of an event that gets none. Default: such an event is passed over."),
    PUBLISH_EVERY(
            "N|DURATION", "Add a version after so many labels, or so much time, or both as in 500,10s. Default: 10 s."),
    PATIENCE("N", "For how many labels a contradiction must last before the gate believes it. Default: 3000."),
    KEEP_VERSIONS("N", "How many learned versions stay in the store. Default: 10."),
    LABEL_DELAY("N", "How many rows are scored between a row and its label. Default: 0."),
    LABEL_TIME("FIELD", "When each row's label came. Rows and labels are then replayed by their times."),
    EVENT_TIME("FIELD", "When each row happened. Default: the schema's only other timestamp."),
    CHOOSE_ON(
            "SHARE",
            "Choose among the rates of a grid on this first share of the rows, and report on the rest. Default with --grid: a third."),
    CHOOSE_BY("NAME", "logLoss, accuracy, areaUnderROC or areaUnderPR. Default: logLoss."),
    TOPIC("TOPIC", "The topic to write. Default: the job's \"in\"."),
    RATE("N", "Messages a second. Default: as fast as possible."),
    SCHEMA("DDL", "Input columns that the stages do not imply, as in 'id long, x vector'."),
    KEY("FIELD", "The field that identifies a record, and is copied to its prediction.");

    private final String label;
    private final String description;

    Flag(String label, String description) {
        this.label = label;
        this.description = description;
    }

    /** Those of a command that reads files or a topic up to its end, and some more. */
    static Set<Flag> ofInput(Flag... more) {
        return Sets.union(EnumSet.range(INPUT, BOOTSTRAP_SERVERS), EnumSet.copyOf(List.of(more)));
    }

    OptionSpec option() {
        OptionSpec.Builder option = OptionSpec.builder("--" + Text.word(this)).description(description);
        return (label.isEmpty()
                        ? option.type(boolean.class)
                        : option.type(String.class).paramLabel(label))
                .build();
    }
}
