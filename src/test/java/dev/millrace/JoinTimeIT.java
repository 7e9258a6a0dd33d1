package dev.millrace;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.millrace.internal.cli.Cli;
import dev.millrace.internal.demo.TopicTool;
import dev.millrace.store.ModelStore;
import dev.millrace.support.Clicks;
import dev.millrace.support.Kafka;
import dev.millrace.support.LearningFixture;
import dev.millrace.support.ScoringFixture;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.internals.RecordHeader;
import org.junit.jupiter.api.Test;

/** Odd timestamps, and predictions that come long after their events, through Kafka. */
class JoinTimeIT extends LearningFixture {
    private static final long MINUTE = 60_000;
    private static final long HOUR = 60 * MINUTE;

    private final long now = System.currentTimeMillis();
    private final List<String> lines = Clicks.lines(2, 1200, true);

    /** A backlog of ten hours, with a real gap of a day in its middle. */
    private long timeOf(int i) {
        return now - 40 * HOUR + i * 30_000L + (i < 600 ? 0 : 24 * HOUR);
    }

    /** The first of each partition, two in a row, one that is still in the past, one far behind, and the last. */
    private IntToLongFunction withOddOnes(int from, long delay) {
        Map<Integer, Long> odd = Map.of(
                from,
                now + 1000 * HOUR,
                from + 1,
                now - HOUR,
                from + 200,
                now + HOUR,
                from + 202,
                now + 2 * HOUR,
                from + 401,
                now - 20 * HOUR,
                from + 700,
                1L,
                1199 - from,
                Long.MAX_VALUE / 2);
        return i -> odd.getOrDefault(i, timeOf(i) + delay);
    }

    @Test
    void oddTimestampsInABacklogCostNoLabelAndMakeNoFalseNegative() {
        for (String topic : List.of(events, labels)) {
            Kafka.create(topic, 2, Map.of("message.timestamp.after.max.ms", Long.toString(Long.MAX_VALUE)));
        }
        put(events, lines.stream().map(JoinTimeIT::withoutLabel).toList(), withOddOnes(0, 0));
        put(labels, lines.stream().map(JoinTimeIT::labelOf).toList(), withOddOnes(50, MINUTE));
        assertThat(Cli.run(learn("--labels", labels, "--drain", "--missing-label", "M:35-44"))
                        .ok()
                        .err())
                .contains("learned from 1,200 labels; added 1 version, of which 1 went live\n");
    }

    @Test
    void eventsOfAProducerWhoseClockIsBehindAreLearnedAndJudged() {
        put(
                events,
                lines.stream().map(JoinTimeIT::withoutLabel).toList(),
                i -> now - HOUR + i * 40L - (i % 5 == 4 ? 15 * MINUTE : 0));
        put(labels, lines.stream().map(JoinTimeIT::labelOf).toList(), i -> now - HOUR + i * 40L + 1000);

        Cli.run(ScoringFixture.draining(Clicks.ONLINE, models, events, folder.resolve("scorer")))
                .ok();
        Kafka.awaitCount(events + "-out", lines.size());

        assertThat(drainMonitor(Clicks.ONLINE)).contains("judged 1,200 predictions\n");
        assertThat(Cli.run(learn("--labels", labels, "--drain", "--missing-label", "M:35-44"))
                        .ok()
                        .err())
                .contains("learned from 1,200 labels; added 1 version, of which 1 went live\n");
    }

    /** The partitions end at times that lie hours apart, so Flink pauses some that have been read to their end. */
    @Test
    void aBacklogOfManyPartitionsIsDrainedWithoutARestart() {
        for (String topic : List.of(events, labels)) {
            Kafka.create(topic, 8, Map.of());
            TopicTool.put(
                    Kafka.SERVERS,
                    IntStream.range(0, lines.size())
                            .mapToObj(i -> new ProducerRecord<byte[], byte[]>(
                                    topic,
                                    i / 150,
                                    timeOf(i),
                                    null,
                                    (topic.equals(events) ? withoutLabel(lines.get(i)) : labelOf(lines.get(i)))
                                            .getBytes(UTF_8)))
                            .toList());
        }

        assertThat(Cli.run(learn("--labels", labels, "--drain", "--parallelism", 1))
                        .ok()
                        .err())
                .contains("learned from 1,200 labels")
                .doesNotContain("restarting");
    }

