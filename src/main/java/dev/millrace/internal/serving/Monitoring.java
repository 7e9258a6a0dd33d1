package dev.millrace.internal.serving;

import dev.millrace.MillraceException;
import dev.millrace.data.Row;
import dev.millrace.internal.base.Reporter;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.insight.ClassNames;
import dev.millrace.internal.insight.PredictionColumns;
import dev.millrace.internal.io.kafka.Broker;
import dev.millrace.internal.serving.core.RunTotals;
import dev.millrace.internal.serving.kafka.ClockedTopics;
import dev.millrace.internal.serving.kafka.OutputMessage;
import dev.millrace.internal.serving.labels.LabelCounts;
import dev.millrace.internal.serving.labels.LabelJoin;
import dev.millrace.internal.serving.labels.LabelSettings;
import dev.millrace.internal.serving.labels.Refusals;
import dev.millrace.internal.serving.quality.Judge;
import dev.millrace.internal.serving.quality.QualityOperator;
import dev.millrace.internal.serving.state.RunFolder;
import dev.millrace.internal.serving.state.RunListener;
import dev.millrace.internal.serving.state.StateFolder;
import dev.millrace.internal.storage.store.LoadedVersion;
import dev.millrace.pipeline.Predictor;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.jspecify.annotations.Nullable;

/**
 * The monitor command's work: join served predictions with their labels, and keep account of how they have turned out.
 *
 * @param settings with the predictions' topic as the input, and the shadow's
 * @param missingLabel the label of a prediction that gets none; null if such a one is not judged
 * @param positiveClass null to go by the versions
 */
public record Monitoring(
        KafkaSettings settings,
        LabelSettings labels,
        @Nullable String missingLabel,
        @Nullable String positiveClass) implements KafkaJob {

    @Override
    public StateFolder.Owner owner() {
        return new StateFolder.Owner("monitor", settings.topics(), labels.topic());
    }

    @Override
    public Prepared prepare(String id, boolean resuming, Reporter reporter) {
        LoadedVersion release =
                settings.store().withLive(live -> settings.store().verify(live.version()));
        String label = requireLabel(release);
        String liveClass = positiveClassOf(release);
        settings.store().requireWritable();
        try (Broker broker = new Broker(settings.topics())) {
            broker.requireTopics(settings.topics().in(), labels.topic());
            ClockedTopics.Presence shadow =
                    ClockedTopics.presenceOf(broker, settings.topics().shadow());
            if (shadow == ClockedTopics.Presence.FORBIDDEN) {
                reporter.warn(
                        "without Read on " + settings.topics().shadow() + ", a shadow's predictions are not judged");
            }
            ClockedTopics kafka = ClockedTopics.of(
                    broker,
                    settings.topics(),
                    List.of(settings.topics().in(), settings.topics().shadow(), labels.topic()),
                    shadow == ClockedTopics.Presence.THERE
                            ? Set.of()
                            : Set.of(settings.topics().shadow()),
                    id,
                    resuming,
                    settings.drain(),
                    settings.failOnDataLoss());
            return new Prepared(
                    "judging " + settings.topics().in() + " by " + labels.topic(),
                    kafka.topicIds(),
                    kafka.drainMarks(),
                    (env, run) -> addTo(env, kafka, labels.remembering(release.meanings()), label, liveClass, run));
        }
    }

    private String requireLabel(LoadedVersion release) {
        String label = release.provenance().label();
        if (label == null || PredictionColumns.of(release.model()).task() == Predictor.Task.CLUSTERING) {
            throw new MillraceException(
                    "version " + release.version() + " was not trained on a label, so labels cannot judge it");
        } else if (labels.topic().equals(settings.topics().in())
                || labels.topic().equals(settings.topics().shadow())) {
            throw new MillraceException("the topics of predictions and labels must differ");
        }
        ClassNames classes = new ClassNames(release);
        if (missingLabel != null && !classes.isEmpty() && classes.indexOf(missingLabel) < 0) {
            throw new MillraceException(
                    "version " + release.version() + ": the missing label " + classes.problem(missingLabel));
        }
        return label;
    }

    /** Null unless the version has two classes. Fails if the class that is named is neither of the two. */
    private @Nullable String positiveClassOf(LoadedVersion release) {
        Judge judge = new Judge(release, positiveClass, null);
        String objection = positiveClass == null ? null : judge.objectionTo(positiveClass);
        if (objection != null && judge.positiveClass() != null) {
            throw new MillraceException("version " + release.version() + ": " + objection);
        }
        return judge.positiveClass();
    }

    /** Savepoints find their state by the uid here and those in {@link LabelJoin}, which must never change. */
    private void addTo(
            StreamExecutionEnvironment env,
            ClockedTopics kafka,
            LabelSettings read,
            String label,
            @Nullable String liveClass,
            RunFolder run) {
        RunListener listener = new RunListener(run);
        LabelJoin join = new LabelJoin(env, kafka, read, run)
                .predictions(settings.topics().in(), false)
                .predictions(settings.topics().shadow(), true);
        DataStream<Row> pairs = join.pairs(settings.schemas(), label, missingLabel);
        pairs.transform(
                        "Judge",
                        pairs.getType(),
                        new QualityOperator(
                                settings.store(),
                                settings.topics().in(),
                                read,
                                missingLabel,
                                positiveClass,
                                liveClass,
                                listener,
                                kafka.drainTime()))
                .uid("quality")
                .setParallelism(1)
                .setMaxParallelism(1);
        var unused = Refusals.of(join.refused(), null, listener);
    }

    @Override
    public List<String> describe(RunTotals totals, String prefix) {
        long unjudged = totals.count(QualityOperator.UNJUDGED);
        List<String> lines = new ArrayList<>(
                List.of(prefix + "judged " + Text.count(totals.count(QualityOperator.JUDGED), "prediction")
                        + LabelCounts.describe(totals, "prediction")));
        lines.addAll(totals.status());
        if (unjudged > 0) {
            lines.add("warning: " + Text.count(unjudged, "prediction") + " could not be judged. They need the header "
                    + OutputMessage.ANSWER + " that `millrace score` writes, and their version in the store");
        }
        if (totals.count(LabelCounts.BAD) > 0) {
            lines.addAll(totals.reasons("the commonest reasons why messages were passed over:"));
        }
        return lines;
    }
}
