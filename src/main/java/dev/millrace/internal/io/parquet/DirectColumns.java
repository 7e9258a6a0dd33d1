package dev.millrace.internal.io.parquet;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.MillraceException;
import dev.millrace.data.DataType;
import dev.millrace.data.Field;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.data.Vectors;
import dev.millrace.internal.base.Fault;
import dev.millrace.internal.base.Limits;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.io.values.Dialect;
import dev.millrace.internal.io.values.NullWords;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.flink.ml.linalg.DenseVector;
import org.apache.flink.ml.linalg.Vector;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.column.impl.ColumnReadStoreImpl;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.example.data.simple.convert.GroupRecordConverter;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;
import org.jspecify.annotations.Nullable;

/**
 * Reads the columns that need no conversion straight from their pages: plain numbers, texts and vectors. The results are
 * those of the general reader, which builds a tree for each row. For one thread at a time.
 */
final class DirectColumns {
    /** Numbers are read a column at a time, for so many rows that a column's dictionary is worth bringing into the cache. */
    private static final int BATCH_ROWS = 1 << 14;

    private static final int BATCH_CELLS = 1 << 22;

    private record Target(int index, Field field, Element column) {}

    private final List<Target> targets = new ArrayList<>();
    private final Schema schema;
    private final Dialect dialect;

    /** Of the row group, for each target: the readers of its leaves. */
    private final List<List<ColumnReader>> readers = new ArrayList<>();

    private int[] notNumbers = new int[0];
    private long unread;

    /** Of the batch, for each target that is numeric: its numbers, and its values where not all of them are unboxed. */
    private double[][] numbers = new double[0][];

    private @Nullable Object[] @Nullable [] boxes = new Object[0][];

    /** The values of the row. Rows whose values are all unboxed share them. */
    private @Nullable Object[] values = new Object[0];

    private @Nullable Object[] usual = new Object[0];
    private int batch;
    private int row;
    private long size;

    /** Of the batch, for each row: how many of its numbers are null, and so add nothing to its size. */
    private int[] nullNumbers = new int[0];

    /** The array elements of the row's vectors. */
    private int items;

    private @Nullable MillraceException problem;

    DirectColumns(Schema schema, Dialect dialect) {
        this.schema = schema;
        this.dialect = dialect;
    }

    /** Takes on a field, and returns true, if its column is one that it can read. */
    boolean adopt(int index, Element column) {
        Field field = schema.field(index);
        PrimitiveTypeName stored = column.plainType();
        boolean suits = switch (field.type().kind()) {
            case DOUBLE -> stored != null && stored != PrimitiveTypeName.BINARY;
            case FLOAT -> stored == PrimitiveTypeName.FLOAT;
            case INT -> stored == PrimitiveTypeName.INT32;
            case LONG -> stored == PrimitiveTypeName.INT32 || stored == PrimitiveTypeName.INT64;
            case STRING ->
                stored == PrimitiveTypeName.BINARY && dialect.nullValues().isEmpty();
            case VECTOR -> column.isPlainVector();
            default -> false;
        };
        return suits
                && !(field.type().isNumeric() && new NullWords(dialect.nullValues()).hasNumbers())
                && (field.nullable() || column.isNeverNull())
                && targets.add(new Target(index, field, column));
    }

    void open(PageReadStore pages, @Nullable String createdBy) {
        readers.clear();
        for (Target target : targets) {
            MessageType type = new MessageType("row", target.column().type());
            var store =
                    new ColumnReadStoreImpl(pages, new GroupRecordConverter(type).getRootConverter(), type, createdBy);
            readers.add(type.getColumns().stream().map(store::getColumnReader).toList());
        }
        notNumbers = IntStream.range(0, targets.size())
                .filter(i -> !targets.get(i).field().type().isNumeric())
                .toArray();
        unread = pages.getRowCount();
        usual = new Object[schema.size()];
        targets.forEach(
                target -> usual[target.index()] = Row.Unboxed.of(target.field().type()));
    }

    /** Moves to the next row of the row group. */
    void advance() {
        if (++row >= batch) {
            readNumbers();
        }
        values = notNumbers.length == 0 ? usual : usual.clone();
        size = (long) Long.BYTES * (targets.size() - notNumbers.length - nullNumbers[row]);
        items = 0;
        problem = null;
        for (int i : notNumbers) {
            Target target = targets.get(i);
            try {
                values[target.index()] = target.field().type().equals(DataType.STRING)
                        ? text(readers.get(i).get(0))
                        : vector(readers.get(i));
            } catch (MillraceException e) {
                problem =
                        problem != null ? problem : Fault.atPath(target.field().name(), e.getMessage(), e);
            }
        }
    }

    /** The bytes of the row's values. */
    long size() {
        return size;
    }

    /** The array elements of the row's values. */
    int items() {
        return items;
    }

    /** The row, with some fields taken from another. Throws if one of its own values is bad. */
    Row joinedWith(Row rest, int[] fields) {
        if (problem != null) {
            throw problem;
        }
        double[] ofRow = new double[values.length];
        for (int i = 0; i < numbers.length; i++) {
            int index = targets.get(i).index();
            ofRow[index] = numbers[i].length == 0 ? 0 : numbers[i][row];
            @Nullable Object[] boxed = boxes[i];
            if (boxed != null) {
                set(index, boxed[row]);
            }
        }
        for (int field : fields) {
            set(field, rest.get(field));
        }
        return Row.wrap(schema, values, ofRow);
    }

    private void set(int field, @Nullable Object value) {
        values = values == usual ? usual.clone() : values;
        values[field] = value;
    }

