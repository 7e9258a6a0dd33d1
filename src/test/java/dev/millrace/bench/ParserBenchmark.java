package dev.millrace.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.math.Quantiles;
import com.google.common.primitives.Bytes;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.engine.operators.ParsedRecord;
import dev.millrace.internal.engine.plan.FieldSelection;
import dev.millrace.internal.io.Reading;
import dev.millrace.internal.io.avro.AvroDecoder;
import dev.millrace.internal.io.avro.AvroEncoder;
import dev.millrace.internal.io.avro.AvroSchemas;
import dev.millrace.internal.io.csv.Csv;
import dev.millrace.internal.io.csv.CsvEncoder;
import dev.millrace.internal.io.files.FileFormat;
import dev.millrace.internal.io.files.Framer;
import dev.millrace.internal.io.files.RecordScanner;
import dev.millrace.internal.io.files.Split;
import dev.millrace.internal.io.files.TextFormat;
import dev.millrace.internal.io.json.JsonDecoder;
import dev.millrace.internal.io.json.JsonEncoder;
import dev.millrace.internal.io.libsvm.Libsvm;
import dev.millrace.internal.io.objects.ObjectReader;
import dev.millrace.internal.io.parquet.ParquetRows;
import dev.millrace.internal.io.parquet.ParquetWriter;
import dev.millrace.internal.io.values.Dialect;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.DecoderFactory;

/**
 * Times each second parser against the parser that it stands in for, in turn, on one thread and on synthetic input. The text
 * formats are read from memory, and their times include finding the records. Parquet is read from a temporary file.
 */
public final class ParserBenchmark {
    private static final int ROWS = 20_000;
    private static final int NUMBERS = 40;
    private static final int FEATURES = 1 << 18;
    private static final Duration WARM_UP = Duration.ofSeconds(2);
    private static final Duration MEASURED = Duration.ofSeconds(4);
    private static final int FEWEST_ROUNDS = 3;
    private static final FieldSelection ALL = FieldSelection.all();

    private static final Schema SESSIONS = Schema.parse(
            "uid string, age int, spent double, member boolean, visits array<struct<url: string, timestamp: timestamp>>");

    private static final Schema TABLE = Schema.parse("id long, city string, plan string, label int"
            + IntStream.range(0, NUMBERS).mapToObj(i -> ", x" + i + " double").collect(Collectors.joining()));

    /** Reads the whole input once. */
    private interface Pass {
        void read(Consumer<Row> rows) throws IOException;
    }

    private ParserBenchmark() {}

    public static void main(String[] arguments) throws IOException {
        Random random = new Random(1);
        List<Row> sessions = Stream.generate(() -> session(random)).limit(ROWS).toList();
        List<Row> table = Stream.generate(() -> tableRow(random)).limit(ROWS).toList();
        Path file = Files.createTempFile("parsers", "");
        try {
            json(sessions);
            csv(table, file);
            libsvm(random, file);
            parquet(table, file);
            avro(sessions);
        } finally {
            Files.delete(file);
        }
    }

    private static void json(List<Row> sessions) throws IOException {
        JsonEncoder encoder = new JsonEncoder();
        byte[] text = sessions.stream()
                .map(row -> new String(encoder.encode(row), UTF_8))
                .collect(Collectors.joining("\n"))
                .getBytes(UTF_8);
        JsonDecoder decoder = new JsonDecoder(SESSIONS, ALL, Dialect.UNKNOWN);
        Supplier<Framer> lines = () -> new Framer.Lines(false);
        compare(
                "QuickJson",
                "Jackson",
                records(text, lines, line -> decoder.decode(line.buffer(), line.from(), line.length())),
                records(text, lines, line -> decoder.decodeWithJackson(line.buffer(), line.from(), line.length())));
    }

    private static void csv(List<Row> table, Path file) throws IOException {
        byte[] header = (String.join(",", TABLE.names()) + "\n").getBytes(UTF_8);
        byte[] text = Bytes.concat(header, new CsvEncoder(',', false).encode(table));
        Csv format = (Csv) Reading.format(Files.write(file, text), TABLE, Dialect.UNKNOWN);
        compare(
                "QuickCells",
                "Cells",
                records(text, format::framer, format.parser(TABLE, ALL)),
                records(text, format::framer, format.lenientParser(TABLE, ALL)));
    }

    private static void libsvm(Random random, Path file) throws IOException {
        byte[] text = Stream.generate(() -> libsvmLine(random))
                .limit(ROWS)
                .collect(Collectors.joining())
                .getBytes(UTF_8);
        Schema schema = Libsvm.schema(FEATURES);
        Dialect dialect =
                Dialect.UNKNOWN.with(Dialect.FORMAT, "libsvm").with(Dialect.NUM_FEATURES, Integer.toString(FEATURES));
        Libsvm format = (Libsvm) Reading.format(Files.write(file, text), schema, dialect);
        compare(
                "QuickLibsvm",
                "Libsvm",
                records(text, format::framer, format.parser(schema, ALL)),
                records(text, format::framer, format.lenientParser(schema)));
    }

    private static void parquet(List<Row> table, Path file) throws IOException {
        try (ParquetWriter writer = new ParquetWriter(TABLE, Files.newOutputStream(file))) {
            for (Row row : table) {
                writer.write(row);
            }
        }
        ParquetRows format = (ParquetRows) Reading.format(file, TABLE, Dialect.UNKNOWN);
        Split whole = new Split(0, format, 0, Long.MAX_VALUE);
        compare(
                "DirectColumns",
                "Parquet's record reader and JsonReaders",
                rows -> drain(format.open(whole, TABLE, ALL), rows),
                rows -> drain(format.openWithoutDirectColumns(whole, TABLE, ALL), rows));
    }

