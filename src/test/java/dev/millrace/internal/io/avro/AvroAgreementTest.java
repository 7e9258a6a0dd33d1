package dev.millrace.internal.io.avro;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.primitives.Ints;
import dev.millrace.data.DataType;
import dev.millrace.data.Field;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.engine.plan.FieldSelection;
import dev.millrace.internal.io.Comparing;
import dev.millrace.internal.io.RandomInput;
import dev.millrace.internal.io.objects.ObjectReader;
import dev.millrace.internal.io.values.Dialect;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.Encoder;
import org.apache.avro.io.EncoderFactory;

/** {@link AvroDecoder} must read what Avro's own {@link GenericDatumReader} reads, once {@link ObjectReader} has made that a row. */
class AvroAgreementTest {
    private static final List<String> SCALARS = List.of(
            "'boolean'",
            "'int'",
            "'long'",
            "'float'",
            "'double'",
            "'string'",
            "'bytes'",
            "{'type':'enum','name':'%s','symbols':['A','B','C']}",
            "{'type':'fixed','name':'%s','size':3}",
            "{'type':'int','logicalType':'date'}",
            "{'type':'long','logicalType':'timestamp-millis'}",
            "{'type':'long','logicalType':'timestamp-micros'}",
            "{'type':'long','logicalType':'local-timestamp-nanos'}",
            "{'type':'fixed','name':'%s','size':4,'logicalType':'decimal','precision':9,'scale':2}",
            "{'type':'array','items':'double','logicalType':'vector'}");

    /** Rounding through a decimal text and a double changes the first float. The last long is such a case too. */
    private static final List<Float> ODD_FLOATS =
            List.of(7.038531e-26f, Float.NaN, Float.NEGATIVE_INFINITY, -0f, Float.MIN_VALUE);

    private static final List<Long> ODD_LONGS = List.of(Long.MIN_VALUE, Long.MAX_VALUE, (1L << 60) + (1L << 36) + 1);

    @Property(seed = "5", tries = 250)
    void bothReadTheSameRowOrBothRefuse(@ForAll long seed) throws IOException {
        Random random = new Random(seed);
        var writer = AvroSchemas.read(record(random, "R", 3).replace('\'', '"'));
        Schema schema = evolved(random, AvroSchemas.usableFields(writer, path -> {}));
        FieldSelection reads = schema.size() == 0 ? FieldSelection.all() : RandomInput.selection(random, schema);
        AvroDecoder ours = new AvroDecoder(writer, schema, reads, Dialect.UNKNOWN);
        GenericDatumReader<Object> generic = new GenericDatumReader<>(writer);
        ObjectReader objects = new ObjectReader(schema, reads);

        for (int i = 0; i < 30; i++) {
            ByteArrayOutputStream out = new ByteArrayOutputStream();
            write(random, writer, EncoderFactory.get().directBinaryEncoder(out, null));
            boolean sound = random.nextBoolean();
            byte[] bytes =
                    sound ? out.toByteArray() : RandomInput.damaged(random, out.toByteArray(), "\0\1\2\3\4\u00ff");
            Object actual = Comparing.outcome(() -> ours.decode(bytes, 0));
            Object record = readWithAvro(generic, bytes, actual instanceof String);

            if (record == null) {
                assertThat(sound).isFalse();
                assertThat(actual).as(writer::toString).isInstanceOf(String.class);
            } else if (actual instanceof String refusal) {
                // Avro's reader puts a replacement character where the bytes of a string are not UTF-8.
                assertThat(refusal).as(writer::toString).endsWith("the string is not UTF-8");
                assertThat(record.toString()).contains("\ufffd");
            } else {
                assertThat(Comparing.content(actual))
                        .as(writer::toString)
                        .isEqualTo(Comparing.content(objects.read(record)));
            }
            Comparing.tally(actual instanceof Row);
        }
    }

    /** Returns null unless the bytes are exactly one record. Bytes that are {@code suspect} may hold a huge length. */
    private static Object readWithAvro(GenericDatumReader<Object> reader, byte[] bytes, boolean suspect) {
        try {
            if (suspect) {
                // Passing over the record finds such a length before the reader allocates that much.
                GenericDatumReader.skip(reader.getSchema(), DecoderFactory.get().binaryDecoder(bytes, null));
            }
            BinaryDecoder in = DecoderFactory.get().binaryDecoder(bytes, null);
            Object record = reader.read(null, in);
            return in.isEnd() ? record : null;
        } catch (IOException | RuntimeException e) {
            return null;
        }
    }

