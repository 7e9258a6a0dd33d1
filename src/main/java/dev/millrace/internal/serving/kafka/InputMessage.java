package dev.millrace.internal.serving.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.primitives.Longs;
import dev.millrace.data.DataType;
import dev.millrace.data.Field;
import dev.millrace.data.FlinkTypes;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.io.json.JsonEncoder;
import dev.millrace.internal.io.kafka.MessageDecoder;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.connector.kafka.source.reader.deserializer.KafkaRecordDeserializationSchema;
import org.apache.flink.util.Collector;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/** A Kafka message as a row, so that it needs no serializer of its own. Nothing is decoded yet. */
public record InputMessage(Row row) implements MessageDecoder.Headers {
    static final Schema HEADER = Schema.parse("name string, value bytes");
    public static final Schema SCHEMA =
            Schema.parse("key bytes, value bytes, partition int, offset long, headers array<struct<" + HEADER
                    + ">>, time long, problem string");

    /** The partition and offset of a group of events. */
    static final int NOWHERE = -1;

    /** The header that keeps Kafka's timestamp of a message which has been given another time. It is never sent. */
    private static final String STAMP = OutputMessage.PREFIX + "stamp";

    /** A message of nothing but a time and headers. */
    public static Row empty(long time, List<Row> headers) {
        return Row.wrap(SCHEMA, new Object[] {null, null, NOWHERE, (long) NOWHERE, headers, time, null});
    }

    static Row header(String name, byte @Nullable [] value) {
        return Row.wrap(HEADER, new Object[] {name, value});
    }

    public byte @Nullable [] key() {
        return (byte[]) row.get(0);
    }

    /** Null for a tombstone. For a group, it is made on demand, as JSON. */
    public byte @Nullable [] value() {
        Row group = group();
        return group != null ? new JsonEncoder().encode(group) : (byte[]) row.get(1);
    }

    /** The record that events have been grouped into; null for a message. */
    @Nullable
    Row group() {
        return row.schema().size() > SCHEMA.size() ? (Row) row.get(SCHEMA.size()) : null;
    }

    public int partition() {
        return row.getInt("partition");
    }

    public long offset() {
        return row.getLong("offset");
    }

    List<Row> headers() {
        return row.getList("headers", DataType.recordOf(HEADER));
    }

    @Override
    public byte @Nullable [] last(String name) {
        List<?> headers = (List<?>) requireNonNull(row.get(4));
        for (int i = headers.size() - 1; i >= 0; i--) {
            Row header = (Row) headers.get(i);
            if (name.equals(header.get(0))) {
                return (byte[]) header.get(1);
            }
        }
        return null;
    }

    /** Kafka's timestamp, unless a clock has given the message another time; not above 0 if there is none. */
    public long time() {
        return (Long) requireNonNull(row.get(5));
    }

    /** Kafka's timestamp, whatever time the message has been given. */
    public long stamp() {
        return Objects.requireNonNullElse(number(STAMP), time());
    }

    /** What a prediction states as the time of its event or group; null if it states none. */
    public @Nullable Long eventTime() {
        Long own = number(OutputMessage.EVENT_TIME);
        return own != null ? own : number(OutputMessage.GROUP_TIME);
    }

    /** About when a message came, or the event of a prediction; null unless that is well after its timestamp. */
    public @Nullable Long arrivalTime() {
        return number(OutputMessage.ARRIVAL_TIME);
    }

    /** When it, or the event of a prediction, became a dead letter; null unless it has been sent back since. */
    public @Nullable Long replayed() {
        return number(OutputMessage.REPLAYED);
    }

    Row arrivedAt(long time) {
        return with(OutputMessage.ARRIVAL_TIME, Long.toString(time).getBytes(UTF_8));
    }

    /** A message at a time, with nothing of this one but its {@link #eventTime}. */
    public Row eventTimeAlone(long time) {
        Long stated = eventTime();
        return empty(time, stated == null ? List.of() : List.of(numberHeader(OutputMessage.EVENT_TIME, stated)));
    }

    static Row numberHeader(String name, long value) {
        return header(name, Long.toString(value).getBytes(UTF_8));
    }

    private @Nullable Long number(String header) {
        byte[] text = last(header);
        return text == null ? null : Longs.tryParse(new String(text, UTF_8));
    }

    /** Why an earlier operator has found that this must be a dead letter. */
    @Nullable
    String problem() {
        return (String) row.get(6);
    }

    public Row withoutValue() {
        return Row.wrap(SCHEMA, new Object[] {null, null, partition(), offset(), headers(), time(), problem()});
    }

    /** The same message with one more header. */
    public Row with(String name, byte[] content) {
        List<Row> headers = new ArrayList<>(headers());
        headers.add(header(name, content));
        return Row.wrap(SCHEMA, new Object[] {key(), value(), partition(), offset(), headers, time(), problem()});
    }

    /** The same message with another time. */
    public Row at(long time) {
        if (time == time()) {
            return row;
        }
        List<Row> headers = new ArrayList<>(headers());
        if (last(STAMP) == null) {
            headers.add(numberHeader(STAMP, time()));
        }
        return Row.wrap(SCHEMA, new Object[] {key(), value(), partition(), offset(), headers, time, problem()});
    }

    Row refused(String reason) {
        return Row.wrap(SCHEMA, new Object[] {key(), value(), partition(), offset(), headers(), time(), reason});
    }

    /** The schema after grouping, where a row is a group, or a message that has found no place in one. */
    static Schema schemaWith(Schema record) {
        return SCHEMA.with(Field.of("group", DataType.recordOf(record)));
    }

    Row ungrouped(Schema schema) {
        return Row.wrap(
                schema, new Object[] {key(), value(), partition(), offset(), headers(), time(), problem(), null});
    }

    static Row ofGroup(Schema schema, byte[] key, Row group) {
        return Row.wrap(schema, new Object[] {key, null, NOWHERE, (long) NOWHERE, List.of(), 0L, null, group});
    }

    static class Reader implements KafkaRecordDeserializationSchema<Row> {
        void send(Row message, Collector<Row> out) {
            out.collect(message);
        }

        @Override
        public void deserialize(ConsumerRecord<byte[], byte[]> record, Collector<Row> out) {
            List<Row> headers = new ArrayList<>(0);
            for (Header header : record.headers()) {
                headers.add(header(header.key(), header.value()));
            }
            send(
                    Row.wrap(SCHEMA, new Object[] {
                        record.key(),
                        record.value(),
                        record.partition(),
                        record.offset(),
                        headers,
                        record.timestamp(),
                        null
                    }),
                    out);
        }

        @Override
        public TypeInformation<Row> getProducedType() {
            return FlinkTypes.row(SCHEMA);
        }
    }
}
