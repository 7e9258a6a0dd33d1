package dev.millrace.internal.serving.labels;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.internal.serving.labels.JoinHarness.Message;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Any interleaving of the partitions, with any watermarks and restarts, must give what a plain model of the rules gives. */
class JoinModelTest {
    private static final long MINUTE = 60_000;
    private static final long WAIT = 10 * MINUTE;
    private static final long END = 100_000 * MINUTE;
    private static final int SEEDS = 40;

    /** How many messages a reader may be ahead of its watermark: from a live job to one that reads a backlog. */
    private static final int[] STEPS_PER_WATERMARK = {1, 5, 1000};

    @Test
    void eventsAndLabelsGiveTheSameResultsInAnyInterleaving() throws Exception {
        List<String> seen = new ArrayList<>();
        for (int seed = 0; seed < SEEDS; seed++) {
            Random random = new Random(seed);
            JoinRules rules = new JoinRules(
                    WAIT, seed % 3 * WAIT, seed % 2 == 0 ? "none" : null, false, seed % 4 < 2 ? END : Long.MAX_VALUE);
            List<Message> messages = eventsAndLabels(random);
            List<String> expected = model(messages, rules);
            seen.addAll(expected);
            for (int steps : STEPS_PER_WATERMARK) {
                try (JoinHarness join = interleave(messages, rules, steps, random)) {
                    assertThat(join.results()).as("seed %d, %d", seed, steps).isEqualTo(expected);
                    assertThat(join.holdsNothing()).isTrue();
                }
            }
        }
        assertThat(String.join("\n", seen))
                .contains("gets L", "later gets", "gets none", "is late", "is duplicate", "is unmatched");
    }

    @Test
    void predictionsGetTheLabelsOfTheirEventsWheneverTheyWereScored() throws Exception {
        for (int seed = 0; seed < SEEDS; seed++) {
            Random random = new Random(seed);
            long lateMillis = seed % 4 == 0 ? 10_000 * MINUTE : 0;
            String missingLabel = seed % 2 == 0 ? "none" : null;
            long drainTime = seed % 4 < 2 ? 5000 * MINUTE : Long.MAX_VALUE;
            JoinRules rules = new JoinRules(WAIT, lateMillis, missingLabel, true, drainTime);
            List<Message> events = eventsAndLabels(random);
            Map<String, String> labels = new HashMap<>();
            model(events, rules).stream()
                    .map(result -> result.split(" "))
                    .filter(words -> words[1].equals("gets"))
                    .forEach(words -> labels.put(words[0], words[2]));
            Map<String, String> late = new HashMap<>();
            model(events, rules).stream()
                    .map(result -> result.split(" "))
                    .filter(words -> words[1].equals("later"))
                    .forEach(words -> late.put(words[0], words[3]));

            long outage = random.nextInt(100) * MINUTE;
            long back = outage + random.nextInt(3000) * MINUTE;
            List<Message> messages = new ArrayList<>();
            List<String> expected = new ArrayList<>();
            // Until some key has repeated, a label that is late for one prediction does not wait for another.
            for (int id = 2000; id < 2002; id++) {
                messages.add(new Message(id, "first", ArrivalKind.EVENT, id, id));
                if (rules.missingLabel() != null) {
                    expected.add(id + " gets none");
                }
            }
            for (Message each : events) {
                if (each.kind() == ArrivalKind.LABEL) {
                    messages.add(each);
                    continue;
                }
                long scored = 10 + (each.time() < outage ? each.time() : Math.max(back, each.time()));
                List<Message> both = List.of(
                        new Message(each.id(), each.key(), ArrivalKind.EVENT, scored, each.time()),
                        new Message(
                                1000 + each.id(),
                                each.key(),
                                ArrivalKind.COPY,
                                scored + random.nextInt(-5, 6),
                                each.time()));
                String label = labels.get(Integer.toString(each.id()));
                // The shadow misses some events.
                for (Message prediction : both.subList(0, random.nextInt(4) == 0 ? 1 : 2)) {
                    messages.add(prediction);
                    if (label != null) {
                        expected.add(prediction.id() + " gets " + label);
                    }
                    if (late.containsKey(Integer.toString(each.id()))) {
                        expected.add(prediction.id() + " later gets " + late.get(Integer.toString(each.id())));
                    }
                }
            }
            for (int steps : STEPS_PER_WATERMARK) {
                try (JoinHarness join = interleave(messages, rules, steps, random)) {
                    assertThat(join.results())
                            .as("seed %d, %d", seed, steps)
                            .filteredOn(result -> result.contains("gets"))
                            .containsExactlyInAnyOrderElementsOf(expected);
                }
            }
        }
    }

    /** Few keys, and whole minutes, so that keys repeat and many messages lie exactly one waiting time apart. */
    private static List<Message> eventsAndLabels(Random random) {
        int keys = 1 + random.nextInt(8);
        Map<String, Message> distinct = new HashMap<>();
        for (int id = 0; id < 60; id++) {
            Message message = new Message(
                    id,
                    "k" + random.nextInt(keys),
                    random.nextBoolean() ? ArrivalKind.EVENT : ArrivalKind.LABEL,
                    (1 + random.nextInt(150)) * MINUTE,
                    -1);
            distinct.put(message.key() + message.kind().number() + message.time(), message);
        }
        return distinct.values().stream()
                .sorted(Comparator.comparingLong(Message::time).thenComparingInt(Message::id))
                .toList();
    }

