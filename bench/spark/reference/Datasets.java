package reference;

import static reference.Literals.row;
import static reference.Literals.table;
import static reference.Literals.vec;
import static reference.Literals.words;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Row;

/** The synthetic tables that several cases use. */
final class Datasets {
    private Datasets() {}

    /** Five features: small, unit-sized, huge and off centre, constant, and mostly zero. */
    static Table mixedScales() {
        Random random = new Random(42);
        List<Row> rows = new ArrayList<>();
        for (int id = 0; id < 60; id++) {
            double a = random.nextGaussian();
            double b = random.nextDouble() < 0.15 ? 0 : random.nextGaussian();
            double c = random.nextGaussian();
            double d = random.nextDouble() < 0.6 ? 0 : 1 + random.nextInt(9);
            double binary = 1.2 * a - b + 0.7 * c + 0.05 * d + 0.3 + 1.3 * random.nextGaussian() > 0 ? 1 : 0;
            int label = vec(
                            a + 0.3 + random.nextGaussian(),
                            b - 0.5 * c + random.nextGaussian(),
                            c + 0.15 * d - 0.5 + random.nextGaussian())
                    .argmax();
            rows.add(row(
                    id,
                    vec(round(0.1 * a, 4), round(b, 3), round(500 + 200 * c, 1), 3, d),
                    binary,
                    (double) label,
                    round(4 + 2 * a - 1.5 * b + c + 0.08 * d + random.nextGaussian(), 3),
                    0.25 * (1 + random.nextInt(12))));
        }
        return new Table(
                "mixedScales",
                List.of(words("id:int features:vector binary:double class:double real:double weight:double")),
                rows);
    }

    /** The labels of mixedScales beside made-up predictions (with tied scores), so that no solver is involved. */
    static Table scored() {
        Random random = new Random(7);
        List<Row> rows = new ArrayList<>();
        for (Row r : mixedScales().rows()) {
            double[] p = {0.1 + random.nextDouble(), 0.1 + random.nextDouble(), 0.1 + random.nextDouble()};
            p[(int) r.getDouble(3)] += 0.35;
            double sum = p[0] + p[1] + p[2];
            double first = round(p[0] / sum, 3);
            double second = round(p[1] / sum, 3);
            Vector probability = vec(first, second, round(1 - first - second, 3));
            rows.add(row(
                    r.get(2),
                    round(r.getDouble(2) + random.nextGaussian(), 1),
                    r.get(3),
                    (double) probability.argmax(),
                    probability,
                    r.get(4),
                    round(0.9 * r.getDouble(4) + random.nextGaussian(), 2),
                    r.get(5)));
        }
        return new Table(
                "scored",
                List.of(words("binary:double score:double class:double predictedClass:double "
                        + "probability:vector real:double predictedReal:double weight:double")),
                rows);
    }

    /** The label alternates with the id, so the fold alternates by pairs to keep both classes in each. */
    static Table twelveTexts() {
        String[] texts = {
            "a b c d e spark",
            "b d",
            "spark f g h",
            "hadoop mapreduce",
            "b spark who",
            "g d a y",
            "spark fly",
            "was mapreduce",
            "e spark program",
            "a e c l",
            "spark compile",
            "hadoop software"
        };
        return table(
                "id:long text:string label:double fold:int",
                IntStream.range(0, texts.length)
                        .mapToObj(i -> row((long) i, texts[i], 1.0 - i % 2, i / 2 % 2))
                        .toArray(Row[]::new));
    }

    static Table unlabelledTexts() {
        return table(
                "text:string",
                row("spark i j k"),
                row("l m n"),
                row("spark hadoop spark"),
                row("mapreduce spark"),
                row("apache hadoop"));
    }

    private static double round(double value, int digits) {
        double scale = Math.pow(10, digits);
        return Math.round(value * scale) / scale;
    }
}