    @Test
    void aReplayedEventGoesByItsFirstTimeAndNeverGetsTheMissingLabel() throws IOException {
        List<String> four = lines.subList(0, 4);
        Kafka.create(events, 2, Map.of());
        put(labels, four.subList(0, 2).stream().map(JoinTimeIT::labelOf).toList(), i -> now - 5 * HOUR);
        List<Header> origin = List.of(new RecordHeader("millrace.topic", events.getBytes(UTF_8)));
        TopicTool.put(
                Kafka.SERVERS,
                four.stream()
                        .map(line -> new ProducerRecord<byte[], byte[]>(
                                events + "-out.dead",
                                0,
                                now - 5 * HOUR,
                                null,
                                withoutLabel(line).getBytes(UTF_8),
                                origin))
                        .toList());

        Cli.run("replay", Clicks.ONLINE, "--bootstrap-servers", Kafka.SERVERS, "--in", events, "--out", events + "-out")
                .ok();
        Kafka.awaitCount(events, 4);
        Cli.run(ScoringFixture.draining(Clicks.ONLINE, models, events, folder.resolve("scorer")))
                .ok();
        Kafka.awaitCount(events + "-out", 4);

        Path job = Clicks.job(
                Clicks.ONLINE,
                folder,
                yaml -> yaml.replaceFirst("(?m)^label-wait:.*", "label-wait: 1 s\nmissing-label: M:35-44"));
        await().atMost(Duration.ofMinutes(2))
                .pollInSameThread()
                .until(() -> !drainMonitor(job.toString()).contains("predictions waiting"));
        assertThat(drainMonitor(job.toString())).contains("live version 1: 2 labels");
    }

    @Test
    void aTimestampThatIsAheadDoesNotChangeTheOrderInWhichOtherEventsAreLearned() {
        List<String> sent = lines.stream()
                .map(line -> line.equals(lines.get(200)) ? withoutLabel(line) : line)
                .toList();
        put(events, sent, i -> i == 200 ? now - HOUR : timeOf(i));
        Cli.run(learn("--drain")).ok();
        assertLearned(sent.stream().filter(line -> line.contains("gender_age")).toList());
    }

    @Test
    void aBacklogIsJudgedThoughItIsScoredAfterItsLabelsWereRead() throws IOException {
        train("models", trainedOn, "--no-promote");
        ModelStore.open(models.toString()).startShadow(2);
        Kafka.create(events + "-out", 2, Map.of());
        put(events, lines.stream().map(JoinTimeIT::withoutLabel).toList(), this::timeOf);
        put(labels, lines.stream().map(JoinTimeIT::labelOf).toList(), i -> timeOf(i) + MINUTE);
        assertThat(drainMonitor(Clicks.ONLINE)).contains("judged 0 predictions; 1,200 labels waiting");

        Cli.run(ScoringFixture.draining(Clicks.ONLINE, models, events, folder.resolve("scorer")))
                .ok();
        assertThat(drainMonitor(Clicks.ONLINE))
                .contains(
                        "judged 2,400 predictions\n", "live version 1: 1,200 labels", "shadow version 2: 1,200 labels");
        assertThat(Kafka.records(events + "-out"))
                .filteredOn(prediction -> new String(prediction.key(), UTF_8)
                        .equals(Clicks.row(lines.get(7)).getString("uid")))
                .singleElement()
                .satisfies(prediction -> {
                    assertThat(Kafka.header(prediction, "millrace.event-time")).isEqualTo(Long.toString(timeOf(7)));
                    assertThat(prediction.timestamp()).isGreaterThanOrEqualTo(now);
                });
    }

    /** The label of "old" came when its group ended. That of "sent" comes now, as when a file of old events is sent. */
    @Test
    void aGroupsPredictionIsJudgedByTheEndOfTheGroupOrByWhenItWasScored() throws IOException {
        Path job = Clicks.job(
                Clicks.ONLINE, folder, yaml -> yaml + "group: {into: visits, time: timestamp, gap: 30 min}\n");
        String visit = "{\"uid\":\"%s\",\"url\":\"http://a.com/\",\"timestamp\":" + (now - 5 * HOUR) + "}";
        Kafka.put(events, List.of(visit.formatted("old"), visit.formatted("sent")));
        String label = "{\"uid\":\"%s\",\"gender_age\":\"M:35-44\"}";
        put(
                labels,
                List.of(label.formatted("old"), label.formatted("sent")),
                i -> i == 0 ? now - 5 * HOUR + 35 * MINUTE : now);
        Cli.run(ScoringFixture.draining(job, models, events, folder.resolve("scorer")))
                .ok();
        assertThat(drainMonitor(Clicks.ONLINE)).contains("judged 2 predictions\n");
    }
}
