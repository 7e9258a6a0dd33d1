package dev.millrace.internal.io.libsvm;

import com.google.common.base.Splitter;
import com.google.common.collect.Lists;
import com.google.common.primitives.Booleans;
import com.google.common.primitives.Ints;
import dev.millrace.MillraceException;
import dev.millrace.data.DataType;
import dev.millrace.data.Field;
import dev.millrace.data.Metadata;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Fault;
import dev.millrace.internal.base.SparseBuilder;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.engine.plan.FieldSelection;
import dev.millrace.internal.io.files.InputFile;
import dev.millrace.internal.io.files.RecordScanner;
import dev.millrace.internal.io.files.TextFormat;
import dev.millrace.internal.io.values.Dialect;
import dev.millrace.internal.io.values.Numbers;
import java.io.IOException;
import java.util.Collection;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.apache.flink.ml.linalg.SparseVector;
import org.jspecify.annotations.Nullable;

/** Lines of {@code label index:value ...}, with ascending indices from 1. A {@code #} starts a comment. */
public final class Libsvm extends TextFormat {
    private static final Pattern SPACE = Pattern.compile("\\s+");

    record Example(double label, SparseVector features) {}

    private final int width;

    public Libsvm(InputFile file, Dialect dialect, int width) {
        super(file, dialect);
        this.width = width;
    }

    /** The highest index in the input. Bad lines are left for the job to report. */
    public static int widthOf(String location, Dialect dialect) {
        int width = 1;
        for (InputFile file : InputFile.list(location, dialect, (each, head) -> each)) {
            Libsvm unlimited = new Libsvm(file, Dialect.UNKNOWN, Integer.MAX_VALUE);
            Parser parser = unlimited.parser(schema(Integer.MAX_VALUE), FieldSelection.all());
            try (RecordScanner lines = unlimited.records(unlimited.framer(), 0, Long.MAX_VALUE)) {
                while (lines.next()) {
                    if (QuickLibsvm.lastIndex(lines.buffer(), lines.from(), lines.from() + lines.length()) > width) {
                        width = Math.max(width, widthOf(parser, lines));
                    }
                }
            } catch (IOException e) {
                throw InputFile.unreadable(file.name(), e);
            }
        }
        return width;
    }

    private static int widthOf(Parser parser, RecordScanner line) {
        try {
            Row row = parser.parse(line);
            int[] indices = row == null ? new int[0] : row.getVector("features").toSparse().indices;
            return indices.length == 0 ? 0 : indices[indices.length - 1] + 1;
        } catch (MillraceException e) {
            return 0;
        }
    }

    public static Schema schema(int width) {
        return Schema.of(
                Field.of("label", DataType.DOUBLE),
                Field.of("features", DataType.VECTOR).withMetadata(Metadata.NONE.withSize(width)));
    }

    public int width() {
        return width;
    }

    @Override
    public Collection<String> fields() {
        return schema(width).names();
    }

    /** The schema may have the two columns in either order, or, for scoring, the features alone. */
    @Override
    public Parser parser(Schema schema, FieldSelection reads) {
        QuickLibsvm quick = new QuickLibsvm(width);
        return parser(schema, line -> {
            Example example = quick.read(line.buffer(), line.from(), line.from() + line.length());
            return example != null ? example : read(line.text());
        });
    }

    /** Reads without {@link QuickLibsvm}, which must give the same row for each line that it takes. */
    public Parser lenientParser(Schema schema) {
        return parser(schema, line -> read(line.text()));
    }

    private Parser parser(Schema schema, Function<RecordScanner, @Nullable Example> reader) {
        if (!schema.fields().stream()
                .allMatch(field -> schema(width).has(field.name())
                        && schema(width).field(field.name()).type().equals(field.type()))) {
            throw new MillraceException(
                    "LIBSVM input has the columns " + schema(width) + ", but the schema is " + schema);
        }
        boolean[] isLabel = Booleans.toArray(Lists.transform(schema.names(), "label"::equals));
        return line -> {
            Example example = reader.apply(line);
            if (example == null) {
                return null;
            }
            Object[] values = new Object[isLabel.length];
            for (int i = 0; i < values.length; i++) {
                values[i] = isLabel[i] ? example.label() : example.features();
            }
            return Row.wrap(schema, values);
        };
    }

    /** Null for a comment. */
    private @Nullable Example read(String text) {
        if (text.startsWith("#")) {
            return null;
        }
        List<String> items = Splitter.on(SPACE)
                .omitEmptyStrings()
                .splitToList(text.contains("#") ? text.substring(0, text.indexOf('#')) : text);
        Double label = items.isEmpty() ? null : Numbers.plain(items.get(0));
        if (label == null) {
            throw Fault.atPath(
                    "label", "expected a number, got " + Text.show(items.isEmpty() ? text : items.get(0)), null);
        }
        return new Example(label, features(items.subList(1, items.size())));
    }

    private SparseVector features(List<String> items) {
        SparseBuilder features = new SparseBuilder();
        int previous = 0;
        for (String item : items) {
            int colon = item.indexOf(':');
            Integer index = colon < 0 ? null : Ints.tryParse(item.substring(0, colon));
            Double value = Numbers.plain(item.substring(colon + 1));
            if (index == null || value == null) {
                throw Fault.atPath("features", "expected INDEX:VALUE, got " + Text.show(item), null);
            }
            if (index <= previous || index > width) {
                throw Fault.atPath(
                        "features",
                        "index " + index
                                + (index > width
                                        ? " is beyond the " + width
                                                + " features; to allow for more, train with --num-features"
                                        : " is out of order; indices ascend from 1"),
                        null);
            }
            features.add(index - 1, value);
            previous = index;
        }
        return features.build(width);
    }

    @Override
    public Schema ownSchema(Consumer<String> unusable) {
        return schema(width);
    }
}
