package dev.millrace.internal.commands.jobfile;

import dev.millrace.MillraceException;
import dev.millrace.internal.io.kafka.Codecs;
import dev.millrace.internal.io.kafka.Topics;
import dev.millrace.internal.learning.job.Learning;
import dev.millrace.internal.serving.KafkaSettings;
import dev.millrace.internal.serving.Monitoring;
import dev.millrace.internal.serving.Scoring;
import dev.millrace.internal.serving.core.ScoringCore;
import dev.millrace.internal.serving.kafka.ScoringPolicy;
import dev.millrace.internal.serving.labels.LabelSettings;
import java.time.Duration;
import java.util.List;

/** Reads the keys of the long-running jobs: {@code score}, {@code learn} and {@code monitor}. */
public record KafkaJobSettings(JobFile job) {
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
        return new Scoring(
                settings,
                policy,
                drain ? job.find(Key.MAX_REJECTED).map(Node::share).orElse(1.0) : 1);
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
        return new Monitoring(
                shared(topics, labels.codecs()), labels, job.text(Key.MISSING_LABEL), job.text(Key.POSITIVE_CLASS));
    }

    private KafkaSettings shared(Topics topics, Codecs codecs) {
        JobSettings common = new JobSettings(job);
        return new KafkaSettings(
                job.path(Key.STATE),
                common.store(),
                common.schemas(),
                topics,
                codecs,
                job.isOn(Key.FAIL_ON_DATA_LOSS),
                job.isOn(Key.DRAIN));
    }

    private Duration patience(Key key, Duration usual) {
        Duration given = job.find(key).map(Node::duration).orElse(usual);
        if (given.toMillis() < 10 || given.toDays() > 0) {
            throw job.error(key, "must be from 10 ms to under a day; give a unit, as in \"5 s\"");
        }
        return given;
    }
}
