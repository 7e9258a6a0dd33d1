package dev.millrace.internal.io.parquet;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.format.ConvertedType;
import org.apache.parquet.format.FieldRepetitionType;
import org.apache.parquet.format.LogicalType;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.schema.GroupType;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.Type;
import org.jspecify.annotations.Nullable;

/** A node of a Parquet schema, and what its annotations make of its values. */
record Element(SchemaElement spec, List<Element> children) {
    private static final long JULIAN_DAY_OF_1970 = 2_440_588;
    private static final long SECONDS_A_DAY = 86_400;

    /** The footer lists the tree depth first. */
    static Element read(Iterator<SchemaElement> specs, int depth) throws IOException {
        if (depth > 200) {
            throw new IOException("its schema nests too deep");
        }
        SchemaElement spec = specs.next();
        List<Element> children = new ArrayList<>();
        for (int i = 0; i < spec.getNum_children(); i++) {
            children.add(read(specs, depth + 1));
        }
        return new Element(spec, children);
    }

    String name() {
        return spec.getName();
    }

    Type type() {
        Type.Repetition repetition =
                Type.Repetition.valueOf(spec.getRepetition_type().name());
        if (!spec.isSetType()) {
            return new GroupType(
                    repetition, name(), children.stream().map(Element::type).toList());
        }
        String physical = spec.getType() == org.apache.parquet.format.Type.BYTE_ARRAY
                ? "BINARY"
                : spec.getType().name();
        return new PrimitiveType(
                repetition, PrimitiveType.PrimitiveTypeName.valueOf(physical), spec.getType_length(), name());
    }

    Stream<String> paths(String prefix) {
        if (isList()) {
            return (children.get(0).isItem()
                            ? children.get(0)
                            : children.get(0).children.get(0))
                    .paths(prefix);
        }
        return children.stream()
                .flatMap(child ->
                        Stream.concat(Stream.of(prefix + child.name()), child.paths(prefix + child.name() + ".")));
    }

    /** The stored type of a single number or text that stands for itself; null for any other column. */
    PrimitiveType.@Nullable PrimitiveTypeName plainType() {
        if (!spec.isSetType() || spec.getRepetition_type() == FieldRepetitionType.REPEATED) {
            return null;
        }
        ConvertedType converted = spec.getConverted_type();
        boolean plain = switch (spec.getType()) {
            case BYTE_ARRAY -> converted == ConvertedType.UTF8 || logical().isSetSTRING();
            case INT32, INT64, FLOAT, DOUBLE ->
                converted == null ? !spec.isSetLogicalType() : converted.name().startsWith("INT_");
            default -> false;
        };
        return plain ? type().asPrimitiveType().getPrimitiveTypeName() : null;
    }

    /** Whether each row has a value. A dense vector of Spark's is null if its list of values is. */
    boolean isNeverNull() {
        return spec.getRepetition_type() == FieldRepetitionType.REQUIRED && !isSparkVector();
    }

    /** Whether it is a list of plain numbers in the standard form, or Spark's vector made of such. */
    boolean isPlainVector() {
        return spec.getRepetition_type() != FieldRepetitionType.REPEATED
                && (isListOfNumbers() || (isSparkVector() && hasSparksVectorTypes()));
    }

    private boolean hasSparksVectorTypes() {
        return children.get(0).spec.getRepetition_type() == FieldRepetitionType.REQUIRED
                && children.get(0).plainType() == PrimitiveType.PrimitiveTypeName.INT32
                && children.get(1).plainType() == PrimitiveType.PrimitiveTypeName.INT32
                && children.get(2).plainItemType() == PrimitiveType.PrimitiveTypeName.INT32
                && children.get(3).isListOfNumbers();
    }

    private boolean isListOfNumbers() {
        var stored = plainItemType();
        return stored != null && stored != PrimitiveType.PrimitiveTypeName.BINARY;
    }

