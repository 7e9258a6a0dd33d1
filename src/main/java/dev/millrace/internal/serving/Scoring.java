package dev.millrace.internal.serving;

import com.google.common.collect.Lists;
import dev.millrace.EngineException;
import dev.millrace.MillraceException;
import dev.millrace.internal.base.Reporter;
import dev.millrace.internal.engine.operators.Failures;
import dev.millrace.internal.io.kafka.Broker;
import dev.millrace.internal.io.kafka.Codecs;
import dev.millrace.internal.io.kafka.OutputTopics;
import dev.millrace.internal.io.kafka.Topics;
import dev.millrace.internal.io.values.Meanings;
import dev.millrace.internal.records.Decision;
import dev.millrace.internal.records.JobSchemas;
import dev.millrace.internal.serving.core.RunTotals;
import dev.millrace.internal.serving.core.ScoringCore;
import dev.millrace.internal.serving.kafka.KafkaMessages;
import dev.millrace.internal.serving.kafka.OffsetRange;
import dev.millrace.internal.serving.kafka.ScoreGraph;
import dev.millrace.internal.serving.kafka.ScoringPolicy;
import dev.millrace.internal.serving.state.StateFolder;
import dev.millrace.internal.storage.store.HistoryEntry;
import dev.millrace.internal.storage.store.LoadedVersion;
import dev.millrace.internal.storage.store.Store;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.ExecutionOptions;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * The score command's work: check what can be checked, submit the job from where it left off, and follow it.
 * A drain fails if more than {@code mostDeadLetters}, a share, of its messages are dead letters.
 */
public record Scoring(
        String stateFolder,
        Store store,
        JobSchemas schemas,
        Topics topics,
        Codecs codecs,
        ScoringPolicy policy,
        boolean drain,
        double mostDeadLetters)
        implements KafkaJob {
    private static final Duration CHECKPOINT_INTERVAL = Duration.ofSeconds(2);

    /** Returns null if the client does not stay until the job ends. */
    public @Nullable RunTotals run(StreamExecutionEnvironment env, Reporter reporter, JobRunner.Stops stops)
            throws IOException, InterruptedException {
        RunTotals totals = new JobRunner(stateFolder, this).run(env, reporter, stops);
        if (totals != null) {
            totals.requireDeadLettersWithin(mostDeadLetters, topics.dead());
        }
        return totals;
    }

    @Override
    public StateFolder.Owner owner() {
        return new StateFolder.Owner(StateFolder.Owner.SCORE, topics, null);
    }

    @Override
    public void checkFirstStart() {
        store.requireLive();
    }

    @Override
    public Prepared prepare(String id, boolean resuming, Reporter reporter) {
        JobSchemas pinned = schemas.decision() == null
                ? schemas
                : schemas.withDecision(pin(schemas.decision(), resuming, reporter));
        try (Broker broker = new Broker(topics)) {
            KafkaMessages format = new KafkaMessages(
                    topics,
                    codecs.remembering(liveMeanings(resuming)),
                    pinned,
                    new OutputTopics(broker).prepareForScoring(reporter::warn));
            OffsetRange offsets = OffsetRange.of(broker, topics.in(), resuming ? null : id, drain);
            var core = new ScoringCore<>(store, pinned, format, policy.storePoll(), policy.trialTimeout());
            return new Prepared(
                    "scoring " + topics.in() + " to " + topics.out() + " with " + checkModel(core, resuming, reporter)
                            + (schemas.decision() == null
                                    ? ""
                                    : ", at the threshold " + schemas.decision().threshold()),
                    broker.idOf(topics.in()),
                    offsets.ends() == null ? null : offsets.ends().keySet(),
                    (env, run) -> new ScoreGraph(core, format, policy, id, run).addTo(env, offsets));
        }
    }

    @Override
    public List<String> describe(RunTotals totals, String prefix) {
        return totals.lines(prefix, topics.dead());
    }

    @Override
    public Configuration usualSettings() {
        return new Configuration()
                .set(CheckpointingOptions.CHECKPOINTING_INTERVAL, CHECKPOINT_INTERVAL)
                // Flink's default of 100 ms would be most of the latency under at-least-once.
                .set(
                        ExecutionOptions.BUFFER_TIMEOUT,
                        Duration.ofMillis(policy.guarantee() == ScoringPolicy.Guarantee.AT_LEAST_ONCE ? 2 : 100));
    }

    @Override
    public boolean drainEndsTime() {
        return schemas.grouping() != null;
    }

    /**
     * A job that resumes may have refused the live version, and then goes on with an earlier one from its checkpoint. It is kept from starting
     * only if no version that it can have served takes the threshold.
     */
    private Decision pin(Decision decision, boolean resuming, Reporter reporter) {
        if (!resuming) {
            Decision pinned = decision.pinnedTo(store.loadLive());
            pinned.warnIfAssumed(reporter);
            return pinned;
        }
        List<MillraceException> refusals = new ArrayList<>();
        try {
            for (int version : Lists.reverse(store.history().entries()).stream()
                    .map(HistoryEntry::version)
                    .distinct()
                    .toList()) {
                LoadedVersion release = store.load(version);
                try {
                    return decision.pinnedTo(release);
                } catch (MillraceException e) {
                    refusals.add(e);
                }
            }
        } catch (MillraceException | EngineException e) {
            LoggerFactory.getLogger(Scoring.class).info("The positive class is left to the checkpoint", e);
            return decision;
        }
        if (!refusals.isEmpty()) {
            throw refusals.get(0);
        }
        return decision;
    }

    /** A job that resumes can do without its store. */
    private @Nullable Meanings liveMeanings(boolean resuming) {
        try {
            return schemas.grouping() == null
                    ? null
                    : store.withLive(live -> store.verify(live.version())).meanings();
        } catch (MillraceException e) {
            if (!resuming) {
                throw e;
            }
            return null;
        }
    }

    private static String checkModel(ScoringCore<?, ?> core, boolean resuming, Reporter reporter) {
        try {
            return core.check(reporter::warn);
        } catch (MillraceException | EngineException e) {
            if (!resuming) {
                throw e;
            }
            reporter.warn(Failures.describe(e));
            return "the checkpointed model";
        }
    }
}