    private void readNumbers() {
        batch = (int) Math.min(unread, Math.min(BATCH_ROWS, 1 + BATCH_CELLS / (1 + targets.size())));
        unread -= batch;
        row = 0;
        numbers = numbers.length == targets.size() ? numbers : new double[targets.size()][0];
        boxes = new Object[targets.size()][];
        nullNumbers = new int[batch];
        for (int i = 0; i < targets.size(); i++) {
            if (usual[targets.get(i).index()] instanceof Row.Unboxed type) {
                numbers[i] = numbers[i].length < batch ? new double[batch] : numbers[i];
                boxes[i] = readNumbers(readers.get(i).get(0), type, numbers[i]);
            }
        }
    }

    /** Returns null if every value is there, and fits a double. */
    private @Nullable Object @Nullable [] readNumbers(ColumnReader reader, Row.Unboxed type, double[] out) {
        int defined = reader.getDescriptor().getMaxDefinitionLevel();
        PrimitiveTypeName stored = typeOf(reader);
        boolean longs = stored == PrimitiveTypeName.INT64 && type == Row.Unboxed.LONG;
        @Nullable Object[] boxed = null;
        for (int i = 0; i < batch; i++, reader.consume()) {
            boolean present = reader.getCurrentDefinitionLevel() == defined;
            out[i] = present ? number(reader, stored) : 0;
            if (!present || (longs && Math.abs(out[i]) >= 0x1p53)) {
                if (boxed == null) {
                    boxed = new Object[batch];
                    Arrays.fill(boxed, type);
                }
                boxed[i] = present ? (Object) reader.getLong() : null;
                nullNumbers[i] += present ? 0 : 1;
            }
        }
        return boxed;
    }

    private static PrimitiveTypeName typeOf(ColumnReader reader) {
        return reader.getDescriptor().getPrimitiveType().getPrimitiveTypeName();
    }

    private static double number(ColumnReader reader, PrimitiveTypeName stored) {
        return switch (stored) {
            case DOUBLE -> reader.getDouble();
            case FLOAT -> reader.getFloat();
            case INT32 -> reader.getInteger();
            default -> (double) reader.getLong();
        };
    }

    private static boolean hasValue(ColumnReader reader) {
        return reader.getCurrentDefinitionLevel() == reader.getDescriptor().getMaxDefinitionLevel();
    }

    private @Nullable String text(ColumnReader reader) {
        Binary bytes = hasValue(reader) ? reader.getBinary() : null;
        reader.consume();
        size += bytes == null ? 0 : bytes.length();
        return bytes == null ? null : new String(bytes.getBytesUnsafe(), UTF_8);
    }

    /** From a list of numbers, or from Spark's type, size, indices and values. Every leaf is read before any is doubted. */
    private @Nullable Vector vector(List<ColumnReader> leaves) {
        List<double @Nullable []> parts = new ArrayList<>();
        MillraceException fault = null;
        for (ColumnReader leaf : leaves) {
            try {
                parts.add(list(leaf));
            } catch (MillraceException e) {
                // The indices of a dense vector mean nothing, so they cannot be wrong.
                fault = parts.size() == 2 && isDense(parts.get(0)) ? fault : e;
                parts.add(null);
            }
        }
        if (fault != null) {
            throw fault;
        }
        double[] first = parts.get(0);
        double[] entries = parts.get(parts.size() - 1);
        if (parts.size() == 1 || isDense(first)) {
            return entries == null ? null : new DenseVector(counted(entries));
        } else if (first == null) {
            return null;
        }

        double[] width = parts.get(1);
        double[] indices = parts.get(2);
        if (width == null || indices == null || entries == null) {
            throw new MillraceException("a sparse vector needs a size, indices and values");
        }
        return Vectors.sparse(
                (int) width[0],
                Arrays.stream(counted(indices)).mapToInt(index -> (int) index).toArray(),
                counted(entries));
    }

    private static boolean isDense(double @Nullable [] sparksType) {
        return sparksType != null && sparksType[0] == 1;
    }

    /** Adds a list to the row's array elements. Throws if the row then has too many. */
    private double[] counted(double[] list) {
        if (list.length > dialect.limits().items() - items) {
            throw tooManyItems();
        }
        items += list.length;
        return list;
    }

    private MillraceException tooManyItems() {
        return new MillraceException("the record has more than "
                + Text.count(dialect.limits().items(), "array element") + Limits.advice("items"));
    }

    /** A leaf's numbers in this row; null if its list, or its one number, is null. */
    private double @Nullable [] list(ColumnReader leaf) {
        ColumnDescriptor column = leaf.getDescriptor();
        boolean repeated = column.getMaxRepetitionLevel() > 0;
        int ofItem = column.getMaxDefinitionLevel()
                - (repeated && column.getPrimitiveType().isRepetition(Type.Repetition.OPTIONAL) ? 1 : 0);
        int level = leaf.getCurrentDefinitionLevel();
        if (level < ofItem) {
            leaf.consume();
            return repeated && level == ofItem - 1 ? new double[0] : null;
        }
        PrimitiveTypeName stored = typeOf(leaf);
        int most = dialect.limits().items();
        double[] list = new double[repeated ? 64 : 1];
        long count = 0;
        long nulls = 0;
        do {
            nulls += hasValue(leaf) ? 0 : 1;
            double item = hasValue(leaf) ? number(leaf, stored) : 0;
            if (count < most) {
                list = count < list.length ? list : Arrays.copyOf(list, 4 * list.length);
                list[(int) count] = item;
            }
            count++;
            leaf.consume();
        } while (leaf.getCurrentRepetitionLevel() > 0);
        size += Long.BYTES * (count - nulls);
        if (nulls > 0) {
            throw new MillraceException("a vector must not hold null");
        } else if (count > most) {
            throw tooManyItems();
        }
        return Arrays.copyOf(list, (int) count);
    }
}