    /** The rules of docs/learning.md, for messages in the order of their time, with no state and no timers. */
    private static List<String> model(List<Message> messages, JoinRules rules) {
        List<String> results = new ArrayList<>();
        for (List<Message> ofKey :
                messages.stream().collect(Collectors.groupingBy(Message::key)).values()) {
            List<Message> labels =
                    new ArrayList<>(ofKind(ofKey, ArrivalKind.LABEL).toList());
            List<Long> paired = new ArrayList<>();
            List<Long> expired = new ArrayList<>();
            boolean keeps = rules.missingLabel() != null && rules.lateMillis() > 0;
            List<Message> kept = new ArrayList<>();
            for (Message event : ofKind(ofKey, ArrivalKind.EVENT).toList()) {
                // A prediction that may still come has the first right to a label.
                correct(ofKey, kept, labels, rules.predictions() ? 0 : event.time(), rules, results, paired);
                Message label = labels.stream()
                        .filter(each -> Math.abs(each.time() - event.time()) <= WAIT)
                        .findFirst()
                        .orElse(null);
                long time = label == null ? event.time() + WAIT : Math.max(event.time(), label.time());
                labels.remove(label);
                (label == null ? expired : paired).add(time);
                if (label != null || rules.missingLabel() != null) {
                    results.add(event.id() + " gets " + (label == null ? rules.missingLabel() : "L" + label.id())
                            + " at " + (rules.missingLabel() == null ? time : event.time() + WAIT));
                }
                if (label == null && keeps) {
                    kept.add(event);
                }
            }
            correct(ofKey, kept, labels, END, rules, results, paired);
            kept.forEach(event -> expired.add(event.time() + WAIT + rules.lateMillis()));
            for (Message label : labels) {
                long lastPair = lastNear(paired, label);
                long lastExpiry = lastNear(expired, label);
                String unlessDuplicate = lastExpiry > 0 ? "late" : "unmatched";
                results.add(label.id() + " is " + (lastPair > lastExpiry ? "duplicate" : unlessDuplicate));
            }
        }
        return results.stream().sorted().toList();
    }

    /** Each label before a time that no event has taken goes to the key's last event, if that has waited in vain and is still kept. */
    private static void correct(
            List<Message> all,
            List<Message> kept,
            List<Message> labels,
            long before,
            JoinRules rules,
            List<String> results,
            List<Long> paired) {
        for (Message label :
                labels.stream().filter(each -> each.time() < before).toList()) {
            ofKind(all, ArrivalKind.EVENT)
                    .filter(event -> event.time() <= label.time())
                    .reduce((first, second) -> second)
                    .filter(kept::contains)
                    .filter(event -> label.time() > event.time() + WAIT
                            && label.time() <= event.time() + WAIT + rules.lateMillis())
                    .ifPresent(event -> {
                        kept.remove(event);
                        labels.remove(label);
                        paired.add(label.time());
                        results.add(event.id() + " later gets L" + label.id() + " at " + label.time());
                    });
        }
    }

    private static long lastNear(List<Long> times, Message label) {
        return times.stream()
                .filter(time -> Math.abs(time - label.time()) <= WAIT)
                .reduce(0L, Math::max);
    }

    private static Stream<Message> ofKind(List<Message> messages, ArrivalKind kind) {
        return messages.stream().filter(each -> each.kind() == kind);
    }

    /** Deals each kind out to two partitions, and reads those in a random order, each in the order of its time. */
    private static JoinHarness interleave(List<Message> messages, JoinRules rules, int steps, Random random)
            throws Exception {
        Map<Integer, Deque<Message>> dealt = new HashMap<>();
        messages.stream()
                .sorted(Comparator.comparingLong(Message::time))
                .forEach(each -> dealt.computeIfAbsent(
                                2 * each.kind().number() + random.nextInt(2), none -> new ArrayDeque<>())
                        .add(each));
        List<Deque<Message>> partitions = new ArrayList<>(dealt.values());
        JoinHarness join = new JoinHarness(rules);
        Deque<Message> next = partitions.get(0);
        while (!partitions.isEmpty()) {
            if (steps == 1) {
                next = partitions.stream()
                        .min(Comparator.comparingLong(each -> each.element().time()))
                        .orElseThrow();
            } else if (next.isEmpty() || random.nextInt(4) == 0) {
                next = partitions.get(random.nextInt(partitions.size()));
            }
            join.add(next.remove());
            partitions.removeIf(Deque::isEmpty);
            if (random.nextInt(steps) == 0) {
                join.advance(
                        partitions.stream().map(each -> each.element().time()).reduce(END, Math::min) - 1);
            }
            if (random.nextInt(40) == 0) {
                join.restart();
            }
        }
        join.advance(END);
        return join;
    }
}
