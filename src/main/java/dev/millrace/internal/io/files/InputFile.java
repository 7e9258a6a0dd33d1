package dev.millrace.internal.io.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.MillraceException;
import dev.millrace.internal.io.values.Dialect;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Serializable;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPInputStream;
import org.apache.commons.io.input.ReaderInputStream;
import org.apache.flink.core.fs.FSDataInputStream;
import org.apache.flink.core.fs.Path;

/** One input file. However its text is compressed or encoded, readers see UTF-8. */
public record InputFile(Path path, String name, long length, boolean gzip, String charset) implements Serializable {
    private static final int BUFFER = 1 << 16;

    /** How much of all files together is searched for signs of a code page. */
    private static final int SAMPLE = 4 << 20;

    /** Looks at the start of a file, as UTF-8, while that is at hand. */
    public interface Inspector<T> {
        T inspect(InputFile file, FileHead head) throws IOException;
    }

    public static <T> List<T> list(String location, Dialect dialect, Inspector<T> inspector) {
        String name = location;
        try {
            List<Listing.Entry> entries = Listing.of(location);
            Map<String, T> found = new LinkedHashMap<>();
            for (Listing.Entry entry : entries) {
                name = entry.name();
                Path path = entry.status().getPath();
                if ("file".equals(path.toUri().getScheme())
                        && !new File(path.toUri().getPath()).isFile()) {
                    throw new MillraceException(
                            name + ": a pipe or device cannot be read by Flink's tasks; save it to a file");
                }
                try (FileHead head = new FileHead(path.getFileSystem().open(path))) {
                    InputFile file =
                            of(entry, head, dialect.get(Dialect.ENCODING), Math.max(BUFFER, SAMPLE / entries.size()));
                    found.put(name, inspector.inspect(file, head));
                }
            }
            return List.copyOf(found.values());
        } catch (IOException e) {
            throw unreadable(name, e);
        }
    }

    private static InputFile of(Listing.Entry entry, FileHead head, String given, int sample) throws IOException {
        boolean gzip = Arrays.equals(head.read(2), new byte[] {0x1f, (byte) 0x8b});
        head.filter(in -> gzip ? new GZIPInputStream(in) : in);
        byte[] start = head.read(sample);
        Charset charset = Encodings.wide(start);
        if (charset == null) {
            boolean known = Encodings.isMarkedUtf8(start, 0, start.length)
                    || Signature.of(start).isPresent();
            if (known) {
                charset = UTF_8;
            } else {
                charset = given.isEmpty() ? Encodings.narrow(start) : Charset.forName(given);
            }
        }
        InputFile file = new InputFile(
                entry.status().getPath(), entry.name(), entry.status().getLen(), gzip, charset.name());
        head.filter(file::asUtf8);
        return file;
    }

    public static MillraceException unreadable(String name, IOException e) {
        String why;
        if (e instanceof CharacterCodingException) {
            why = "its encoding changes along the way" + Dialect.advice(Dialect.ENCODING);
        } else if (e instanceof EOFException) {
            why = "it is cut short";
        } else {
            why = "cannot be read: " + e.getMessage();
        }
        return new MillraceException(name + ": " + why, e);
    }

    /** Whether it can be opened past its start. */
    public boolean splittable() {
        return !gzip && charset.equals(UTF_8.name());
    }

    /** The bytes as they are stored. */
    public FSDataInputStream raw() throws IOException {
        return path.getFileSystem().open(path);
    }

    /** The text from a byte on. */
    InputStream open(long from) throws IOException {
        FSDataInputStream raw = raw();
        try {
            if (from > 0) {
                raw.seek(from);
            }
            return asUtf8(gzip ? new GZIPInputStream(new BufferedInputStream(raw, BUFFER), BUFFER) : raw);
        } catch (IOException e) {
            raw.close();
            throw e;
        }
    }

    private InputStream asUtf8(InputStream in) throws IOException {
        return charset.equals(UTF_8.name())
                ? in
                : ReaderInputStream.builder()
                        .setReader(new InputStreamReader(
                                in, Charset.forName(charset).newDecoder()))
                        .setCharset(UTF_8)
                        .get();
    }
}
