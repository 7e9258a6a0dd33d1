package dev.millrace.internal.io.parquet;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.primitives.Ints;
import dev.millrace.data.DataType;
import dev.millrace.internal.io.RandomInput;
import io.airlift.compress.snappy.SnappyCompressor;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.ColumnWriteStore;
import org.apache.parquet.column.ParquetProperties;
import org.apache.parquet.format.ColumnChunk;
import org.apache.parquet.format.ConvertedType;
import org.apache.parquet.format.FieldRepetitionType;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.Type;
import org.apache.parquet.format.Util;
import org.apache.parquet.io.ColumnIOFactory;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.io.api.RecordConsumer;
import org.apache.parquet.schema.MessageType;

/** Writes synthetic Parquet files with layouts that {@link ParquetWriter} never uses, such as required columns and tiny pages. */
final class RandomParquet {
    private static final List<Long> ODD_LONGS =
            List.of(0L, -999L, Long.MIN_VALUE, Long.MAX_VALUE, (1L << 53) + 1, -(1L << 53) - 1);
    private static final List<Float> ODD_FLOATS =
            List.of(0f, -0f, -999f, 7.038531e-26f, Float.NaN, Float.POSITIVE_INFINITY);

    /** A column's part of the schema tree, depth first, and the types that a job may read the column as. */
    record Column(List<SchemaElement> elements, List<DataType<?>> types) {}

    private final Random random;

    RandomParquet(Random random) {
        this.random = random;
    }

    Column column(String name) {
        SchemaElement top = maybeOptional(name);
        List<DataType<?>> numeric = List.of(DataType.INT, DataType.LONG, DataType.FLOAT, DataType.DOUBLE);
        return switch (random.nextInt(10)) {
            case 0 ->
                new Column(
                        List.of(top.setType(Type.BYTE_ARRAY).setConverted_type(ConvertedType.UTF8)),
                        List.of(DataType.STRING));
            case 1 -> new Column(List.of(top.setType(Type.BOOLEAN)), List.of(DataType.BOOLEAN));
            case 2 ->
                new Column(
                        List.of(top.setType(Type.INT32)
                                .setScale(2)
                                .setConverted_type(RandomInput.oneOf(
                                        random,
                                        List.of(ConvertedType.INT_32, ConvertedType.UINT_32, ConvertedType.DECIMAL)))),
                        numeric);
            case 3, 4 ->
                new Column(
                        list(top, numberType()),
                        List.of(DataType.VECTOR, DataType.VECTOR, DataType.arrayOf(DataType.DOUBLE)));
            case 5, 6 -> {
                List<SchemaElement> parts = new ArrayList<>(List.of(
                        top.setNum_children(4),
                        maybeOptional("type").setType(Type.INT32),
                        maybeOptional("size").setType(Type.INT32)));
                parts.addAll(list(maybeOptional("indices"), random.nextInt(4) > 0 ? Type.INT32 : numberType()));
                parts.addAll(list(maybeOptional("values"), numberType()));
                yield new Column(parts, List.of(DataType.VECTOR));
            }
            default -> new Column(List.of(top.setType(numberType())), numeric);
        };
    }

    private SchemaElement maybeOptional(String name) {
        return new SchemaElement(name)
                .setRepetition_type(random.nextBoolean() ? FieldRepetitionType.REQUIRED : FieldRepetitionType.OPTIONAL);
    }

    private Type numberType() {
        return RandomInput.oneOf(random, List.of(Type.INT32, Type.INT64, Type.FLOAT, Type.DOUBLE));
    }

    private List<SchemaElement> list(SchemaElement top, Type item) {
        return List.of(
                top.setNum_children(1).setConverted_type(ConvertedType.LIST),
                new SchemaElement("list").setNum_children(1).setRepetition_type(FieldRepetitionType.REPEATED),
                maybeOptional("element").setType(item));
    }