    private static String record(Random random, String name, int depth) {
        return IntStream.range(0, random.nextInt(1, 6))
                .mapToObj(i -> "{'name':'f" + i + "','type':" + maybeOptional(random, name + i, depth) + "}")
                .collect(Collectors.joining(",", "{'type':'record','name':'" + name + "','fields':[", "]}"));
    }

    private static String maybeOptional(Random random, String name, int depth) {
        String type = switch (depth > 0 ? random.nextInt(10) : -1) {
            case 0 -> record(random, name, depth - 1);
            case 1 -> "{'type':'array','items':" + maybeOptional(random, name, depth - 1) + "}";
            case 2 -> "{'type':'map','values':" + maybeOptional(random, name, depth - 1) + "}";
            default -> RandomInput.oneOf(random, SCALARS).replace("%s", name);
        };
        return RandomInput.oneOf(random, List.of(type, "['null'," + type + "]", "[" + type + ",'null']"));
    }

    /** Returns a reader's schema that drops some fields, reorders the rest, and widens numbers as Avro allows. */
    private static Schema evolved(Random random, Schema written) {
        List<Field> fields = new ArrayList<>();
        for (Field field : written.fields()) {
            if (random.nextInt(6) > 0) {
                fields.add(Field.of(field.name(), evolved(random, field.type())));
            }
        }
        Collections.shuffle(fields, random);
        return Schema.of(fields);
    }

    private static DataType<?> evolved(Random random, DataType<?> type) {
        List<DataType<?>> widening = List.of(DataType.INT, DataType.LONG, DataType.FLOAT, DataType.DOUBLE);
        return switch (type.kind()) {
            case INT, LONG, FLOAT -> widening.get(random.nextInt(widening.indexOf(type), widening.size()));
            case ARRAY -> DataType.arrayOf(evolved(random, type.elementType()));
            case RECORD -> DataType.recordOf(evolved(random, type.schema()));
            default -> type;
        };
    }

    private static void write(Random random, org.apache.avro.Schema type, Encoder out) throws IOException {
        boolean odd = random.nextInt(4) == 0;
        switch (type.getType()) {
            case NULL -> out.writeNull();
            case BOOLEAN -> out.writeBoolean(random.nextBoolean());
            case INT -> out.writeInt(random.nextInt() >> random.nextInt(32));
            case LONG ->
                out.writeLong(odd ? RandomInput.oneOf(random, ODD_LONGS) : random.nextLong() >> random.nextInt(64));
            case FLOAT ->
                out.writeFloat(odd ? RandomInput.oneOf(random, ODD_FLOATS) : Float.intBitsToFloat(random.nextInt()));
            case DOUBLE ->
                out.writeDouble(
                        odd ? RandomInput.oneOf(random, ODD_FLOATS) : Double.longBitsToDouble(random.nextLong()));
            case STRING, BYTES -> out.writeString(RandomInput.text(random));
            case ENUM -> out.writeEnum(random.nextInt(type.getEnumSymbols().size()));
            case FIXED -> out.writeFixed(Ints.toByteArray(random.nextInt()), 0, type.getFixedSize());
            case UNION -> {
                int branch = random.nextInt(type.getTypes().size());
                out.writeIndex(branch);
                write(random, type.getTypes().get(branch), out);
            }
            case RECORD -> {
                for (var field : type.getFields()) {
                    write(random, field.schema(), out);
                }
            }
            case ARRAY, MAP -> writeBlocks(random, type, out);
        }
    }

    /** An array or a map is a series of blocks. A block with a negative count also states its size. */
    private static void writeBlocks(Random random, org.apache.avro.Schema type, Encoder out) throws IOException {
        boolean map = type.getType() == org.apache.avro.Schema.Type.MAP;
        for (int count = random.nextInt(3); count > 0; count--) {
            ByteArrayOutputStream block = new ByteArrayOutputStream();
            Encoder items = EncoderFactory.get().directBinaryEncoder(block, null);
            for (int i = 0; i < count; i++) {
                if (map) {
                    items.writeString(RandomInput.text(random));
                }
                write(random, map ? type.getValueType() : type.getElementType(), items);
            }
            boolean sized = random.nextBoolean();
            out.writeLong(sized ? -count : count);
            if (sized) {
                out.writeLong(block.size());
            }
            out.writeFixed(block.toByteArray());
        }
        out.writeLong(0);
    }
}
