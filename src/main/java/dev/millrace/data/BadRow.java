package dev.millrace.data;

import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.api.java.typeutils.TupleTypeInfo;

/** A record of a stream that could not be scored, with the reason. */
@SuppressWarnings("unchecked") // Inherited from Tuple2.copy.
public final class BadRow<T> extends Tuple2<T, String> {
    /** For Flink's serializer. */
    public BadRow() {}

    /** Pairs a record with the reason why the record was refused. */
    public BadRow(T input, String reason) {
        super(input, reason);
    }

    /** Returns Flink's type information for a stream of bad rows whose records have the given type. */
    public static <T> TypeInformation<BadRow<T>> type(TypeInformation<T> input) {
        return new TupleTypeInfo<>((Class<BadRow<T>>) (Class<?>) BadRow.class, input, Types.STRING);
    }

    /** Returns the record as it came. For a DataFrame, returns null if the record could not even be read as a row. */
    public T input() {
        return f0;
    }

    /** Returns the text of the error, which names the stage, the column and the value. */
    public String reason() {
        return f1;
    }
}
