package dev.millrace.internal.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.Iterables;
import com.google.common.primitives.Ints;
import dev.millrace.MillraceException;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.io.avro.AvroEncoder;
import dev.millrace.internal.io.avro.AvroSchemas;
import dev.millrace.internal.io.csv.CsvEncoder;
import dev.millrace.internal.io.json.JsonEncoder;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.avro.file.CodecFactory;
import org.apache.avro.file.DataFileWriter;
import org.apache.avro.generic.GenericDatumWriter;

/** How {@code predict} writes rows. They are encoded in runs as they come, and put in order at the end. */
public enum OutputFormat {
    JSON,
    /** For people: what a spreadsheet would run or change is marked as text. */
    CSV,
    /** For programs: every text as it is. */
    PLAIN_CSV,
    AVRO,
    /** Only as a folder: see {@link FolderFormat}. */
    PARQUET;

    public static OutputFormat byEnding(String file) {
        String name = file.toLowerCase(Locale.ROOT).replaceFirst("(\\.gz)?/*$", "");
        if (name.endsWith(".parquet")) {
            return PARQUET;
        } else if (name.endsWith(".xlsx")) {
            throw new MillraceException(file + ": predictions are written as JSON Lines, CSV, Avro or Parquet");
        }
        if (name.endsWith(".csv") || name.endsWith(".tsv")) {
            return CSV;
        }
        return name.endsWith(".avro") ? AVRO : JSON;
    }

    /** Encodes runs of rows. For one thread at a time. */
    public Function<List<Row>, byte[]> encoder(Schema schema, char separator) {
        if (this == CSV || this == PLAIN_CSV) {
            return new CsvEncoder(separator, this == CSV)::encode;
        }
        Function<Row, byte[]> encoder =
                this == JSON ? new JsonEncoder()::encode : new AvroEncoder(avro(schema), new byte[0])::encode;
        return rows -> {
            ByteArrayOutputStream run = new ByteArrayOutputStream();
            for (Row row : rows) {
                byte[] bytes = encoder.apply(row);
                run.writeBytes(this == AVRO ? Ints.toByteArray(bytes.length) : bytes);
                run.writeBytes(this == AVRO ? bytes : new byte[] {'\n'});
            }
            return run.toByteArray();
        };
    }

    /** Writes a whole file from the runs. */
    public void write(Schema schema, char separator, Iterable<byte[]> runs, OutputStream out) throws IOException {
        if (this == AVRO) {
            try (var file = new DataFileWriter<>(new GenericDatumWriter<>())
                    .setCodec(CodecFactory.deflateCodec(1))
                    .create(avro(schema), org.apache.commons.io.output.CloseShieldOutputStream.wrap(out))) {
                for (byte[] run : runs) {
                    for (ByteBuffer rest = ByteBuffer.wrap(run); rest.hasRemaining(); ) {
                        int length = rest.getInt();
                        file.appendEncoded(ByteBuffer.wrap(run, rest.position(), length));
                        rest.position(rest.position() + length);
                    }
                }
            }
            return;
        }
        if (this != JSON) {
            byte[] header = new CsvEncoder(separator, this == CSV)
                    .encode(List.of(Row.of(schema.names().toArray())));
            // Without a byte-order mark, Excel reads UTF-8 as a code page.
            if (this == CSV && (!isAscii(header) || !Iterables.all(runs, OutputFormat::isAscii))) {
                out.write("\uFEFF".getBytes(UTF_8));
            }
            out.write(header);
        }
        for (byte[] run : runs) {
            out.write(run);
        }
    }

    private static org.apache.avro.Schema avro(Schema schema) {
        return AvroSchemas.of(schema, "Prediction");
    }

    private static boolean isAscii(byte[] bytes) {
        return IntStream.range(0, bytes.length).allMatch(i -> bytes[i] >= 0);
    }
}
