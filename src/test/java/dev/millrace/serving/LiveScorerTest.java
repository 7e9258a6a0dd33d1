package dev.millrace.serving;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.millrace.MillraceException;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Json;
import dev.millrace.internal.cli.Cli;
import dev.millrace.internal.io.json.JsonEncoder;
import dev.millrace.internal.storage.store.RefusedVersions;
import dev.millrace.internal.storage.store.Store;
import dev.millrace.store.ModelStore;
import dev.millrace.support.People;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LiveScorerTest {
    private static final String PERSON = Json.line(People.person(7));

    @TempDir
    Path folder;

    private ModelStore store;

    @BeforeEach
    void publish() {
        store = People.store(folder);
    }

    private LiveScorer.Builder builder() {
        return LiveScorer.builder(store).setStorePoll(Duration.ofMillis(10));
    }

    private String answerNow() {
        try (LiveScorer scorer = builder().start()) {
            return scorer.scoreJson(PERSON);
        }
    }

    @Test
    void threadsGetTheWholeAnswerOfOneVersionWhileVersionsChange() throws Exception {
        String first = answerNow();
        store.promote(2);
        String second = answerNow();
        assertThat(first)
                .startsWith("{\"id\":\"p7\",\"buys\":\"no\",\"probability\":")
                .endsWith("\"model_version\":1}");

        Set<String> answers = ConcurrentHashMap.newKeySet();
        AtomicBoolean done = new AtomicBoolean();
        ExecutorService threads = Executors.newFixedThreadPool(3);
        try (LiveScorer scorer = builder().start()) {
            List<Future<?>> callers = IntStream.range(0, 3)
                    .<Future<?>>mapToObj(i -> threads.submit(() -> {
                        while (!done.get()) {
                            answers.add(scorer.scoreJson(PERSON));
                        }
                    }))
                    .toList();
            for (int version : new int[] {1, 2, 1, 2}) {
                store.promote(version);
                await().until(() -> scorer.version() == version && answers.contains(version == 1 ? first : second));
            }
            done.set(true);
            for (Future<?> caller : callers) {
                caller.get();
            }
        } finally {
            threads.shutdownNow();
        }
        assertThat(answers).containsExactlyInAnyOrder(first, second);
    }

    @Test
    void aVersionGoesOnServingIfTheNextDoesNotFitOrTheStoreHasGone() throws IOException {
        try (LiveScorer scorer = builder().start()) {
            String before = scorer.scoreJson(PERSON);
            int other = store.publish(People.readingAnotherField());
            store.promote(other);
            await().until(() ->
                    !new RefusedVersions(Store.at(store.location())).of(other).isEmpty());
            assertThat(scorer.scoreJson(PERSON)).isEqualTo(before);
            Files.move(Path.of(store.location()), folder.resolve("gone"));
            assertThat(scorer.scoreJson(PERSON)).isEqualTo(before);
        }
    }

    @Test
    void aCanaryGetsNoShare() {
        store.startCanary(2, 1);
        assertThat(answerNow()).endsWith("\"model_version\":1}");
    }

    @Test
    void aBadRecordThrowsItsReasonAndHarmsNoOther() {
        LiveScorer scorer = builder().setExplain(1).start();
        assertThatThrownBy(() -> scorer.scoreJson(PERSON.replace("27.0", "\"old\"")))
                .isInstanceOf(MillraceException.class)
                .hasMessageContainingAll("age", "old");
        assertThatThrownBy(() -> scorer.scoreJson("")).isInstanceOf(MillraceException.class);
        assertThatThrownBy(() -> scorer.score(PERSON)).hasMessageContaining("call scoreJson");
        assertThat(new JsonEncoder().encode(scorer.score(People.person(7))))
                .asString(UTF_8)
                .contains("explanation")
                .isEqualTo(scorer.scoreJson(PERSON));
        scorer.close();
        assertThatThrownBy(() -> scorer.scoreJson(PERSON)).hasMessage("the scorer is closed");
    }

    @Test
    void settingsThatTheLiveVersionDoesNotFitFailAtTheStart() {
        assertThatThrownBy(() -> builder().setSchema(Schema.parse("id string")).start())
                .hasMessageContaining("version 1 does not fit");
        assertThatThrownBy(() -> builder()
                        .setThreshold(0.1)
                        .setOption("positive-class", "maybe")
                        .start())
                .hasMessageContaining("maybe");
    }

    @Test
    void aModelOfGroupsRefusesASingleEvent() throws IOException {
        Path events = Files.write(
                folder.resolve("events.jsonl"),
                IntStream.range(0, 20)
                        .mapToObj(i ->
                                "{\"uid\":\"u%d\",\"gender_age\":\"c%d\",\"url\":\"http://s%d.example/\",\"timestamp\":1700000000000}"
                                        .formatted(i, i % 2, i % 2))
                        .toList());
        String models = folder.resolve("grouped").toString();
        Cli.run("train", "jobs/click-events.yaml", "--input", events, "--models", models)
                .ok();
        String visit = "\"url\":\"http://s1.example/\",\"timestamp\":1700000000000";
        try (LiveScorer scorer = LiveScorer.builder(ModelStore.open(models)).start()) {
            assertThat(scorer.scoreJson("{\"uid\":\"u\",\"visits\":[{" + visit + "}]}"))
                    .contains("\"gender_age\":\"c1\"");
            assertThatThrownBy(() -> scorer.scoreJson("{\"uid\":\"u\"," + visit + "}"))
                    .hasMessageContaining("visits");
        }
    }
}
