package dev.millrace.spark;

import static dev.millrace.spark.Close.assertClose;

import com.fasterxml.jackson.databind.JsonNode;
import dev.millrace.data.Vectors;
import dev.millrace.param.ParamType;
import org.apache.flink.ml.linalg.Vector;

/** The reference's cases that have no stage to run. */
final class VectorCases {
    private VectorCases() {}

    static Vector vector(JsonNode json) {
        return ParamType.VECTOR.decode(Stages.tree(json));
    }

    static void check(JsonNode input, JsonNode expected) {
        Vector v = vector(input.get("v"));
        Vector u = input.has("u") ? vector(input.get("u")) : v;
        expected.properties().forEach(each -> {
            JsonNode answer = each.getValue();
            Object wanted;
            if (answer.isTextual()) {
                wanted = answer.asText();
            } else if (answer.isNumber()) {
                wanted = answer.asDouble();
            } else {
                wanted = vector(answer);
            }
            assertClose(compute(each.getKey(), v, u), wanted, 1e-12, each.getKey());
        });
    }

    private static Object compute(String expression, Vector v, Vector u) {
        return switch (expression) {
            case "v.toDense" -> v.toDense();
            case "v.toSparse" -> v.toSparse();
            case "v.toString" -> Vectors.toString(v);
            case "v.numNonzeros" -> (double) Vectors.numNonzeros(v);
            case "norm(v,1)" -> Vectors.norm(v, 1);
            case "norm(v,2)" -> Vectors.norm(v, 2);
            case "norm(v,inf)" -> Vectors.norm(v, Double.POSITIVE_INFINITY);
            case "norm(u,2)" -> Vectors.norm(u, 2);
            case "u-v" -> Vectors.minus(u, v).toDense();
            case "dot(v,u)" -> Vectors.dot(v, u);
            case "sqdist(v,u)" -> Vectors.sqdist(v, u);
            case "cosine(v,u)" -> Vectors.cosine(v, u);
            case "v[0]" -> Vectors.get(v, 0);
            case "v[-1]" -> Vectors.get(v, -1);
            case "v[2:4]" -> Vectors.slice(v, 2, 4);
            case "v-2" -> Vectors.minus(v, 2);
            case "v/3" -> Vectors.divide(v, 3);
            default -> throw new AssertionError(expression);
        };
    }
}