    private static void avro(List<Row> sessions) throws IOException {
        var written = AvroSchemas.of(SESSIONS, "Session");
        List<byte[]> messages = sessions.stream()
                .map(new AvroEncoder(written, new byte[0])::encode)
                .toList();
        AvroDecoder decoder = new AvroDecoder(written, SESSIONS, ALL, Dialect.UNKNOWN);
        GenericDatumReader<Object> generic = new GenericDatumReader<>(written);
        ObjectReader objects = new ObjectReader(SESSIONS, ALL, Dialect.UNKNOWN);
        compare(
                "AvroDecoder",
                "GenericDatumReader and ObjectReader",
                rows -> messages.forEach(message -> rows.accept(decoder.decode(message, 0))),
                rows -> {
                    BinaryDecoder in = null;
                    for (byte[] message : messages) {
                        in = DecoderFactory.get().binaryDecoder(message, in);
                        rows.accept(objects.read(generic.read(null, in)));
                    }
                });
    }

    private static Pass records(byte[] text, Supplier<Framer> framer, TextFormat.Parser parser) {
        return rows -> {
            try (var records =
                    new RecordScanner(new ByteArrayInputStream(text), framer.get(), 0, Long.MAX_VALUE, text.length)) {
                while (records.next()) {
                    Row row = parser.parse(records);
                    if (row != null) {
                        rows.accept(row);
                    }
                }
            }
        };
    }

    private static void drain(FileFormat.RecordReader reader, Consumer<Row> rows) throws IOException {
        try (reader) {
            for (ParsedRecord record = reader.next(); record != null; record = reader.next()) {
                rows.accept(requireNonNull(record.row(), record.problem()));
            }
        }
    }

    private static void compare(String secondName, String firstName, Pass second, Pass first) throws IOException {
        List<Row> expected = rowsOf(first);
        if (expected.size() != ROWS || !rowsOf(second).equals(expected)) {
            throw new IllegalStateException(
                    secondName + " and " + firstName + " do not give the same " + ROWS + " rows");
        }
        inTurn(second, first, WARM_UP);
        List<Round> rounds = inTurn(second, first, MEASURED);
        double[] ratios = rounds.stream()
                .mapToDouble(round -> round.first() / round.second())
                .sorted()
                .toArray();
        System.out.printf(
                Locale.ROOT,
                "%-14s %,7.0f ns a row, against %,7.0f: %5.2f times as fast (%.2f to %.2f in %d rounds) as %s%n",
                secondName,
                Quantiles.median().compute(rounds.stream().map(Round::second).toList()),
                Quantiles.median().compute(rounds.stream().map(Round::first).toList()),
                Quantiles.median().compute(ratios),
                ratios[0],
                ratios[ratios.length - 1],
                ratios.length,
                firstName);
    }

    private static List<Row> rowsOf(Pass pass) throws IOException {
        List<Row> rows = new ArrayList<>();
        pass.read(rows::add);
        return rows;
    }

    /** The nanoseconds for each row in one pass of each parser. */
    private record Round(double second, double first) {}

    private static List<Round> inTurn(Pass second, Pass first, Duration time) throws IOException {
        List<Round> rounds = new ArrayList<>();
        long start = System.nanoTime();
        while (rounds.size() < FEWEST_ROUNDS || System.nanoTime() - start < time.toNanos()) {
            rounds.add(new Round(nanosPerRow(second), nanosPerRow(first)));
        }
        return rounds;
    }

    private static double nanosPerRow(Pass pass) throws IOException {
        // Keeping the latest rows stops the compiler from leaving out the work of making them.
        Deque<Row> latest = new ArrayDeque<>();
        long start = System.nanoTime();
        pass.read(row -> {
            latest.addLast(row);
            if (latest.size() > 8) {
                latest.removeFirst();
            }
        });
        return (double) (System.nanoTime() - start) / ROWS;
    }

    /** A user with ten visits on average. */
    private static Row session(Random random) {
        List<Row> visits = Stream.generate(() -> Row.of(
                        "https://www.site" + random.nextInt(5000) + ".example/articles/" + random.nextInt(1_000_000)
                                + "?from=home",
                        Instant.ofEpochMilli(1_700_000_000_000L + random.nextInt())))
                .limit(random.nextInt(1, 20))
                .toList();
        String uid = new UUID(random.nextLong(), random.nextLong()).toString();
        return SESSIONS.row(uid, random.nextInt(18, 80), random.nextInt(100_000) / 100.0, random.nextBoolean(), visits);
    }

    /** The numbers have up to three decimals, and one in a hundred is missing. */
    private static Row tableRow(Random random) {
        List<Object> values = new ArrayList<>(List.of(
                random.nextLong(1L << 40),
                "city " + random.nextInt(300),
                "plan " + random.nextInt(4),
                random.nextInt(2)));
        for (int i = 0; i < NUMBERS; i++) {
            values.add(random.nextInt(100) == 0 ? null : Double.valueOf(Math.rint(random.nextGaussian() * 1e4) / 1e3));
        }
        return TABLE.row(values.toArray());
    }

    /** A document with about 40 weighted terms. */
    private static String libsvmLine(Random random) {
        return random.ints(NUMBERS, 1, FEATURES + 1)
                .sorted()
                .distinct()
                .mapToObj(index -> " " + index + ":" + random.nextInt(10, 10_000) / 1e4)
                .collect(Collectors.joining("", random.nextBoolean() ? "+1" : "-1", "\n"));
    }
}
