package dev.millrace.internal.io;

import com.google.common.primitives.Bytes;
import dev.millrace.data.DataType;
import dev.millrace.data.Field;
import dev.millrace.data.Metadata;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Limits;
import dev.millrace.internal.engine.plan.FieldSelection;
import dev.millrace.internal.io.values.Dialect;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Seeded synthetic schemas, spellings and damage, for the tests that compare two parsers of one format. */
public final class RandomInput {
    private static final List<DataType<?>> SCALARS = List.of(
            DataType.DOUBLE,
            DataType.LONG,
            DataType.INT,
            DataType.STRING,
            DataType.BOOLEAN,
            DataType.TIMESTAMP,
            DataType.FLOAT,
            DataType.BYTES,
            DataType.VECTOR);

    private static final List<String> ODD_NUMBERS = List.of(
            ("|NA|NaN|Infinity|-0|-0.0|0e0|+1|+-1|--1|.5|5.|.|-|1e3|1E+11|1.23457E+15|1e|1e+|1e99999|1.2.3|007|-01|2147483647|2147483648"
                            + "|-2147483648|-2147483649|9007199254740993|999999999999999999|9223372036854775807|9223372036854775808|0.1234567890123456789"
                            + "| 4|4 |1 234|1.234|1,234|-999|-999.0|true|\u22121|1-2|4.9e-324|1e400|7.038531e-26|16777217|$5|5%|0x10|1d|1419688144|1419688144068")
                    .split("\\|"));

    private static final List<String> TEXT_PIECES = List.of(
            "a",
            "word",
            "a longer run of plain letters",
            "я",
            "é",
            "😀",
            " ",
            ",",
            ";",
            "\t",
            "\"",
            "\\",
            "/",
            "\n",
            "NA",
            "0",
            "\u00a0",
            "\u2003",
            "\u007f");

    private RandomInput() {}

    public static <T> T oneOf(Random random, List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    /** Has one to six fields, of which some are required. Arrays and records nest up to {@code depth} levels. */
    public static Schema schema(Random random, int depth) {
        return Schema.of(IntStream.range(0, random.nextInt(1, 7))
                .mapToObj(i -> new Field(
                        "f" + "x".repeat(i / 2) + i, type(random, depth), random.nextInt(6) > 0, Metadata.NONE))
                .toList());
    }

    /** The first types of {@link #SCALARS}, which quick parsers read themselves, come most often. */
    private static DataType<?> type(Random random, int depth) {
        return switch (depth > 0 ? random.nextInt(8) : -1) {
            case 0 -> DataType.arrayOf(type(random, depth - 1));
            case 1 -> DataType.recordOf(schema(random, depth - 1));
            default -> SCALARS.get(Math.min(random.nextInt(SCALARS.size()), random.nextInt(SCALARS.size())));
        };
    }

    /** Selects all fields, or only some. */
    public static FieldSelection selection(Random random, Schema schema) {
        Set<Integer> unread =
                random.ints(random.nextInt(3), 0, schema.size()).boxed().collect(Collectors.toSet());
        return FieldSelection.all().without(unread, schema.size());
    }

    /** Sets a few of the options that say what a value means, and sometimes limits that small records pass. */
    public static Dialect dialect(Random random) {
        Limits limits = random.nextInt(4) > 0
                ? Limits.DEFAULT
                : new Limits(1 << 20, random.nextInt(1, 8), random.nextInt(2, 5), 10, 0);
        Dialect dialect = new Dialect(Map.of(), null, Map.of(), limits, Dialect.Layout.OF_SCHEMA);
        for (int i = random.nextInt(3); i > 0; i--) {
            dialect = switch (random.nextInt(4)) {
                case 0 -> dialect.with(Dialect.DECIMAL, oneOf(random, List.of("point", "comma")));
                case 1 -> dialect.with(Dialect.EPOCH, oneOf(random, List.of("millis", "seconds", "micros")));
                case 2 -> dialect.with(Dialect.UNITS, "ignore");
                default -> dialect.with(Dialect.NULL_VALUES, oneOf(random, List.of("a", "-999", "0,word")));
            };
        }
        return dialect;
    }

    /** Spells a number of any size. One spelling in sixteen is unusual, or is no number. */
    public static String number(Random random, boolean whole) {
        if (random.nextInt(16) == 0) {
            return oneOf(random, ODD_NUMBERS);
        }
        long digits = random.nextLong() >> random.nextInt(random.nextInt(8) == 0 ? 0 : 32, 64);
        BigDecimal number = BigDecimal.valueOf(digits, whole ? 0 : random.nextInt(-2, 12));
        return random.nextInt(4) == 0 ? number.toString() : number.toPlainString();
    }

    public static String text(Random random) {
        return Stream.generate(() -> oneOf(random, TEXT_PIECES))
                .limit(random.nextInt(4))
                .collect(Collectors.joining());
    }

    /** Returns a copy in which a byte is replaced, added or dropped, or the end is cut off. Half of the new bytes come from {@code syntax}. */
    public static byte[] damaged(Random random, byte[] sound, String syntax) {
        if (sound.length == 0) {
            return sound;
        }
        int at = random.nextInt(sound.length);
        byte[] stray = {
            (byte) (random.nextBoolean() ? random.nextInt() : syntax.charAt(random.nextInt(syntax.length())))
        };
        byte[] before = Arrays.copyOf(sound, at);
        byte[] after = Arrays.copyOfRange(sound, at + 1, sound.length);
        return switch (random.nextInt(6)) {
            case 0 -> before;
            case 1 -> Bytes.concat(before, after);
            case 2 -> Bytes.concat(before, stray, new byte[] {sound[at]}, after);
            default -> Bytes.concat(before, stray, after);
        };
    }
}
