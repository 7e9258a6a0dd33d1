package dev.millrace.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.MillraceException;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.feature.Url2DomainTransformer;
import dev.millrace.internal.engine.plan.FieldSelection;
import dev.millrace.internal.insight.PredictionColumns;
import dev.millrace.internal.io.json.JsonDecoder;
import dev.millrace.internal.io.json.JsonEncoder;
import dev.millrace.internal.storage.store.Store;
import dev.millrace.pipeline.PipelineModel;
import dev.millrace.pipeline.Scorer;
import dev.millrace.serving.LiveScorer;
import dev.millrace.store.ModelStore;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** Runs with nothing but a jar of ours, and prints what that gives. The tests' own JVM gives the answers to compare with. */
public final class ScoringProbe {
    private ScoringProbe() {}

    /** The arguments are model stores, each followed by a file of records. */
    public static void main(String[] args) throws Exception {
        PrintStream out = new PrintStream(System.out, true, UTF_8);
        answers(args).forEach(out::println);
    }

    public static List<String> answers(String... args) throws Exception {
        List<String> lines = new ArrayList<>(List.of("hosts " + hashOfHosts()));
        lines.add(attempt(() -> Schema.parse("name string").field("nmae").name()));
        for (int i = 0; i < args.length; i += 2) {
            ModelStore store = ModelStore.open(args[i]);
            List<String> records = Files.readAllLines(Path.of(args[i + 1]));
            PipelineModel model = store.load(store.liveVersion());
            Schema schema = Store.at(args[i]).liveProvenance().schema();
            JsonDecoder decoder = new JsonDecoder(schema, FieldSelection.all());
            try (Scorer scorer = model.scorer(schema)) {
                for (String record : records) {
                    byte[] bytes = record.getBytes(UTF_8);
                    lines.add(attempt(() -> scorer.score(decoder.decode(bytes, 0, bytes.length))
                            .map(row -> new String(new JsonEncoder().encode(row), UTF_8))
                            .orElse("dropped")));
                }
            }
            if (PredictionColumns.stageOf(model) != null) {
                try (LiveScorer scorer = LiveScorer.builder(store).start()) {
                    records.forEach(record -> lines.add(attempt(() -> scorer.scoreJson(record))));
                }
            }
        }
        return lines;
    }

    private static String attempt(Supplier<String> answer) {
        try {
            return answer.get();
        } catch (MillraceException e) {
            return "refused: " + e.getMessage();
        }
    }

    /** Of the domains of hosts with characters from all of Unicode, beside joiners, a right-to-left letter and punycode. */
    private static int hashOfHosts() {
        int hash = 0;
        try (Scorer domains = new Url2DomainTransformer()
                .setInputCol("url")
                .setOutputCol("domain")
                .scorer(Schema.parse("url array<string>"), "domain")) {
            for (int code = 0x80; code < 0x20000; code += code < 0x3400 ? 1 : 7) {
                String one = Character.toString(code);
                List<String> hosts = List.of(
                        "a" + one + ".de",
                        one + "\u200c" + one + ".de",
                        "\u05d0" + one + "\u200d.de",
                        "xn--fa-hia." + one,
                        one.repeat(code % 300));
                hash = 31 * hash
                        + domains.score(Row.of(hosts)).orElseThrow().get(0).hashCode();
            }
        }
        return hash;
    }
}
