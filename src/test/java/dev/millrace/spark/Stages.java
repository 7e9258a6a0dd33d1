package dev.millrace.spark;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.millrace.feature.AnyFlagTransformer;
import dev.millrace.feature.ConstTransformer;
import dev.millrace.feature.HashTransformer;
import dev.millrace.feature.HashingTF;
import dev.millrace.internal.catalog.Catalog;
import dev.millrace.param.Param;
import dev.millrace.param.ParamMap;
import dev.millrace.param.ParamType;
import dev.millrace.pipeline.Component;
import dev.millrace.pipeline.Pipeline;
import dev.millrace.pipeline.PipelineStage;
import dev.millrace.pipeline.Search;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;

/** Builds our stages from the reference's description of Spark's. */
final class Stages {
    static final ObjectMapper JSON = new ObjectMapper();

    private Stages() {}

    static Component<?> create(String name) {
        return Catalog.create(name);
    }

    static Component<?> of(JsonNode spec) {
        String name = spec.get("class").asText();
        if (name.equals("SQLTransformer")) {
            return forSql(spec.get("params").get("statement").asText());
        }
        Component<?> stage = name.endsWith("mllib.feature.HashingTF")
                ? new HashingTF().setHashAlgorithm("murmur3-legacy")
                : create(name);
        spec.get("params").properties().stream()
                .filter(param -> !param.getKey().equals("estimatorParamMaps"))
                .forEach(param -> set(stage, stage.getParam(param.getKey()), tree(param.getValue())));
        if (stage instanceof Search<?, ?> search) {
            search.setEstimatorParamMaps(spec.get("params")
                    .get("estimatorParamMaps")
                    .valueStream()
                    .map(map -> paramMap(search.getEstimator(), map))
                    .toList());
        }
        return stage;
    }

    /** The reference names params without their stages; each name belongs to one. */
    static ParamMap paramMap(PipelineStage<?> within, JsonNode values) {
        Map<String, Object> tree = new HashMap<>();
        values.properties()
                .forEach(value -> tree.put(
                        dev.millrace.internal.catalog.Stages.within(within).stream()
                                        .filter(stage -> stage.hasParam(value.getKey()))
                                        .findFirst()
                                        .orElseThrow()
                                        .id()
                                + "." + value.getKey(),
                        tree(value.getValue())));
        return ParamType.PARAM_MAP.decode(tree);
    }

    static Object tree(JsonNode value) {
        if (value.has("class")) {
            return of(value);
        }
        return value.isArray()
                ? value.valueStream().map(Stages::tree).toList()
                : JSON.convertValue(value, Object.class);
    }

    private static <T> void set(Component<?> stage, Param<T> param, Object tree) {
        stage.set(param, param.parse(tree));
    }

    /** The stages that stand for the SQL in the reference. */
    private static PipelineStage<?> forSql(String statement) {
        if (statement.contains("'col' AS col")) {
            return new ConstTransformer().setValue("col").setOutputCol("col");
        } else if (statement.contains("CASE WHEN a = 0 AND b = 0")) {
            return new AnyFlagTransformer().setInputCols("a", "b").setOutputCol("target");
        } else if (statement.contains("CAST(value AS STRING) AS text")) {
            // HashTransformer casts by itself, so the digests below are taken of "value", and check that cast.
            return new Pipeline();
        }
        return new Pipeline()
                .setStages(Pattern.compile("(md5|sha1)\\((?:CAST\\()?(\\w+)[^,]*\\) AS (\\w+)")
                        .matcher(statement)
                        .results()
                        .map(call -> new HashTransformer()
                                .setAlgorithm(call.group(1))
                                .setInputCol(call.group(2).replace("text", "value"))
                                .setOutputCol(call.group(3)))
                        .toList());
    }
}
