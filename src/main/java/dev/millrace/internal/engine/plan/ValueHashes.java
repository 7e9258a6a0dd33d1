package dev.millrace.internal.engine.plan;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.millrace.data.Row;
import dev.millrace.internal.base.Draws;
import dev.millrace.internal.base.VectorEntries;
import java.time.Instant;
import java.util.List;
import org.apache.flink.ml.linalg.Vector;
import org.jspecify.annotations.Nullable;

/**
 * Hashes that a value keeps when its file is converted: a number's type does not count, nor do its digits beyond those of a
 * float, nor a vector's zeros. Stored versions hold these hashes, so they must not change.
 */
public final class ValueHashes {
    private ValueHashes() {}

    public static long of(@Nullable Object value) {
        return add(0, value);
    }

    /** The hash of some values, and then this one. */
    public static long add(long hash, @Nullable Object value) {
        if (value instanceof Number number) {
            boolean whole = number.doubleValue() == number.longValue();
            return addNumber(hash, whole, number.longValue(), number.doubleValue());
        } else if (value instanceof String text) {
            long sum = hash;
            for (int i = 0; i < text.length(); i++) {
                sum = (sum ^ text.charAt(i)) * 0x9e3779b97f4a7c15L;
            }
            return Draws.mix(sum, text.length() + 1L);
        } else if (value instanceof Instant time) {
            return add(hash, time.toEpochMilli());
        } else if (value instanceof Boolean flag) {
            return add(hash, flag ? 1 : 0);
        } else if (value instanceof byte[] raw) {
            return add(hash, new String(raw, ISO_8859_1));
        }
        long[] sum = {hash};
        if (value instanceof List<?> items) {
            items.forEach(item -> sum[0] = add(sum[0], item));
        } else if (value instanceof Row record) {
            for (int i = 0; i < record.size(); i++) {
                sum[0] = add(sum[0], record.get(i));
            }
        } else if (value instanceof Vector vector) {
            VectorEntries.forEach(
                    vector, (index, each) -> sum[0] = each == 0 ? sum[0] : addNumber(sum[0] + index, false, 0, each));
        }
        return Draws.mix(sum[0], 0);
    }

    private static long addNumber(long hash, boolean isWhole, long whole, double value) {
        return isWhole
                ? Draws.mix(hash ^ Draws.mix(whole, 0), -2)
                : Draws.mix(hash ^ Float.floatToIntBits((float) value), -3);
    }
}
