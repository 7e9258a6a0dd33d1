package reference;

import static reference.Datasets.twelveTexts;
import static reference.Literals.row;
import static reference.Literals.table;
import static reference.Literals.words;
import static reference.Stages.converged;
import static reference.Stages.hashingTF;
import static reference.Stages.pipeline;
import static reference.Stages.tokenizer;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.feature.CountVectorizer;
import org.apache.spark.ml.feature.IndexToString;
import org.apache.spark.ml.feature.StringIndexer;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Saves two fitted pipelines, each with its training rows, an input and Spark's answers for that input. */
final class SavedPipelines {
    private final Recorder recorder;

    SavedPipelines(Recorder recorder) {
        this.recorder = recorder;
    }

    void saveUnder(Path folder) throws IOException {
        saveTextModel(folder.resolve("4.1-text"));
        saveDomainsModel(folder.resolve("4.1-domains"));
    }

    private void saveTextModel(Path dir) throws IOException {
        save(
                dir,
                pipeline(
                        tokenizer(),
                        hashingTF().setNumFeatures(1024),
                        converged(new LogisticRegression().setRegParam(0.01))),
                recorder.frame(twelveTexts()).drop("fold"),
                recorder.frame(table(
                        "id:long text:string",
                        row(0L, "spark i j k"),
                        row(1L, "l m n"),
                        row(2L, "mapreduce spark"),
                        row(3L, "apache hadoop"),
                        row(4L, "Spark  SPARK\nhadoop"),
                        row(5L, ""),
                        row(6L, "привет spark 你好 😀"))),
                "id",
                "probability",
                "prediction");
    }

    private void saveDomainsModel(Path dir) throws IOException {
        String[] groups = words("F:18-24 F:25-34 M:18-24 M:25-34");
        String[] sites = words("music style video recipes travel shop games sport chat cars news finance");
        Random random = new Random(11);
        List<Row> train = new ArrayList<>();
        List<Row> input = new ArrayList<>();
        for (int i = 0; i < 72; i++) {
            int group = random.nextInt(groups.length);
            String[] domains = new String[2 + random.nextInt(5)];
            for (int j = 0; j < domains.length; j++) {
                int site = random.nextDouble() < 0.6 ? 3 * group + random.nextInt(3) : random.nextInt(sites.length);
                domains[j] = sites[site] + ".example." + words("org com net")[site % 3];
            }
            if (i < 60) {
                train.add(row("u" + i, domains, groups[group]));
            } else {
                input.add(row("u" + i, domains));
            }
        }
        input.add(row("empty", new String[0]));
        input.add(row("unseen", words("unseen.example.org")));
        Dataset<Row> training =
                recorder.frame(table("uid:string domains:array<string> gender_age:string", train.toArray(Row[]::new)));
        StringIndexer indexer = new StringIndexer().setInputCol("gender_age").setOutputCol("label");
        save(
                dir,
                pipeline(
                        new CountVectorizer().setInputCol("domains").setOutputCol("features"),
                        indexer,
                        converged(new LogisticRegression()
                                .setFamily("multinomial")
                                .setRegParam(0.01)),
                        new IndexToString()
                                .setInputCol("prediction")
                                .setOutputCol("predicted_gender_age")
                                .setLabels(indexer.fit(training).labelsArray()[0])),
                training,
                recorder.frame(table("uid:string domains:array<string>", input.toArray(Row[]::new))),
                "uid",
                "probability",
                "prediction",
                "predicted_gender_age");
    }

    /** Saves without checksum files, then checks that the reloaded model answers as the fitted one did. */
    private void save(Path dir, Pipeline pipeline, Dataset<Row> train, Dataset<Row> input, String... outputs)
            throws IOException {
        PipelineModel model = pipeline.fit(train);
        String path = dir.resolve("model").toString();
        model.write().overwrite().save(path);
        try (Stream<Path> files = Files.walk(dir)) {
            for (Path file : files.filter(f -> f.toString().endsWith(".crc")).toList()) {
                Files.delete(file);
            }
        }
        List<String> expected = recorder.jsonLines(model.transform(input).selectExpr(outputs));
        if (!expected.equals(
                recorder.jsonLines(PipelineModel.load(path).transform(input).selectExpr(outputs)))) {
            throw new IllegalStateException("The reloaded model differs: " + path);
        }
        Files.write(dir.resolve("train.jsonl"), recorder.jsonLines(train));
        Files.write(dir.resolve("input.jsonl"), recorder.jsonLines(input));
        Files.write(dir.resolve("expected.jsonl"), expected);
    }
}
