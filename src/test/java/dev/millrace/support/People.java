package dev.millrace.support;

import dev.millrace.classification.LogisticRegression;
import dev.millrace.data.Row;
import dev.millrace.feature.HashingTF;
import dev.millrace.feature.StringIndexer;
import dev.millrace.feature.Url2DomainTransformer;
import dev.millrace.feature.VectorAssembler;
import dev.millrace.internal.base.Json;
import dev.millrace.internal.cli.Cli;
import dev.millrace.pipeline.DataFrame;
import dev.millrace.pipeline.Pipeline;
import dev.millrace.pipeline.PipelineModel;
import dev.millrace.store.ModelStore;
import dev.millrace.store.NewVersion;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A small synthetic table, as Java records, and two versions of a model of it. */
public final class People {
    public record Visit(String url) {}

    public record Person(String id, double age, String city, List<Visit> visits, String buys) {}

    private People() {}

    public static Person person(int i) {
        return new Person(
                "p" + i,
                20 + i % 50,
                "c" + i % 3,
                new ArrayList<>(List.of(new Visit("http://s" + i % 4 + ".example/"))),
                i % 50 + 9 * (i % 3) > 30 ? "yes" : "no");
    }

    public static List<Person> people(int count) {
        return IntStream.range(0, count).mapToObj(People::person).toList();
    }

    public static DataFrame frame(int count) {
        return DataFrame.of(Flink.env(), Person.class, people(count));
    }

    private static PipelineModel fit(double regParam) {
        return Pipeline.of(
                        new StringIndexer().setId("cities").setInputCol("city").setOutputCol("cityIndex"),
                        new Url2DomainTransformer().setInputCol("visits.url").setOutputCol("domains"),
                        new HashingTF()
                                .setInputCol("domains")
                                .setOutputCol("hashed")
                                .setNumFeatures(16),
                        new VectorAssembler()
                                .setId("all")
                                .setInputCols("age", "cityIndex", "hashed")
                                .setOutputCol("features"),
                        new StringIndexer().setInputCol("buys").setOutputCol("label"),
                        new LogisticRegression().setRegParam(regParam))
                .fit(frame(200));
    }

    /** A model that a job which scores people must refuse. */
    public static PipelineModel readingAnotherField() {
        return Pipeline.of(
                        new VectorAssembler().setInputCols("height").setOutputCol("features"),
                        new StringIndexer().setInputCol("buys").setOutputCol("label"),
                        new LogisticRegression())
                .fit(frame(60).withColumnRenamed("age", "height"));
    }

    /** Versions 1 and 2. */
    public static final List<PipelineModel> MODELS = List.of(fit(0.01), fit(0.5));

    /** Version 1 is live. */
    public static ModelStore store(Path folder) {
        ModelStore store = ModelStore.open(folder.resolve("models").toString());
        MODELS.forEach(model -> store.publish(NewVersion.of(model).withKey("id")));
        store.promote(1);
        return store;
    }

    /** What the predict command makes of the first people: id, label, probability and version, with commas between. */
    public static List<String> predicted(ModelStore store, Path folder, int count) throws IOException {
        Path input = Files.write(
                folder.resolve("people.jsonl"),
                people(count).stream().map(Json::line).toList());
        return Cli.run("predict", "--input", input, "--models", store.location(), "--output-format", "plain-csv")
                .ok()
                .lines()
                .subList(1, count + 1);
    }

    public static String line(Row row) {
        return IntStream.range(0, row.size())
                .mapToObj(i -> String.valueOf(row.get(i)))
                .collect(Collectors.joining(","));
    }
}
