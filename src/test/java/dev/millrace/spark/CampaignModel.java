package dev.millrace.spark;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.base.Splitter;
import com.google.common.collect.Maps;
import com.google.common.primitives.Doubles;
import dev.millrace.internal.base.Json;
import dev.millrace.internal.io.parquet.ParquetFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Scores with the published model one-hot-2.4, which predicts whether a crowdfunding campaign succeeds. Spark 4 cannot load that
 * model, so there are no answers of Spark's to compare with. This class does the arithmetic on the saved files, with none of our stages.
 */
final class CampaignModel {
    record Campaign(String text, String country, String currency, double days, double hours, double goal) {
        String json() {
            return Json.line(Map.of(
                    "text",
                    text,
                    "country2",
                    country,
                    "currency2",
                    currency,
                    "days_campaign",
                    days,
                    "hours_prepa",
                    hours,
                    "goal",
                    goal));
        }
    }

    private static final ObjectMapper MAPPER = new ObjectMapper();

    final List<String> countries;
    final List<String> currencies;
    private final List<String> vocabulary;
    private final JsonNode idf;
    private final JsonNode coefficients;
    private final double intercept;

    CampaignModel(Path saved) throws IOException {
        vocabulary = texts(data(saved, "02_cntVec_a7599f2e77f9").get("vocabulary"));
        idf = data(saved, "03_idf_8ed42d8a3571").get("idf");
        countries = texts(data(saved, "04_strIdx_7e2ec1699b3e").get("labels"));
        currencies = texts(data(saved, "05_strIdx_edea98d4735f").get("labels"));
        JsonNode regression = data(saved, "09_logreg_1a23b3bff25a");
        coefficients = regression.get("coefficientMatrix").get("values");
        intercept = regression.get("interceptVector").get(0).asDouble();
    }

    /** The features are in the order of the saved VectorAssembler. Stop words need no step, since the vocabulary has none. */
    double probabilityOfSuccess(Campaign campaign) {
        List<String> words =
                Splitter.onPattern("\\W+").splitToList(campaign.text().toLowerCase(Locale.ROOT));
        double[] features = Doubles.concat(
                IntStream.range(0, vocabulary.size())
                        .mapToDouble(i -> Collections.frequency(words, vocabulary.get(i))
                                * idf.get(i).asDouble())
                        .toArray(),
                new double[] {campaign.days(), campaign.hours(), campaign.goal()},
                oneHotWithoutLast(countries, campaign.country()),
                oneHotWithoutLast(currencies, campaign.currency()));
        assertThat(coefficients.size()).isEqualTo(features.length);
        double margin = intercept;
        for (int i = 0; i < features.length; i++) {
            margin += features[i] * coefficients.get(i).asDouble();
        }
        return 1 / (1 + Math.exp(-margin));
    }

    private static double[] oneHotWithoutLast(List<String> labels, String value) {
        return labels.subList(0, labels.size() - 1).stream()
                .mapToDouble(label -> label.equals(value) ? 1 : 0)
                .toArray();
    }

    private static List<String> texts(JsonNode array) {
        return array.valueStream().map(JsonNode::asText).toList();
    }

    /** Returns the one row of a stage's Parquet file. */
    private static JsonNode data(Path saved, String stage) throws IOException {
        try (Stream<Path> files =
                Files.list(saved.resolve("stages").resolve(stage).resolve("data"))) {
            Path file = files.filter(each -> each.toString().endsWith(".parquet"))
                    .findFirst()
                    .orElseThrow();
            try (ParquetFile parquet = new ParquetFile(new org.apache.flink.core.fs.Path(file.toUri()))) {
                return MAPPER.readTree(parquet.rows(Maps.toMap(parquet.columns(), name -> name), 0, Long.MAX_VALUE)
                        .next());
            }
        }
    }
}
