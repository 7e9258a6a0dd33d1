package dev.millrace.support;

import dev.millrace.data.Vectors;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.ml.linalg.Vector;

/** Synthetic clicks that convert by their site and their app. Those of odd sites convert late more often. */
public final class Conversions {
    public static final long HOUR = 3_600_000;
    public static final int WIDTH = 30;
    public static final String HEADER = "id,site,app,at,converted_at,converted";
    public static final String JOB = """
            schema: id string, site string, app string, at timestamp, converted string
            key: id
            label: converted
            stages:
              - {id: hash, type: FeatureHasher, params: {inputCols: [site, app], outputCol: features, numFeatures: 4096}}
              - {id: labels, type: StringIndexer, params: {inputCol: $label, outputCol: y}}
              - {id: lr, type: OnlineLogisticRegression, params: {labelCol: y}}
            """;

    /** The delay is negative for a click that never converts. */
    public record Click(long time, int site, int app, double chance, long delay) {
        public boolean converts() {
            return delay >= 0;
        }

        public Vector features() {
            return Vectors.sparse(WIDTH, new int[] {site, 20 + app}, new double[] {1, 1});
        }

        public String csv(int id) {
            return id + ",s" + site + ",a" + app + "," + Instant.ofEpochMilli(time) + ","
                    + (converts() ? Instant.ofEpochMilli(time + delay) + ",yes" : ",no");
        }
    }

    private final Random random;
    private final double rate;
    private final double lateShare;

    /** About this share converts. In time means within an hour; late ones take two hours more on average. */
    public Conversions(long seed, double rate, double lateShare) {
        random = new Random(seed);
        this.rate = rate;
        this.lateShare = lateShare;
    }

    public Click next(long time) {
        int site = random.nextInt(20);
        int app = random.nextInt(10);
        double odds = rate / (1 - rate) * Math.exp((site - 9.5) / 10 + (app - 4.5) / 6 - 0.28);
        double chance = odds / (1 + odds);
        boolean late = random.nextDouble() < lateShare * (site % 2 == 1 ? 1.5 : 0.47);
        long delay = late ? HOUR + 1 + (long) (random.nextExponential() * 2 * HOUR) : random.nextLong(HOUR);
        return new Click(time, site, app, chance, random.nextDouble() < chance ? delay : -1);
    }

    public List<Click> take(int count, long start, long step) {
        return IntStream.range(0, count).mapToObj(i -> next(start + i * step)).toList();
    }

    public static List<String> csv(List<Click> clicks) {
        return Stream.concat(
                        Stream.of(HEADER),
                        IntStream.range(0, clicks.size())
                                .mapToObj(i -> clicks.get(i).csv(i)))
                .toList();
    }
}