    /** The plain type of the items of a list in the standard form; null for any other column. */
    private PrimitiveType.@Nullable PrimitiveTypeName plainItemType() {
        boolean standard = isList()
                && !children.get(0).isItem()
                && children.get(0).spec.getRepetition_type() == FieldRepetitionType.REPEATED;
        return standard ? children.get(0).children.get(0).plainType() : null;
    }

    /** Writes this field of a group. */
    void write(Group parent, int field, JsonGenerator out) throws IOException {
        int count = parent.getFieldRepetitionCount(field);
        if (spec.getRepetition_type() == FieldRepetitionType.REPEATED) {
            out.writeStartArray();
            for (int i = 0; i < count; i++) {
                value(parent, field, i, out);
            }
            out.writeEndArray();
        } else if (count == 0) {
            out.writeNull();
        } else {
            value(parent, field, 0, out);
        }
    }

    private boolean isList() {
        return children.size() == 1
                && (spec.getConverted_type() == ConvertedType.LIST || logical().isSetLIST());
    }

    /** Older writers mark the map itself as they should the group within it. */
    private boolean isMap() {
        return spec.getConverted_type() == ConvertedType.MAP
                || logical().isSetMAP()
                || (spec.getConverted_type() == ConvertedType.MAP_KEY_VALUE
                        && spec.getRepetition_type() != FieldRepetitionType.REPEATED);
    }

    /** The bytes of a group's values: those of its texts, and eight for any other. */
    static long sizeOf(Group group) {
        long size = 0;
        for (int field = 0; field < group.getType().getFieldCount(); field++) {
            Type type = group.getType().getType(field);
            boolean text = type.isPrimitive()
                    && type.asPrimitiveType().getPrimitiveTypeName() == PrimitiveType.PrimitiveTypeName.BINARY;
            for (int i = 0; i < group.getFieldRepetitionCount(field); i++) {
                if (type.isPrimitive()) {
                    size += text ? group.getBinary(field, i).length() : Long.BYTES;
                } else {
                    size += sizeOf(group.getGroup(field, i));
                }
            }
        }
        return size;
    }

    /** Older writers repeat the item itself, not a group around it. */
    private boolean isItem() {
        return children.size() != 1 || name().equals("array") || name().endsWith("_tuple");
    }

    private boolean isSparkVector() {
        return children.size() == 4
                && children.stream().map(Element::name).toList().equals(List.of("type", "size", "indices", "values"));
    }

    private LogicalType logical() {
        return spec.isSetLogicalType() ? spec.getLogicalType() : new LogicalType();
    }

    private void value(Group parent, int field, int index, JsonGenerator out) throws IOException {
        if (spec.isSetType()) {
            scalar(parent, field, index, out);
            return;
        }
        Group group = parent.getGroup(field, index);
        Element first = children.get(0);
        if (isList() && first.isItem()) {
            first.write(group, 0, out);
        } else if (isList() || (isMap() && first.children.size() == 1)) {
            // A map with no values is the list of its keys.
            out.writeStartArray();
            for (int i = 0; i < group.getFieldRepetitionCount(0); i++) {
                first.children.get(0).write(group.getGroup(0, i), 0, out);
            }
            out.writeEndArray();
        } else if (isSparkVector() && group.getFieldRepetitionCount(0) == 1 && group.getInteger(0, 0) == 1) {
            children.get(3).write(group, 3, out);
        } else {
            out.writeStartObject();
            if (isMap()) {
                for (int i = 0; i < group.getFieldRepetitionCount(0); i++) {
                    out.writeFieldName(group.getGroup(0, i).getValueToString(0, 0));
                    first.children.get(1).write(group.getGroup(0, i), 1, out);
                }
            } else {
                for (int i = 0; i < children.size(); i++) {
                    out.writeFieldName(children.get(i).name());
                    children.get(i).write(group, i, out);
                }
            }
            out.writeEndObject();
        }
    }

