package dev.millrace.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.util.concurrent.RateLimiter;
import dev.millrace.data.Row;
import dev.millrace.internal.base.Json;
import dev.millrace.internal.learning.LearnablePipeline;
import dev.millrace.internal.learning.LearningPolicy;
import dev.millrace.internal.learning.model.GatedLearner;
import dev.millrace.pipeline.PipelineModel;
import dev.millrace.pipeline.Scorer;
import dev.millrace.store.ModelStore;
import dev.millrace.support.Clicks;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.ml.linalg.Vector;
import org.apache.kafka.clients.producer.ProducerRecord;

/** The learner's side of the benchmarks. The input is a file of labelled clickstreams, whose uid and label come first. */
public final class Learning {
    private static final String RAREST = "M:>=55";
    private static final int PROBES = 15;
    private static final int LABELS_IN_PROBE = 10;

    private Learning() {}

    /** Usage: update STORE FILE | send SERVERS EVENTS LABELS FILE COUNT RATE | probe SERVERS EVENTS LABELS OUT */
    public static void main(String[] args) throws IOException {
        switch (args[0]) {
            case "update" -> update(ModelStore.open(args[1]), Path.of(args[2]));
            case "send" ->
                send(
                        args[1],
                        args[2],
                        args[3],
                        Path.of(args[4]),
                        Integer.parseInt(args[5]),
                        Double.parseDouble(args[6]));
            default -> probe(args[1], args[2], args[3], args[4]);
        }
    }

    /** What the one task does for each label, on examples that are ready. */
    private static void update(ModelStore store, Path file) throws IOException {
        PipelineModel model = store.load(1);
        List<Row> examples;
        try (Stream<String> lines = Files.lines(file)) {
            Scorer scorer = model.scorer(Clicks.SCHEMA, "features", "labelIndex");
            examples = lines.map(line -> scorer.score(Clicks.row(line)).orElseThrow())
                    .toList();
        }
        GatedLearner learner = new GatedLearner(
                GatedLearner.Saved.of(new LearnablePipeline(model, Map.of()).state()), LearningPolicy.USUAL.patience());
        long start = System.nanoTime();
        examples.forEach(row -> learner.learn((Vector) row.get(0), (int) row.numberAt(1), 1));
        System.out.println("rate " + Math.round(examples.size() * 1e9 / (System.nanoTime() - start)));
    }

    /** Each event has a key of its own. Its label follows a thousand events later, and one in a hundred never comes unless the rate is 0, for no limit. */
    private static void send(String servers, String events, String labels, Path file, int count, double rate)
            throws IOException {
        List<String> lines = Files.readAllLines(file);
        RateLimiter pace = RateLimiter.create(rate > 0 ? rate : Double.MAX_VALUE);
        try (var producer = Load.producer(servers, 20)) {
            for (int i = 0; i < count + 1000; i++) {
                pace.acquire();
                if (i < count) {
                    String line = lines.get(i % lines.size());
                    producer.send(message(events, i, line.substring(line.indexOf(",\"visits\""))));
                }
                if (i >= 1000 && (rate == 0 || i % 100 > 0)) {
                    String line = lines.get((i - 1000) % lines.size());
                    producer.send(message(
                            labels, i - 1000, line.substring(line.indexOf(','), line.indexOf(",\"visits\"")) + "}"));
                }
            }
        }
    }

    private static ProducerRecord<byte[], byte[]> message(String topic, long key, String rest) {
        return new ProducerRecord<>(
                topic, (int) Math.abs(key % 2), null, ("{\"uid\":\"" + key + '"' + rest).getBytes(UTF_8));
    }

    /** Labels a few visits to new sites with the rarest class, and waits for the first committed prediction that has learned that. */
    private static void probe(String servers, String events, String labels, String out) {
        double[] seconds = new double[PROBES];
        long key = 0;
        try (var producer = Load.producer(servers, 0);
                var consumer = Load.consumer(servers, out)) {
            // The first probe waits for the jobs to start, and does not count.
            for (int probe = -1; probe < PROBES; probe++) {
                int number = probe;
                String visits = IntStream.range(0, 5)
                        .mapToObj(site -> "{\"url\":\"p" + number + "s" + site + ".test\"}")
                        .collect(Collectors.joining(",", ",\"visits\":[", "]}"));
                long first = key;
                long start = System.nanoTime();
                for (int i = 0; i < LABELS_IN_PROBE; i++) {
                    producer.send(message(events, --key, visits));
                    producer.send(message(labels, key, ",\"gender_age\":\"" + RAREST + "\"}"));
                }
                RateLimiter pace = RateLimiter.create(20);
                for (boolean learned = false; !learned; ) {
                    if (pace.tryAcquire()) {
                        producer.send(message(events, --key, visits));
                    }
                    for (var message : consumer.poll(Duration.ofMillis(20))) {
                        Json.Members prediction = Json.parse(message.value());
                        learned |= Long.parseLong(prediction.text("uid")) < first
                                && prediction.text("gender_age").equals(RAREST);
                    }
                }
                seconds[Math.max(0, probe)] = (System.nanoTime() - start) / 1e9;
                // Else each probe would start just after a checkpoint.
                LockSupport.parkNanos(2_000_000_000L * (probe + 1) / PROBES);
            }
        }

        Arrays.sort(seconds);
        System.out.printf(Locale.ROOT, "median %.1f s, longest %.1f s%n", seconds[PROBES / 2], seconds[PROBES - 1]);
    }
}