    /** Returns a file with a row group for each count of rows. */
    byte[] file(List<Column> columns, int... rowCounts) throws IOException {
        List<SchemaElement> elements = new ArrayList<>(List.of(new SchemaElement("root")
                .setNum_children(columns.size())
                .setRepetition_type(FieldRepetitionType.REQUIRED)));
        columns.forEach(column -> elements.addAll(column.elements()));
        Element root = Element.read(elements.iterator(), 0);
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        out.writeBytes("PAR1".getBytes(UTF_8));
        List<RowGroup> groups = new ArrayList<>();
        for (int rows : rowCounts) {
            groups.add(writeRowGroup(root, rows, out));
        }
        int start = out.size();
        Util.writeFileMetaData(
                new FileMetaData(1, elements, Arrays.stream(rowCounts).sum(), groups), out);
        out.writeBytes(Ints.toByteArray(Integer.reverseBytes(out.size() - start)));
        out.writeBytes("PAR1".getBytes(UTF_8));
        return out.toByteArray();
    }

    private RowGroup writeRowGroup(Element root, int rows, ByteArrayOutputStream out) throws IOException {
        MessageType type = new MessageType(
                "root", root.children().stream().map(Element::type).toList());
        Map<ColumnDescriptor, ChunkWriter> writers = new LinkedHashMap<>();
        SnappyCompressor compressor = new SnappyCompressor();
        type.getColumns().forEach(column -> writers.put(column, new ChunkWriter(column, compressor)));
        ColumnWriteStore store = ParquetProperties.builder()
                .withStatisticsEnabled(false)
                .withDictionaryEncoding(random.nextBoolean())
                .withMinRowCountForPageSizeCheck(1)
                .withPageRowCountLimit(1 + rows / random.nextInt(1, 4))
                .build()
                .newColumnWriteStore(type, writers::get);
        RecordConsumer records = new ColumnIOFactory().getColumnIO(type).getRecordWriter(store);
        for (int i = 0; i < rows; i++) {
            records.startMessage();
            writeFields(root, "", 0, records);
            records.endMessage();
        }
        records.flush();
        store.flush();
        List<ColumnChunk> chunks = new ArrayList<>();
        for (ChunkWriter writer : writers.values()) {
            chunks.add(writer.writeTo(out, out.size()));
        }
        store.close();
        return new RowGroup(chunks, 0, rows);
    }

    /**
     * Writes the fields of a group.
     *
     * @param owner the name of the list that the group is an item of
     * @param position the place of the group in that list
     */
    private void writeFields(Element group, String owner, int position, RecordConsumer out) {
        for (int field = 0; field < group.children().size(); field++) {
            Element child = group.children().get(field);
            int count = switch (child.spec().getRepetition_type()) {
                case REQUIRED -> 1;
                case OPTIONAL -> random.nextInt(10) > 0 ? 1 : 0;
                // Most lists have one length, so that most sparse vectors have a value for each index.
                case REPEATED -> random.nextInt(6) > 0 ? 2 : random.nextInt(5);
            };
            if (count == 0) {
                continue;
            }
            out.startField(child.name(), field);
            for (int i = 0; i < count; i++) {
                if (child.spec().isSetType()) {
                    writeValue(child, owner.equals("indices") ? position : -1, out);
                } else {
                    out.startGroup();
                    writeFields(child, group.name(), i, out);
                    out.endGroup();
                }
            }
            out.endField(child.name(), field);
        }
    }

    /** The {@code index} is the value that an index of a sparse vector usually has, and is -1 for any other value. */
    private void writeValue(Element leaf, int index, RecordConsumer out) {
        boolean odd = random.nextInt(8) == 0;
        long usual = switch (leaf.name()) {
            case "type" -> random.nextInt(2);
            case "size" -> 5;
            default -> index >= 0 ? index : random.nextInt() >> random.nextInt(32);
        };
        long whole = odd ? RandomInput.oneOf(random, ODD_LONGS) : usual;
        double real = odd ? RandomInput.oneOf(random, ODD_FLOATS) : usual / 3.0;
        switch (leaf.spec().getType()) {
            case BOOLEAN -> out.addBoolean(odd);
            case INT32 -> out.addInteger((int) whole);
            case INT64 -> out.addLong(whole);
            case FLOAT -> out.addFloat((float) real);
            case DOUBLE -> out.addDouble(real);
            default -> {
                byte[] text = RandomInput.text(random).getBytes(UTF_8);
                out.addBinary(Binary.fromConstantByteArray(odd ? RandomInput.damaged(random, text, "\u00ff") : text));
            }
        }
    }
}
