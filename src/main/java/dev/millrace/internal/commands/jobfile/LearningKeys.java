package dev.millrace.internal.commands.jobfile;

import dev.millrace.MillraceException;
import dev.millrace.internal.learning.LearnablePipeline;
import dev.millrace.internal.learning.LearningPolicy;
import dev.millrace.internal.serving.labels.LabelSettings;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** What a job says about learning from a stream. */
final class LearningKeys {
    static final String ONLY_RATES =
            "only alpha, beta, l1 and l2 of an OnlineLogisticRegression can change without training";

    private static final Duration SHORTEST_INTERVAL = Duration.ofMillis(100);

    private LearningKeys() {}

    /** The params have the form {@code ID.PARAM=VALUE}. */
    static LearningPolicy policy(JobFile job, List<String> params) {
        if (job.find(Key.GROUP).isPresent()) {
            throw job.error(Key.GROUP, LearningPolicy.NO_GROUPS);
        }
        LearningPolicy usual = LearningPolicy.USUAL;
        int labels = 0;
        Duration time = job.find(Key.PUBLISH_EVERY).isPresent() ? Duration.ZERO : usual.everyTime();
        for (String each : job.names(Key.PUBLISH_EVERY)) {
            Node node = new Node(job.require(Key.PUBLISH_EVERY).where(), each);
            if (each.matches("-?[\\d_]+")) {
                labels = node.atLeast(1);
            } else {
                time = node.duration();
                if (time.compareTo(SHORTEST_INTERVAL) < 0) {
                    throw node.error("must be at least 100 ms, but was " + each);
                }
            }
        }
        return new LearningPolicy(
                rates(job, params),
                job.text(Key.MISSING_LABEL),
                job.text(Key.POSITIVE_CLASS),
                labels,
                time,
                job.find(Key.PATIENCE).map(node -> node.atLeast(0)).orElse(usual.patience()),
                job.find(Key.KEEP_VERSIONS).map(node -> node.atLeast(2)).orElse(usual.keep()),
                job.find(Key.GRACE).map(Node::duration).orElse(usual.grace()),
                !job.isOn(Key.NO_PROMOTE));
    }

    static Duration waitingTime(JobFile job) {
        Duration wait = job.find(Key.LABEL_WAIT).map(Node::duration).orElse(LabelSettings.USUAL_WAIT);
        if (!LabelSettings.isWait(wait)) {
            throw job.error(Key.LABEL_WAIT, "must be from a second to ten years; give a unit, as in \"10 min\"");
        }
        return wait;
    }

    static Duration lateWait(JobFile job) {
        Node given = job.find(Key.LATE_LABEL_WAIT).orElse(null);
        if (given == null) {
            return LabelSettings.usualLateWait(waitingTime(job));
        } else if (job.find(Key.MISSING_LABEL).isEmpty()) {
            throw given.error("goes with --missing-label. Without one, give a longer --label-wait");
        } else if (!LabelSettings.isLateWait(given.duration())) {
            throw given.error("must be 0, or from a second to ten years; give a unit, as in \"7 d\"");
        }
        return given.duration();
    }

    /** What a search has chosen is in the model, and stays. */
    private static Map<String, Double> rates(JobFile job, List<String> params) {
        if (params.isEmpty()
                && (job.find(Key.STAGES).isEmpty() || job.find(Key.SEARCH).isPresent())) {
            return Map.of();
        }
        Map<String, Double> rates = LearnablePipeline.ratesIn(new StageBuilder(job, params).pipeline());
        for (String setting : params) {
            if (!rates.containsKey(setting.replaceFirst("(?s)[^.]*\\.([^=]*)=.*", "$1"))) {
                throw new MillraceException("--set " + setting + ": " + ONLY_RATES);
            }
        }
        return rates;
    }
}
