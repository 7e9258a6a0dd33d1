package dev.millrace.internal.io.libsvm;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.data.Schema;
import dev.millrace.data.Vectors;
import dev.millrace.internal.engine.plan.FieldSelection;
import dev.millrace.internal.io.Comparing;
import dev.millrace.internal.io.RandomInput;
import dev.millrace.internal.io.files.InputFile;
import dev.millrace.internal.io.values.Dialect;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.List;
import java.util.Random;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** A file must give the same rows and the same errors with {@link QuickLibsvm} as with the lenient reader alone. */
class QuickLibsvmTest {
    /** The parsers are given their lines, so they never open this file. */
    private static final InputFile FILE =
            new InputFile(new org.apache.flink.core.fs.Path("unopened"), "unopened", 0, false, "UTF-8");

    @Example
    void itTakesAnOrdinaryLine() {
        byte[] bytes = "+1 2:0.5\t7:-1e3 ".getBytes(UTF_8);

        assertThat(new QuickLibsvm(7).read(bytes, 0, bytes.length))
                .isEqualTo(new Libsvm.Example(1, Vectors.sparse(7, new int[] {1, 6}, new double[] {0.5, -1000})));
        assertThat(QuickLibsvm.lastIndex(bytes, 0, bytes.length)).isEqualTo(7);
    }

    @Property(seed = "3", tries = 100)
    void bothReadersGiveTheSameRowsAndTheSameErrors(@ForAll long seed) throws IOException {
        Random random = new Random(seed);
        int width = RandomInput.oneOf(random, List.of(1, 7, 1000, 1 << 24, Integer.MAX_VALUE));
        Schema schema = random.nextBoolean()
                ? Libsvm.schema(width)
                : Libsvm.schema(width).without("label");
        ByteArrayOutputStream text = new ByteArrayOutputStream();
        for (int i = 0; i < 150; i++) {
            byte[] sound = line(random, width).getBytes(UTF_8);
            text.writeBytes(random.nextInt(3) > 0 ? sound : RandomInput.damaged(random, sound, " \t\r\f:#+-.e0"));
            text.write('\n');
        }
        Libsvm format = new Libsvm(FILE, Dialect.UNKNOWN, width);

        Comparing.assertSameRecords(
                text.toByteArray(),
                format.framer(),
                format.parser(schema, FieldSelection.all()),
                format.lenientParser(schema));
    }

    /** Some indices repeat, or lie beyond the width. */
    private static String line(Random random, int width) {
        StringBuilder line = new StringBuilder(RandomInput.oneOf(random, List.of("", "", "", "+")));
        line.append(RandomInput.number(random, random.nextBoolean()));
        long index = 0;
        for (int i = random.nextInt(5); i > 0; i--) {
            index += random.nextInt(20) == 0 ? 0 : 1 + random.nextInt(1 + width / 3);
            line.append(RandomInput.oneOf(random, List.of(" ", " ", "\t", "  ")))
                    .append(random.nextInt(20) == 0 ? RandomInput.number(random, false) : Long.toString(index))
                    .append(':')
                    .append(RandomInput.number(random, random.nextBoolean()));
        }
        return line + RandomInput.oneOf(random, List.of("", "", "", " ", "\r", " # 9:9"));
    }
}
