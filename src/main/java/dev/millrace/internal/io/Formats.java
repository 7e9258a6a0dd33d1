package dev.millrace.internal.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Suppliers;
import dev.millrace.MillraceException;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.io.avro.AvroFile;
import dev.millrace.internal.io.csv.Csv;
import dev.millrace.internal.io.files.FileFormat;
import dev.millrace.internal.io.files.FileHead;
import dev.millrace.internal.io.files.InputFile;
import dev.millrace.internal.io.files.Signature;
import dev.millrace.internal.io.json.JsonFile;
import dev.millrace.internal.io.libsvm.Libsvm;
import dev.millrace.internal.io.logs.LogFile;
import dev.millrace.internal.io.logs.LogLine;
import dev.millrace.internal.io.parquet.ParquetRows;
import dev.millrace.internal.io.values.Dialect;
import java.io.IOException;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/** Picks each file's format: the one that is named, or else the one that its first bytes or its ending show. */
final class Formats {
    private static final int HEAD = 4096;
    private static final Pattern LIBSVM = Pattern.compile("(?m)^[+-]?[\\d.eE+-]+[ \\t]+\\d+:[\\d.+-]");

    private final Schema schema;
    private final Dialect dialect;
    private final boolean allColumns;
    private final Supplier<Integer> width;

    Formats(String location, Schema schema, Dialect dialect, boolean allColumns) {
        this.schema = schema;
        this.dialect = dialect;
        this.allColumns = allColumns;
        String given = dialect.get(Dialect.NUM_FEATURES);
        width = Suppliers.memoize(() -> given.isEmpty() ? Libsvm.widthOf(location, dialect) : Integer.parseInt(given));
    }

    FileFormat of(InputFile file, FileHead head) throws IOException {
        return PartitionedFile.around(ofContent(file, head), schema);
    }

    private FileFormat ofContent(InputFile file, FileHead start) throws IOException {
        byte[] bytes = start.read(HEAD);
        String head = new String(bytes, UTF_8);
        String binary =
                Signature.of(bytes).map(signature -> signature.formatOf(file)).orElse("");
        String named = dialect.get(Dialect.FORMAT);
        String name = binary;
        if (name.isEmpty()) {
            name = named.isEmpty() ? byEnding(file.name()) : named;
        }
        if (bytes.length == 0) {
            return new JsonFile(file, dialect, head);
        }
        LogLine log = name.isEmpty() && dialect.get(Dialect.SEPARATOR).isEmpty() ? LogLine.of(head) : null;
        name = log == null ? name : Text.word(log);
        if (name.isEmpty() && !head.replace("\uFEFF", "").stripLeading().matches("(?s)[{\\[].*")) {
            Csv table = Csv.of(file, start, dialect, schema, allColumns);
            if (table.isRecognised() || (!LIBSVM.matcher(head).find() && !head.contains("{\""))) {
                return table;
            }
            name = LIBSVM.matcher(head).find() ? "libsvm" : "json";
        }
        if (binary.isEmpty() && (name.equals("avro") || name.equals("parquet"))) {
            throw new MillraceException(file.name() + ": does not start as a file in the format " + name + " does");
        }
        return switch (name) {
            case "csv", "tsv" -> Csv.of(file, start, dialect, schema, allColumns);
            case "libsvm" -> new Libsvm(file, dialect, width.get());
            case "access-log" -> new LogFile(file, dialect, LogLine.ACCESS_LOG);
            case "squid-log" -> new LogFile(file, dialect, LogLine.SQUID_LOG);
            case "avro" -> new AvroFile(file, dialect);
            case "parquet" -> new ParquetRows(file, dialect);
            default -> new JsonFile(file, dialect, head);
        };
    }

    private static String byEnding(String file) {
        return switch (com.google.common.io.Files.getFileExtension(
                file.toLowerCase(Locale.ROOT).replaceFirst("\\.gz$", ""))) {
            case "csv", "tsv" -> "csv";
            case "libsvm", "svm" -> "libsvm";
            case "json", "jsonl", "ndjson" -> "json";
            case "avro" -> "avro";
            case "parquet" -> "parquet";
            default -> "";
        };
    }
}
