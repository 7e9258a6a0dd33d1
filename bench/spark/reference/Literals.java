package reference;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;

/** Short ways to write tables, vectors and maps. */
final class Literals {
    static final boolean[] ON_OFF = {true, false};

    private Literals() {}

    static Table table(String columns, Row... rows) {
        return new Table(null, List.of(words(columns)), List.of(rows));
    }

    static Row row(Object... values) {
        return RowFactory.create(values);
    }

    static Vector vec(double... values) {
        return Vectors.dense(values);
    }

    static double[] nums(double... values) {
        return values;
    }

    static String[] words(String text) {
        return text.split(" ");
    }

    static Map<String, Object> map(Object... keysAndValues) {
        Map<String, Object> map = new LinkedHashMap<>();
        for (int i = 0; i < keysAndValues.length; i += 2) {
            map.put((String) keysAndValues[i], keysAndValues[i + 1]);
        }
        return map;
    }

    static Map<String, Object> with(Map<String, Object> map, String key, Object value) {
        map.put(key, value);
        return map;
    }
}
