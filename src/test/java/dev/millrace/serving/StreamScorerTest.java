package dev.millrace.serving;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.google.common.collect.Iterators;
import dev.millrace.internal.cli.Cli;
import dev.millrace.pipeline.DataFrame;
import dev.millrace.store.ModelStore;
import dev.millrace.support.Flink;
import dev.millrace.support.People;
import dev.millrace.support.People.Person;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.flink.api.common.JobStatus;
import org.apache.flink.api.common.eventtime.Watermark;
import org.apache.flink.api.common.eventtime.WatermarkGenerator;
import org.apache.flink.api.common.eventtime.WatermarkOutput;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.connector.source.util.ratelimit.RateLimiterStrategy;
import org.apache.flink.connector.datagen.source.DataGeneratorSource;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.ProcessFunction;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;
import org.apache.flink.util.CloseableIterator;
import org.apache.flink.util.Collector;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(120)
class StreamScorerTest {
    @TempDir
    Path folder;

    public record Other(long age, String city, List<People.Visit> visits) {}

    public record WithoutCity(double age) {}

    public record Tall(double height) {}

    public record NumberedCity(double age, int city, List<People.Visit> visits) {}

    private static DataStream<Person> of(StreamExecutionEnvironment env, List<Person> people) {
        return env.fromData(people, TypeInformation.of(Person.class));
    }

    private static DataStream<Person> endless(StreamExecutionEnvironment env) {
        var source = new DataGeneratorSource<>(
                i -> People.person(i.intValue()),
                Long.MAX_VALUE,
                RateLimiterStrategy.perSecond(500),
                TypeInformation.of(Person.class));
        return env.fromSource(source, WatermarkStrategy.noWatermarks(), "people")
                .uid("people")
                .setParallelism(1);
    }

    private static StreamScorer scorer(ModelStore store) {
        return new StreamScorer(store).setStorePoll(Duration.ofMillis(50));
    }

    private static DataStream<String> versions(String name, DataStream<Scored<Person>> scored) {
        return scored.map(each -> name + each.prediction().get("model_version"));
    }

    private static void skipTo(String wanted, Iterator<String> lines) {
        assertThat(Iterators.contains(lines, wanted)).isTrue();
    }

    @Test
    void eachRecordGivesWhatPredictGivesOrAReason() throws Exception {
        ModelStore store = People.store(folder);
        List<Person> people = new ArrayList<>(People.people(30));
        people.add(3, new Person("nan", Double.NaN, "c0", new ArrayList<>(), null));
        people.add(9, new Person("new", 30, "Atlantis", new ArrayList<>(), null));
        ScoredStreams<Person> scored = scorer(store).score(of(Flink.env(1), people));
        List<String> lines = scored.predictions()
                .map(each -> each.input().id().equals(each.prediction().get("id"))
                        ? People.line(each.prediction())
                        : "mixed up")
                .union(scored.badRows().map(bad -> "bad " + bad.input().id() + ": " + bad.reason()))
                .executeAndCollect(99);
        assertThat(lines).filteredOn(line -> !line.startsWith("bad")).isEqualTo(People.predicted(store, folder, 30));
        assertThat(lines)
                .filteredOn(line -> line.startsWith("bad"))
                .satisfiesExactly(
                        line -> assertThat(line).contains("nan", "\"age\"", "NaN"),
                        line -> assertThat(line).contains("new", "Atlantis"));
    }

    @Test
    void rowsOfBothKindsAndOtherNumberTypesScoreAlike() throws Exception {
        StreamScorer scorer = scorer(People.store(folder)).setOutputs("probability");
        Person one = People.person(7);
        Object expected = scorer.score(of(Flink.env(), List.of(one)))
                .predictions()
                .executeAndCollect(1)
                .get(0)
                .prediction();
        var visits = new org.apache.flink.types.Row[] {
            org.apache.flink.types.Row.of(one.visits().get(0).url())
        };
        var type = Types.ROW_NAMED(
                new String[] {"visits", "city", "age"},
                Types.OBJECT_ARRAY(Types.ROW_NAMED(new String[] {"url"}, Types.STRING)),
                Types.STRING,
                Types.INT);
        for (DataStream<?> stream : List.of(
                Flink.env().fromData(new Other(27, one.city(), one.visits())),
                Flink.env().fromData(type, org.apache.flink.types.Row.of(visits, one.city(), 27)),
                DataFrame.of(Flink.env(), Person.class, List.of(one)).toDataStream())) {
            assertThat(scorer.score(stream)
                            .predictions()
                            .executeAndCollect(1)
                            .get(0)
                            .prediction())
                    .isEqualTo(expected);
        }
    }

