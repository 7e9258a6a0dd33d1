package dev.millrace.internal.learning.job;

import dev.millrace.MillraceException;
import dev.millrace.internal.base.Reporter;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.io.kafka.Broker;
import dev.millrace.internal.io.kafka.OutputTopics;
import dev.millrace.internal.learning.ExamplePlan;
import dev.millrace.internal.learning.LearningPolicy;
import dev.millrace.internal.learning.StoreLearner;
import dev.millrace.internal.serving.KafkaJob;
import dev.millrace.internal.serving.KafkaSettings;
import dev.millrace.internal.serving.core.RunCounts;
import dev.millrace.internal.serving.core.RunTotals;
import dev.millrace.internal.serving.kafka.ClockedTopics;
import dev.millrace.internal.serving.labels.LabelCounts;
import dev.millrace.internal.serving.labels.LabelSettings;
import dev.millrace.internal.serving.state.StateFolder;
import dev.millrace.internal.storage.store.Lineage;
import dev.millrace.internal.storage.store.LoadedVersion;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The learn command's work.
 *
 * @param settings with the events' topic, and that for dead letters
 * @param labels null if events carry their own label
 */
public record Learning(
        KafkaSettings settings,
        Duration storePoll,
        @Nullable LabelSettings labels,
        LearningPolicy policy) implements KafkaJob {
    public Learning {
        Stream<String> names =
                Stream.of(settings.topics().in(), settings.topics().dead(), labels == null ? "" : labels.topic());
        if (names.distinct().count() < 3) {
            throw new MillraceException(
                    "the topics of events, labels and dead letters must differ. Events that carry their own label need no topic of labels");
        }
    }

    @Override
    public StateFolder.Owner owner() {
        return new StateFolder.Owner("learn", settings.topics(), labels == null ? null : labels.topic());
    }

    @Override
    public Prepared prepare(String id, boolean resuming, Reporter reporter) {
        LoadedVersion release = settings.store().loadLive();
        ExamplePlan examples = new ExamplePlan(release, policy);
        String label = release.provenance().label();
        if (labels != null && label == null) {
            throw new MillraceException(
                    "version " + release.version() + " does not name its label, so labels cannot be read from a topic");
        } else if (labels != null) {
            labels.codecs().pingRegistry();
        }
        settings.store().requireWritable();
        try (Broker broker = new Broker(settings.topics())) {
            ClockedTopics kafka = ClockedTopics.of(
                    broker,
                    settings.topics(),
                    labels == null
                            ? List.of(settings.topics().in())
                            : List.of(settings.topics().in(), labels.topic()),
                    Set.of(),
                    id,
                    resuming,
                    settings.drain(),
                    settings.failOnDataLoss());
            // Positions count from the start of the input, unless the job has lost its state and goes on from its
            // offsets.
            String learner = resuming || broker.hasOffsets(id) ? id + "-" + System.currentTimeMillis() : id;
            Lineage lineage = release.provenance().lineage();
            if (!resuming
                    && lineage != null
                    && !lineage.learner().startsWith(id)
                    && settings.topics().offsetReset().equals("earliest")) {
                reporter.warn(
                        "version " + release.version()
                                + " was learned with another --state. Labels that it knows are learned again, unless \"auto.offset.reset\" is latest");
            }
            LearnGraph graph = new LearnGraph(
                    settings.store(),
                    storePoll,
                    settings.schemas(),
                    settings.topics(),
                    settings.codecs().remembering(release.meanings()),
                    labels == null ? null : labels.remembering(release.meanings()),
                    label,
                    policy,
                    learner);
            var unused = graph.planOf(examples, release);
            OutputTopics.Rules dead = new OutputTopics(broker).prepareDeadLetters(reporter::warn);
            return new Prepared(
                    "learning from " + settings.topics().in() + (labels == null ? "" : " and " + labels.topic())
                            + ", with version " + release.version() + " live",
                    kafka.topicIds(),
                    kafka.drainMarks(),
                    (env, run) -> graph.addTo(env, kafka, dead, run));
        }
    }

    @Override
    public List<String> describe(RunTotals totals, String prefix) {
        long dead = totals.count(RunCounts.DEAD);
        long skipped = totals.count(StoreLearner.SKIPPED);
        long undone = totals.count(StoreLearner.UNDONE);
        String learned = "learned from " + Text.count(totals.count(StoreLearner.LEARNED), "label")
                + (undone == 0 ? "" : ", and undid " + undone);
        String counts =
                prefix + learned + "; added " + Text.count(totals.count(StoreLearner.ADDED), "version") + ", of which "
                        + totals.count(StoreLearner.PROMOTED) + " went live"
                        + (skipped == 0 ? "" : "; skipped " + Text.count(skipped, "label") + " at a change of model")
                        + LabelCounts.describe(totals, "event")
                        + (dead == 0
                                ? ""
                                : "; sent " + dead + " to " + settings.topics().dead());
        return Stream.of(List.of(counts), totals.status(), totals.reasons(RunTotals.DEAD_LETTERS))
                .flatMap(List::stream)
                .toList();
    }
}
