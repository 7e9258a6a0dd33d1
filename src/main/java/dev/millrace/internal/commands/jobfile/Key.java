package dev.millrace.internal.commands.jobfile;

import static dev.millrace.internal.commands.jobfile.KeyReader.ALL;
import static dev.millrace.internal.commands.jobfile.KeyReader.BACKTEST;
import static dev.millrace.internal.commands.jobfile.KeyReader.BOUNDED;
import static dev.millrace.internal.commands.jobfile.KeyReader.EVALUATE;
import static dev.millrace.internal.commands.jobfile.KeyReader.IMPORT_SPARK;
import static dev.millrace.internal.commands.jobfile.KeyReader.INIT;
import static dev.millrace.internal.commands.jobfile.KeyReader.LEARN;
import static dev.millrace.internal.commands.jobfile.KeyReader.LONG_RUNNING;
import static dev.millrace.internal.commands.jobfile.KeyReader.MONITOR;
import static dev.millrace.internal.commands.jobfile.KeyReader.PREDICT;
import static dev.millrace.internal.commands.jobfile.KeyReader.SCORE;
import static dev.millrace.internal.commands.jobfile.KeyReader.SEND;
import static dev.millrace.internal.commands.jobfile.KeyReader.TRAIN;
import static dev.millrace.internal.commands.jobfile.KeyReader.WRITERS;
import static dev.millrace.internal.commands.jobfile.KeyReader.allBut;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Sets;
import dev.millrace.internal.base.Text;
import java.util.EnumSet;
import java.util.Set;

/** The top-level keys of a job file, each with the commands that it is for. Where a flag has the same name, the flag wins. */
public enum Key {
    SCHEMA(allBut(INIT)),
    OUTPUT_SCHEMA(TRAIN, PREDICT, SCORE),
    KEY(ALL),
    LABEL(ALL),
    TASK(INIT),
    STAGES(TRAIN, BACKTEST, IMPORT_SPARK, LEARN),
    SEARCH(TRAIN, BACKTEST, LEARN),
    GROUP(TRAIN, EVALUATE, PREDICT, SEND, IMPORT_SPARK, SCORE),
    ALLOW_PYTHON(allBut(INIT, SEND)),
    INPUT(BOUNDED),
    FORMAT(BOUNDED),
    ENCODING(ALL),
    SEPARATOR(BOUNDED),
    QUOTING(BOUNDED),
    DECIMAL(ALL),
    DATE_ORDER(ALL),
    UNITS(ALL),
    EPOCH(ALL),
    NUM_FEATURES(BOUNDED),
    HEADER(BOUNDED),
    NULL_VALUES(ALL),
    FROM_COLUMNS(allBut(INIT)),
    LIMITS(ALL),
    REJECTS(TRAIN, EVALUATE, PREDICT, BACKTEST, SEND, IMPORT_SPARK),
    MAX_REJECTED(allBut(INIT, LEARN, MONITOR)),
    MODELS(allBut(INIT)),
    NO_PROMOTE(TRAIN, IMPORT_SPARK, LEARN),
    POSITIVE_CLASS(allBut(INIT, SEND)),
    THRESHOLD(TRAIN, EVALUATE, PREDICT, BACKTEST, SCORE),
    HOLDOUT(TRAIN),
    HOLDOUT_SEED(TRAIN),
    HOLDOUT_BY(TRAIN, BACKTEST),
    GATE(TRAIN),
    GATE_METRIC(TRAIN),
    JSON(TRAIN, EVALUATE, BACKTEST, SEND),
    OUTPUT(PREDICT),
    EXPLAIN(PREDICT, SCORE),
    PROBABILITIES(PREDICT, SCORE),
    OUTPUT_FORMAT(PREDICT),
    COLUMNS(PREDICT, SEND),
    BOOTSTRAP_SERVERS(ALL),
    IN(WRITERS),
    OUT(SCORE, MONITOR),
    DEAD_LETTERS(SCORE),
    SHADOW_TOPIC(SCORE, MONITOR),
    PARTITIONS(WRITERS),
    REPLICAS(WRITERS),
    MIN_INSYNC_REPLICAS(WRITERS),
    KAFKA(ALL),
    GUARANTEE(SCORE),
    IN_FORMAT(ALL),
    OUT_FORMAT(SCORE),
    WRITER_SCHEMAS(ALL),
    SCHEMA_REGISTRY(ALL),
    STATE(LONG_RUNNING),
    DRAIN(LONG_RUNNING),
    FAIL_ON_DATA_LOSS(LONG_RUNNING),
    STORE_POLL(SCORE, LEARN),
    TRIAL_TIMEOUT(SCORE),
    LABELS(LEARN, MONITOR),
    LABELS_FORMAT(LEARN, MONITOR),
    LABEL_WAIT(BACKTEST, LEARN, MONITOR),
    LATE_LABEL_WAIT(BACKTEST, LEARN, MONITOR),
    MISSING_LABEL(BACKTEST, LEARN, MONITOR),
    DEAD_LABELS(LEARN),
    PUBLISH_EVERY(BACKTEST, LEARN),
    PATIENCE(BACKTEST, LEARN),
    KEEP_VERSIONS(LEARN),
    GRACE(LEARN),
    LABEL_DELAY(BACKTEST),
    LABEL_TIME(BACKTEST),
    EVENT_TIME(BACKTEST),
    CHOOSE_ON(BACKTEST),
    CHOOSE_BY(BACKTEST),
    TOPIC(SEND),
    RATE(SEND),
    PARALLELISM(allBut(INIT, SEND)),
    FLINK(allBut(INIT, SEND));

    private final ImmutableSet<KeyReader> readers;

    Key(Set<KeyReader> readers) {
        this.readers = Sets.immutableEnumSet(readers);
    }

    Key(KeyReader first, KeyReader... others) {
        this(EnumSet.of(first, others));
    }

    /** The commands that it is for. The others accept the key, so that one job file serves all commands. */
    public Set<KeyReader> readers() {
        return readers;
    }

    @Override
    public String toString() {
        return Text.word(this);
    }
}