    @Test
    void aStreamThatDoesNotFitFailsBeforeTheJobStarts() {
        StreamScorer scorer = scorer(People.store(folder));
        assertThatThrownBy(() -> scorer.score(Flink.env().fromData(new WithoutCity(1))))
                .hasMessageContaining("version 1 reads \"city\"");
        assertThatThrownBy(() -> scorer.score(Flink.env().fromData(new NumberedCity(1, 1, new ArrayList<>()))))
                .hasMessageContaining("trained on \"city\" as string");
        assertThatThrownBy(() -> scorer.setOutputs("probabilty").score(endless(Flink.env())))
                .hasMessageContaining("probability");
    }

    private static final class AfterEach implements WatermarkGenerator<Person> {
        @Override
        public void onEvent(Person person, long time, WatermarkOutput out) {
            out.emitWatermark(new Watermark(time));
        }

        @Override
        public void onPeriodicEmit(WatermarkOutput out) {}
    }

    private static final class Times extends ProcessFunction<Scored<Person>, String> {
        @Override
        public void processElement(Scored<Person> each, Context context, Collector<String> out) {
            out.collect(each.input().age() + " at " + context.timestamp() + " after "
                    + Math.max(0, context.timerService().currentWatermark()));
        }
    }

    @Test
    void timestampsAndWatermarksPassThroughAlsoBesideATrial() throws Exception {
        ModelStore store = People.store(folder);
        store.startCanary(2, 0.5);
        WatermarkStrategy<Person> eachRecord = WatermarkStrategy.<Person>forGenerator(context -> new AfterEach())
                .withTimestampAssigner((person, old) -> (long) person.age());
        assertThat(scorer(store)
                        .score(of(Flink.env(1), People.people(3)).assignTimestampsAndWatermarks(eachRecord))
                        .predictions()
                        .process(new Times())
                        .executeAndCollect(9))
                .containsExactly("20.0 at 20 after 0", "21.0 at 21 after 20", "22.0 at 22 after 21");
    }

    @Test
    void twoCallsInOneJobFollowTheirOwnStores() throws Exception {
        ModelStore first = People.store(folder.resolve("a"));
        ModelStore second = People.store(folder.resolve("b"));
        DataStream<Person> people = endless(Flink.env(2, Map.of("pipeline.object-reuse", "true")));
        ScoredStreams<Person> a = scorer(first).score(people);
        try (CloseableIterator<String> lines = versions("a", a.predictions())
                .union(
                        versions("shadow", a.shadowPredictions()),
                        versions("b", scorer(second).score(people).predictions()))
                .executeAndCollect()) {
            skipTo("a1", lines);
            second.promote(2);
            skipTo("b2", lines);
            first.startShadow(2);
            skipTo("shadow2", lines);
            first.endShadow();
            first.startCanary(2, 0.5);
            skipTo("a2", lines);
            skipTo("a1", lines);
        }
    }

