package dev.millrace.internal.engine.plan;

import dev.millrace.data.Input;
import dev.millrace.data.RowBuffer;
import java.io.Serializable;
import java.util.List;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** The hashes of the rows that have passed a step, and of their keys. */
public record RowHashes(HashSample rows, HashSample keys) implements Serializable {
    public RowHashes() {
        this(new HashSample(), new HashSample());
    }

    /** A step that notes each row by some of its fields, and any key that it has. */
    public static Step noting(List<String> fields, @Nullable String key) {
        return Step.watching("hashes", binder -> {
            RowHashes noted = binder.rowHashes();
            ToLongFunction<RowBuffer> hash = of(binder, fields);
            Input<Object> ownKey = key == null ? null : binder.incidentalInput(key);
            return row -> {
                noted.rows.add(hash.applyAsLong(row));
                Object value = ownKey == null ? null : ownKey.get(row);
                if (value != null) {
                    noted.keys.add(ValueHashes.of(value));
                }
            };
        });
    }

    /** The hash of some fields. That of a key alone is the one among the {@link #keys}. */
    public static ToLongFunction<RowBuffer> of(Binder binder, List<String> fields) {
        List<Input<Object>> inputs =
                fields.stream().map(binder::incidentalInput).toList();
        return row -> {
            long hash = 0;
            for (Input<Object> input : inputs) {
                hash = ValueHashes.add(hash, input.get(row));
            }
            return hash;
        };
    }

    public void merge(RowHashes other) {
        rows.merge(other.rows);
        keys.merge(other.keys);
    }
}
