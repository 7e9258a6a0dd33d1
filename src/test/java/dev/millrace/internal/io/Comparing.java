package dev.millrace.internal.io;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.MillraceException;
import dev.millrace.data.Row;
import dev.millrace.internal.io.files.Framer;
import dev.millrace.internal.io.files.RecordScanner;
import dev.millrace.internal.io.files.TextFormat;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import net.jqwik.api.statistics.Statistics;

/** Compares what two parsers of one format make of the same input. */
public final class Comparing {
    private Comparing() {}

    /** Returns the parser's row, or the message with which the parser refuses. */
    public static Object outcome(Supplier<Object> parser) {
        try {
            return parser.get();
        } catch (MillraceException e) {
            return e.getMessage();
        }
    }

    /** Returns a form of the value that is equal whenever its content is, even where a list holds arrays of bytes. */
    public static Object content(Object value) {
        if (value instanceof Row row) {
            return IntStream.range(0, row.size())
                    .mapToObj(i -> content(row.get(i)))
                    .toList();
        } else if (value instanceof List<?> items) {
            return items.stream().map(Comparing::content).toList();
        }
        return value instanceof byte[] bytes ? ByteBuffer.wrap(bytes) : value;
    }

    /** Fails unless both parsers give each record of the text the same row or the same message. */
    public static void assertSameRecords(byte[] text, Framer framer, TextFormat.Parser quick, TextFormat.Parser lenient)
            throws IOException {
        try (var records = new RecordScanner(new ByteArrayInputStream(text), framer, 0, Long.MAX_VALUE, text.length)) {
            while (records.next()) {
                Object expected = outcome(() -> lenient.parse(records));
                assertThat(content(outcome(() -> quick.parse(records))))
                        .as(records::text)
                        .isEqualTo(content(expected));
                tally(expected instanceof Row);
            }
        } catch (RecordScanner.Unfinished e) {
            // Damage has left a quote open, so the rest of the text reaches neither parser.
            tally(false);
        }
    }

    /** Counts a case of the current property. The property fails unless at least a tenth of its cases give a row, and a tenth give none. */
    public static void tally(boolean gaveRow) {
        Statistics.label("gave a row")
                .collect(gaveRow)
                .coverage(cases -> cases.check(true).percentage(share -> share > 10 && share < 90));
    }
}