    private void scalar(Group parent, int field, int index, JsonGenerator out) throws IOException {
        switch (spec.getType()) {
            case BOOLEAN -> out.writeBoolean(parent.getBoolean(field, index));
            case INT32 ->
                whole(
                        spec.getConverted_type() == ConvertedType.UINT_32
                                ? Integer.toUnsignedLong(parent.getInteger(field, index))
                                : parent.getInteger(field, index),
                        out);
            case INT64 -> whole(parent.getLong(field, index), out);
            case FLOAT -> out.writeNumber(parent.getFloat(field, index));
            case DOUBLE -> out.writeNumber(parent.getDouble(field, index));
            case INT96 -> {
                ByteBuffer time = parent.getInt96(field, index).toByteBuffer().order(ByteOrder.LITTLE_ENDIAN);
                long nanos = time.getLong();
                // Spark's microseconds overflow on their way in for very late times, and so must on their way out.
                long micros = (time.getInt() - JULIAN_DAY_OF_1970) * SECONDS_A_DAY * 1_000_000 + nanos / 1000;
                out.writeEmbeddedObject(
                        Instant.EPOCH.plus(micros, ChronoUnit.MICROS).plusNanos(nanos % 1000));
            }
            case BYTE_ARRAY, FIXED_LEN_BYTE_ARRAY ->
                bytes(parent.getBinary(field, index).getBytes(), out);
        }
    }

    private void whole(long value, JsonGenerator out) throws IOException {
        ConvertedType converted = spec.getConverted_type();
        if (converted == ConvertedType.DECIMAL) {
            out.writeNumber(BigDecimal.valueOf(value, spec.getScale()));
        } else if (converted == ConvertedType.UINT_64) {
            out.writeNumber(new BigInteger(Long.toUnsignedString(value)));
        } else if (converted == ConvertedType.DATE) {
            out.writeEmbeddedObject(Instant.ofEpochSecond(value * SECONDS_A_DAY));
        } else if (converted == ConvertedType.TIMESTAMP_MILLIS
                || converted == ConvertedType.TIMESTAMP_MICROS
                || logical().isSetTIMESTAMP()) {
            out.writeEmbeddedObject(Instant.EPOCH.plus(value, timestampUnit()));
        } else {
            out.writeNumber(value);
        }
    }

    private ChronoUnit timestampUnit() {
        var unit = logical().isSetTIMESTAMP()
                ? logical().getTIMESTAMP().getUnit()
                : new org.apache.parquet.format.TimeUnit();
        if (unit.isSetNANOS()) {
            return ChronoUnit.NANOS;
        }
        boolean micros = unit.isSetMICROS() || spec.getConverted_type() == ConvertedType.TIMESTAMP_MICROS;
        return micros ? ChronoUnit.MICROS : ChronoUnit.MILLIS;
    }

    private void bytes(byte[] value, JsonGenerator out) throws IOException {
        if (spec.getConverted_type() == ConvertedType.DECIMAL) {
            out.writeNumber(new BigDecimal(new BigInteger(value), spec.getScale()));
        } else if (logical().isSetFLOAT16()) {
            out.writeNumber(
                    half(ByteBuffer.wrap(value).order(ByteOrder.LITTLE_ENDIAN).getShort()));
        } else if (logical().isSetUUID()) {
            out.writeString(new UUID(
                            ByteBuffer.wrap(value).getLong(),
                            ByteBuffer.wrap(value).getLong(Long.BYTES))
                    .toString());
        } else if (spec.isSetConverted_type() || logical().isSetSTRING()) {
            out.writeString(new String(value, UTF_8));
        } else {
            out.writeEmbeddedObject(value);
        }
    }

    /** IEEE 754's 16 bits: a sign, five of exponent, and ten of fraction. */
    private static float half(short bits) {
        int exponent = (bits >> 10) & 0x1f;
        int fraction = bits & 0x3ff;
        float magnitude;
        if (exponent == 0x1f) {
            magnitude = fraction == 0 ? Float.POSITIVE_INFINITY : Float.NaN;
        } else {
            int significand = exponent == 0 ? fraction : fraction | 0x400;
            magnitude = Math.scalb((float) significand, Math.max(exponent, 1) - 25);
        }
        return bits < 0 ? -magnitude : magnitude;
    }
}