    @Test
    void aRefusalReachesTheClientAndTheStoreUntilTheJobTakesTheVersion() throws Exception {
        ModelStore store = People.store(folder);
        StreamExecutionEnvironment env = Flink.env();
        scorer(store).score(endless(env)).predictions().sinkTo(new DiscardingSink<>());
        PrintStream usual = System.err;
        ByteArrayOutputStream printed = new ByteArrayOutputStream();
        System.setErr(new PrintStream(printed, true, UTF_8));
        JobClient job = env.executeAsync("shop");
        try {
            await().until(() -> job.getJobStatus().get() == JobStatus.RUNNING);
            await().ignoreExceptions()
                    .until(() -> job.triggerSavepoint(folder.toUri().toString(), SavepointFormatType.CANONICAL)
                                    .get()
                            != null);
            store.promote(store.publish(People.readingAnotherField()));

            await().untilAsserted(() -> assertThat(printed.toString(UTF_8))
                    .contains(
                            "warning: version 3 was refused by the job \"shop\" (millrace-score-1)",
                            "reads \"height\""));
        } finally {
            System.setErr(usual);
            job.cancel().get();
        }
        assertThat(Cli.run("models", "list", "--models", store.location(), "--json")
                        .ok()
                        .lines())
                .satisfiesExactly(
                        line -> assertThat(line).doesNotContain("refused"),
                        line -> assertThat(line).doesNotContain("refused"),
                        line -> assertThat(line).contains("\"live\":true", "\"refused\":[{", "height"));
        assertThat(Cli.run("models", "promote", 3, "--models", store.location())
                        .ok()
                        .err())
                .contains("was refused");

        StreamExecutionEnvironment mended = Flink.env();
        scorer(store)
                .score(endless(mended).map(person -> new Tall(person.age())))
                .predictions()
                .sinkTo(new DiscardingSink<>());
        JobClient again = mended.executeAsync("shop");
        try {
            await().untilAsserted(() -> assertThat(Cli.run("models", "list", "--models", store.location())
                            .out())
                    .doesNotContain("refused"));
        } finally {
            again.cancel().get();
        }
    }

    @Test
    void aSavepointHoldsTheModel() throws Exception {
        ModelStore store = People.store(folder);
        store.promote(2);
        StreamExecutionEnvironment env = Flink.env();
        scorer(store).score(endless(env)).predictions().sinkTo(new DiscardingSink<>());
        JobClient job = env.executeAsync();
        String savepoint = await().atMost(Duration.ofMinutes(1))
                .ignoreExceptions()
                .until(
                        () -> job.stopWithSavepoint(false, folder.toUri().toString(), SavepointFormatType.CANONICAL)
                                .get(),
                        Objects::nonNull);
        assertResumesWithVersion2(savepoint, store);
    }

    @Test
    void aSavepointOfFormat1HoldsItsModel() throws Exception {
        assertResumesWithVersion2(
                Path.of("src/test/resources/formats/1/own-stream-savepoint")
                        .toUri()
                        .toString(),
                People.store(folder));
    }

    @Test
    void aCheckpointRefersToACopyOfTheModelInItsOwnJobsFolder() throws Exception {
        ModelStore store = People.store(folder);
        store.promote(2);
        StreamExecutionEnvironment env = Flink.env(
                2,
                Map.of(
                        "execution.checkpointing.dir",
                        folder.toUri().toString(),
                        "execution.checkpointing.interval",
                        "100ms",
                        "execution.checkpointing.externalized-checkpoint-retention",
                        "RETAIN_ON_CANCELLATION"));
        scorer(store).score(endless(env)).predictions().sinkTo(new DiscardingSink<>());
        JobClient job = env.executeAsync();
        Path own = folder.resolve(job.getJobID().toString());
        await().atMost(Duration.ofMinutes(1))
                .ignoreExceptions()
                .until(() -> completed(own).size() > 0);
        job.cancel().get();
        await().until(() -> job.getJobStatus().get().isTerminalState());
        assertThat(own.resolve("millrace-models")).isNotEmptyDirectory();
        assertResumesWithVersion2(completed(own).get(0).toUri().toString(), store);
    }

    private static List<Path> completed(Path checkpoints) throws IOException {
        try (Stream<Path> all = Files.list(checkpoints)) {
            return all.filter(each -> Files.exists(each.resolve("_metadata"))).toList();
        }
    }

    private static void assertResumesWithVersion2(String savepoint, ModelStore store) throws Exception {
        StreamExecutionEnvironment env = Flink.env(3, Map.of("execution.state-recovery.path", savepoint));
        DataStream<String> versions =
                versions("v", scorer(store).score(endless(env)).predictions());
        org.apache.flink.util.FileUtils.deleteDirectory(new java.io.File(store.location()));
        try (CloseableIterator<String> lines = versions.executeAndCollect()) {
            assertThat(lines.next()).isEqualTo("v2");
        }
    }
}
