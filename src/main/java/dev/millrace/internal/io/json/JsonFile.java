package dev.millrace.internal.io.json;

import dev.millrace.MillraceException;
import dev.millrace.data.Schema;
import dev.millrace.internal.engine.plan.FieldSelection;
import dev.millrace.internal.io.files.Framer;
import dev.millrace.internal.io.files.InputFile;
import dev.millrace.internal.io.files.RecordScanner;
import dev.millrace.internal.io.files.Split;
import dev.millrace.internal.io.files.TextFormat;
import dev.millrace.internal.io.files.UntypedReceiver;
import dev.millrace.internal.io.values.Dialect;
import java.io.IOException;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** JSON objects: one on each line, or in an array, or indented one after another. */
public final class JsonFile extends TextFormat {
    private static final int SAMPLE_RECORDS = 100;
    private static final Pattern NOT_LINES = Pattern.compile("[\\s\\uFEFF]*(\\[\\s*([{\\]]|null)|\\{[ \\t]*[\\r\\n])");

    private final boolean lines;

    public JsonFile(InputFile file, Dialect dialect, String head) {
        super(file, dialect);
        lines = !NOT_LINES.matcher(head).lookingAt();
    }

    @Override
    public Framer framer() {
        return lines ? new Framer.Lines(false) : new JsonFramer();
    }

    @Override
    public void checkEnd(Framer framer) {
        if (framer instanceof JsonFramer values && values.isInArray()) {
            throw new MillraceException(file.name() + ": the array is never closed; the file is cut short");
        }
    }

    @Override
    public Parser parser(Schema schema, FieldSelection reads) {
        JsonDecoder decoder = new JsonDecoder(schema, reads, dialect);
        return record -> decoder.decode(record.buffer(), record.from(), record.length());
    }

    @Override
    public Collection<String> fields() throws IOException {
        Set<String> names = new LinkedHashSet<>();
        try (RecordScanner records = records(framer(), 0, Long.MAX_VALUE)) {
            for (int i = 0; i < SAMPLE_RECORDS && records.next(); i++) {
                JsonDecoder.listFields(records.buffer(), records.from(), records.length(), names);
            }
        }
        return names;
    }

    @Override
    public Collection<String> fieldsAt(long position) throws IOException {
        Set<String> names = new LinkedHashSet<>();
        if (file.splittable()) {
            try (RecordScanner records = records(framer(), position, Long.MAX_VALUE)) {
                if (records.next()) {
                    JsonDecoder.listFields(records.buffer(), records.from(), records.length(), names);
                }
            }
        }
        return names;
    }

    @Override
    public void readUntyped(Split split, UntypedReceiver receiver) throws IOException {
        try (RecordScanner records = records(framer(), split.start(), split.end())) {
            while (records.next()) {
                Map<String, @Nullable Object> members = UntypedJson.object(records.text());
                if (!(members == null ? receiver.skip("not a JSON object") : receiver.add(members))) {
                    return;
                }
            }
        }
    }
}
