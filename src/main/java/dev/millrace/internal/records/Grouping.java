package dev.millrace.internal.records;

import static java.util.Objects.requireNonNull;

import dev.millrace.MillraceException;
import dev.millrace.data.DataType;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import java.io.Serializable;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.flink.util.TimeUtils;

/**
 * How single events become records. An event has the record's plain fields, and the fields of one element of its
 * array {@code into}. Events with one key form a record until a pause of more than {@code gap}, or until {@code most}.
 *
 * @param disorder how far event times may run backwards within a partition
 * @param idle how long a partition may be silent before time goes on without it
 */
public record Grouping(String key, String into, String time, Duration gap, int most, Duration disorder, Duration idle)
        implements Serializable {
    /** As a job file would have it. */
    public Map<String, String> asWritten() {
        Map<String, String> keys = new TreeMap<>(Map.of("into", into, "time", time, "max", Integer.toString(most)));
        Map.of("gap", gap, "out-of-order", disorder, "idle", idle)
                .forEach((name, span) -> keys.put(name, TimeUtils.formatWithHighestUnit(span)));
        return keys;
    }

    /** The reverse of {@link #asWritten}. */
    public static Grouping ofWritten(String key, Map<?, ?> written) {
        Function<String, String> text = name -> String.valueOf(written.get(name));
        Function<String, Duration> span = text.andThen(TimeUtils::parseDuration);
        return new Grouping(
                key,
                text.apply("into"),
                text.apply("time"),
                span.apply("gap"),
                Integer.parseInt(text.apply("max")),
                span.apply("out-of-order"),
                span.apply("idle"));
    }

    /** The key and the time are required. */
    public Schema eventSchema(Schema record) {
        return Schema.of(Stream.concat(record.without(into).fields().stream(), element(record).fields().stream())
                .map(field -> field.name().equals(key) || field.name().equals(time) ? field.notNull() : field)
                .toList());
    }

    public String keyOf(Row event) {
        return String.valueOf(event.get(key));
    }

    public long timeOf(Row event) {
        return requireNonNull(event.get(time, DataType.TIMESTAMP)).toEpochMilli();
    }

    /** When a record was complete: at its last event if it is full, and else a gap after that. */
    public long endOf(Row record) {
        List<Row> events = record.getList(into, DataType.recordOf(element(record.schema())));
        Row last = events.get(events.size() - 1);
        return timeOf(last.schema().has(time) ? last : record) + (events.size() < most ? gap.toMillis() : 0);
    }

    /** From events in order of time. A plain field gets its last value that is not null. */
    Row assemble(Schema record, List<Row> events) {
        Schema element = element(record);
        return Row.wrap(
                record,
                record.names().stream()
                        .map(name -> name.equals(into)
                                ? events.stream()
                                        .map(event -> Row.wrap(
                                                element,
                                                element.names().stream()
                                                        .map(event::get)
                                                        .toArray()))
                                        .toList()
                                : events.stream()
                                        .map(event -> event.get(name))
                                        .filter(Objects::nonNull)
                                        .reduce((a, b) -> b)
                                        .orElse(null))
                        .toArray());
    }

    private Schema element(Schema record) {
        DataType<?> type = record.field(into).type();
        if (type.kind() != DataType.Kind.ARRAY || type.elementType().kind() != DataType.Kind.RECORD) {
            throw new MillraceException("\"" + into + "\" must be an array of records, but is " + type);
        }
        return type.elementType().schema();
    }
}
