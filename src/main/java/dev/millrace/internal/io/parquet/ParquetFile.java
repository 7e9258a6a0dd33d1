package dev.millrace.internal.io.parquet;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.util.TokenBuffer;
import com.google.common.base.Throwables;
import com.google.common.collect.ImmutableListMultimap;
import com.google.common.collect.ListMultimap;
import com.google.common.io.ByteStreams;
import dev.millrace.data.Schema;
import dev.millrace.internal.io.values.Dialect;
import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.apache.flink.core.fs.FSDataInputStream;
import org.apache.flink.core.fs.Path;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.convert.GroupRecordConverter;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.Util;
import org.apache.parquet.io.ColumnIOFactory;
import org.apache.parquet.io.RecordReader;
import org.apache.parquet.schema.MessageType;
import org.jspecify.annotations.Nullable;

/** A Parquet file on any Flink file system. Parquet's own library decodes the columns; this finds them. */
public final class ParquetFile implements Closeable {
    private static final int TAIL = 8;

    private final FSDataInputStream in;
    private final long length;
    private final FileMetaData footer;
    private final Element root;

    public ParquetFile(Path path) throws IOException {
        length = path.getFileSystem().getFileStatus(path).getLen();
        in = path.getFileSystem().open(path);
        try {
            ByteBuffer tail = ByteBuffer.wrap(read(length - TAIL, TAIL)).order(ByteOrder.LITTLE_ENDIAN);
            int size = tail.getInt();
            if (!UTF_8.decode(tail).toString().equals("PAR1")) {
                throw new EOFException();
            }
            footer = Util.readFileMetaData(new ByteArrayInputStream(read(length - TAIL - size, size)));
            root = Element.read(footer.getSchema().iterator(), 0);
        } catch (IOException | RuntimeException | OutOfMemoryError e) {
            in.close();
            throw damaged(e);
        }
    }

    public List<String> columns() {
        return root.children().stream().map(Element::name).toList();
    }

    /** The columns, and the fields within them. */
    public List<String> paths() {
        return root.paths("").toList();
    }

    /** The rows of the row groups that start within a range of bytes. {@code names} picks columns, and renames them. */
    public Cursor rows(Map<String, String> names, long start, long end) {
        return rows(
                ImmutableListMultimap.copyOf(names.entrySet()),
                new DirectColumns(Schema.of(), Dialect.OWN),
                start,
                end);
    }

    /** The same, while other columns are read directly, in step. A column is written once under each of its new names. */
    Cursor rows(ListMultimap<String, String> names, DirectColumns direct, long start, long end) {
        return new Cursor(names, direct, start, end);
    }

    long rowCount() {
        return footer.getNum_rows();
    }

    Element column(int index) {
        return root.children().get(index);
    }

    /** Where each row group starts. */
    List<Long> groupStarts() {
        return footer.getRow_groups().stream()
                .map(ParquetFile::startOf)
                .sorted()
                .toList();
    }

    private static long startOf(RowGroup group) {
        return group.getColumns().isEmpty()
                ? 0
                : Math.max(0, Pages.startOf(group.getColumns().get(0).getMeta_data()));
    }

    @Override
    public void close() throws IOException {
        in.close();
    }

    byte[] read(long position, long count) throws IOException {
        if (position < 0 || count < 0 || count > length - position) {
            throw new EOFException();
        }
        byte[] bytes = new byte[Math.toIntExact(count)];
        in.seek(position);
        ByteStreams.readFully(in, bytes);
        return bytes;
    }

    /** A damaged length makes the library ask for one huge array, which fails without harm to the heap. */
    private static IOException damaged(Throwable fault) {
        if (Throwables.getRootCause(fault) instanceof java.io.UnsupportedEncodingException codec) {
            return codec;
        }
        return fault instanceof EOFException cut
                ? cut
                : new IOException(
                        "not valid Parquet: " + Throwables.getRootCause(fault).getMessage(), fault);
    }

    /** Goes through rows. */
    public final class Cursor {
        private final ListMultimap<String, String> names;
        private final List<Element> picked;
        private final DirectColumns direct;
        private final long start;
        private final long end;
        private final Iterator<RowGroup> groups = footer.getRow_groups().iterator();
        private @Nullable RecordReader<Group> records;
        private long number = -1;
        private long left;
        private long size;

        private Cursor(ListMultimap<String, String> names, DirectColumns direct, long start, long end) {
            this.direct = direct;
            this.names = ImmutableListMultimap.copyOf(names);
            this.start = start;
            this.end = end;
            picked = root.children().stream()
                    .filter(column -> names.containsKey(column.name()))
                    .toList();
        }

        /** The next row as JSON tokens, with each time as an embedded {@link Instant}; null at the end. */
        public @Nullable JsonParser next() throws IOException {
            try (TokenBuffer out = new TokenBuffer(null, false)) {
                while (left <= 0) {
                    if (!groups.hasNext()) {
                        return null;
                    }
                    open(groups.next());
                }
                left--;
                number++;
                out.writeStartObject();
                Group row = records == null ? null : records.read();
                direct.advance();
                size = direct.size() + (row == null ? 0 : Element.sizeOf(row));
                for (int i = 0; row != null && i < picked.size(); i++) {
                    List<String> fields = names.get(picked.get(i).name());
                    for (int field = 0; field < fields.size(); field++) {
                        out.writeFieldName(fields.get(field));
                        picked.get(i).write(row, i, out);
                    }
                }
                out.writeEndObject();
                return out.asParser();
            } catch (IOException | RuntimeException | OutOfMemoryError e) {
                throw damaged(e);
            }
        }

        /** Of the last row, from 0. */
        public long number() {
            return number;
        }

        /** Of the columns that were read of the last row. */
        public long size() {
            return size;
        }

        private void open(RowGroup group) throws IOException {
            long at = startOf(group);
            if (at < start || at >= end || group.getNum_rows() <= 0) {
                number += group.getNum_rows();
                return;
            }
            left = group.getNum_rows();
            direct.open(Pages.of(ParquetFile.this, group), footer.getCreated_by());
            MessageType type =
                    new MessageType("row", picked.stream().map(Element::type).toList());
            records = picked.isEmpty()
                    ? null
                    : new ColumnIOFactory(footer.getCreated_by())
                            .getColumnIO(type)
                            .getRecordReader(Pages.of(ParquetFile.this, group), new GroupRecordConverter(type));
        }
    }
}
