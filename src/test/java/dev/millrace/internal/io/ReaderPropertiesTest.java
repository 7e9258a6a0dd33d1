package dev.millrace.internal.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.google.common.base.Throwables;
import dev.millrace.MillraceException;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.io.libsvm.Libsvm;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.lifecycle.AfterProperty;

/** Seeded properties: what is written reads back, and damaged bytes give rows, rejects or a clean error. */
class ReaderPropertiesTest {
    private static final Schema SCHEMA =
            Schema.parse("n long not null, s string not null, x double, t timestamp, a array<struct<u: string>>");
    private static final String PIECES = "a я é 😀 , ; \t \" \"\" ' \n \r \r\n { } [ ] \\ = - 0 NA \u00a0";

    private final Path file = Files.createTempFile("property", "");

    ReaderPropertiesTest() throws IOException {}

    @AfterProperty
    void delete() throws IOException {
        Files.delete(file);
    }

    private static String text(Random random) {
        String[] pieces = PIECES.split(" ");
        return random.ints(random.nextInt(8), 0, pieces.length)
                .mapToObj(i -> pieces[i])
                .collect(Collectors.joining());
    }

    private static List<Row> rows(Random random) {
        return IntStream.range(0, 1 + random.nextInt(12))
                .mapToObj(i -> SCHEMA.row(
                        random.nextLong(),
                        text(random),
                        random.nextBoolean() ? null : random.nextGaussian() * 1e5,
                        1_400_000_000_000L + random.nextInt(),
                        random.nextBoolean() ? null : List.of(Row.of(text(random)))))
                .toList();
    }

    private static byte[] written(OutputFormat format, List<Row> rows) throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        format.write(SCHEMA, ',', List.of(format.encoder(SCHEMA, ',').apply(rows)), out);
        return out.toByteArray();
    }

    @Property(seed = "6", tries = 300)
    void rowsComeBackWhereverSplitsFall(@ForAll long seed) throws IOException {
        Random random = new Random(seed);
        List<Row> rows = rows(random);
        for (OutputFormat format : List.of(OutputFormat.JSON, OutputFormat.PLAIN_CSV, OutputFormat.AVRO)) {
            assertThat(Reading.inSplits(Files.write(file, written(format, rows)), SCHEMA, 1 + random.nextInt(200)))
                    .as("%s", format)
                    .isEqualTo(rows);
        }
    }

    @Property(seed = "6", tries = 1500)
    void damagedBytesNeverCrashAReader(@ForAll long seed) throws IOException {
        Random random = new Random(seed);
        int kind = random.nextInt(8);
        byte[] bytes = switch (kind) {
            case 4 ->
                "[{\"n\":1,\"s\":\"a\",\"t\":\"1/2/2020 1:00 PM\"},\n{\"n\":\"1,5\",\"a\":\"[]\"}]".getBytes(UTF_8);
            case 5 -> "1 1:0.5 4:2\n-1 2:1e3 # a\n".getBytes(UTF_8);
            case 6 -> Files.readAllBytes(Path.of("src/test/resources/parquet/snappy.parquet"));
            case 7 -> Files.readAllBytes(Path.of("src/test/resources/parquet/gzip.parquet"));
            default -> written(OutputFormat.values()[kind], rows(random));
        };
        for (int i = random.nextInt(6); i >= 0; i--) {
            bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
        }
        Files.write(file, random.nextInt(4) == 0 ? Arrays.copyOf(bytes, random.nextInt(bytes.length)) : bytes);
        Schema schema = switch (kind) {
            case 5 -> Libsvm.schema(9);
            case 6, 7 -> BinaryFilesTest.PARQUET;
            default -> SCHEMA;
        };
        Throwable fault = catchThrowable(() -> Reading.all(file, schema));
        assertThat(fault == null || fault instanceof MillraceException)
                .as("%s", fault == null ? "" : Throwables.getStackTraceAsString(fault))
                .isTrue();
    }
}
