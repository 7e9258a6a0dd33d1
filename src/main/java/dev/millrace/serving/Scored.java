package dev.millrace.serving;

import dev.millrace.data.FlinkTypes;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.api.java.typeutils.TupleTypeInfo;

/** A record of a stream, with its prediction. */
@SuppressWarnings("unchecked") // Inherited from Tuple2.copy.
public final class Scored<T> extends Tuple2<T, Row> {
    /** For Flink's serializer. */
    public Scored() {}

    /** Pairs a record with its prediction. */
    public Scored(T input, Row prediction) {
        super(input, prediction);
    }

    static <T> TypeInformation<Scored<T>> type(TypeInformation<T> input, Schema prediction) {
        return new TupleTypeInfo<>((Class<Scored<T>>) (Class<?>) Scored.class, input, FlinkTypes.row(prediction));
    }

    /** Returns the record as it came. */
    public T input() {
        return f0;
    }

    /** Returns the usual output record, or the fields that {@link StreamScorer#setOutputs} has chosen. */
    public Row prediction() {
        return f1;
    }
}
