package dev.millrace.internal.serving;

import com.google.common.collect.Lists;
import dev.millrace.EngineException;
import dev.millrace.MillraceException;
import dev.millrace.internal.base.Faults;
import dev.millrace.internal.base.Reporter;
import dev.millrace.internal.io.kafka.Broker;
import dev.millrace.internal.io.kafka.OutputTopics;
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
public record Scoring(KafkaSettings settings, ScoringPolicy policy, double mostDeadLetters) implements KafkaJob {
    private static final Duration CHECKPOINT_INTERVAL = Duration.ofSeconds(2);

    @Override
    public @Nullable RunTotals run(StreamExecutionEnvironment env, Reporter reporter, JobRunner.Stops stops)
            throws IOException, InterruptedException {
        RunTotals totals = KafkaJob.super.run(env, reporter, stops);
        if (totals != null) {
            totals.requireDeadLettersWithin(mostDeadLetters, settings.topics().dead());
        }
        return totals;
    }

    @Override
    public StateFolder.Owner owner() {
        return new StateFolder.Owner(StateFolder.Owner.SCORE, settings.topics(), null);
    }

    @Override
    public void checkFirstStart() {
        settings.store().requireLive();
    }

    @Override
    public Prepared prepare(String id, boolean resuming, Reporter reporter) {
        JobSchemas pinned = settings.schemas().decision() == null
                ? settings.schemas()
                : settings.schemas().withDecision(pin(settings.schemas().decision(), resuming, reporter));
        try (Broker broker = new Broker(settings.topics())) {
            KafkaMessages format = new KafkaMessages(
                    settings.topics(),
                    settings.codecs().remembering(liveMeanings(resuming)),
                    pinned,
                    new OutputTopics(broker).prepareForScoring(reporter::warn));
            OffsetRange offsets =
                    OffsetRange.of(broker, settings.topics().in(), resuming ? null : id, settings.drain());
            var core = new ScoringCore<>(settings.store(), pinned, format, policy.storePoll(), policy.trialTimeout());
            return new Prepared(
                    "scoring " + settings.topics().in() + " to "
                            + settings.topics().out() + " with " + checkModel(core, resuming, reporter)
                            + (settings.schemas().decision() == null
                                    ? ""
                                    : ", at the threshold "
                                            + settings.schemas().decision().threshold()),
                    broker.idOf(settings.topics().in()),
                    offsets.ends() == null ? null : offsets.ends().keySet(),
                    (env, run) -> new ScoreGraph(core, format, policy, settings.failOnDataLoss(), id, run)
                            .addTo(env, offsets));
        }
    }

    @Override
    public List<String> describe(RunTotals totals, String prefix) {
        return totals.lines(prefix, settings.topics().dead());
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
        return settings.schemas().grouping() != null;
    }

    /**
     * A job that resumes may have refused the live version, and then goes on with an earlier one from its checkpoint. It is kept from starting
     * only if no version that it can have served takes the threshold.
     */
    private Decision pin(Decision decision, boolean resuming, Reporter reporter) {
        if (!resuming) {
            Decision pinned = decision.pinnedTo(settings.store().loadLive());
            pinned.warnIfAssumed(reporter);
            return pinned;
        }
        List<MillraceException> refusals = new ArrayList<>();
        try {
            for (int version : Lists.reverse(settings.store().history().entries()).stream()
                    .map(HistoryEntry::version)
                    .distinct()
                    .toList()) {
                LoadedVersion release = settings.store().load(version);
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
            return settings.schemas().grouping() == null
                    ? null
                    : settings.store()
                            .withLive(live -> settings.store().verify(live.version()))
                            .meanings();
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
            reporter.warn(Faults.describe(e));
            return "the checkpointed model";
        }
    }
}
