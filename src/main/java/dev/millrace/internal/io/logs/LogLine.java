package dev.millrace.internal.io.logs;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.MillraceException;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Fault;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.engine.plan.FieldSelection;
import dev.millrace.internal.io.csv.Cells;
import dev.millrace.internal.io.values.Dialect;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The lines that web servers and proxies log, each as a row of a table with fixed columns. A "-" is no value. */
public enum LogLine {
    /** Apache's and nginx's common and combined formats, with an optional virtual host in front and any fields behind. */
    ACCESS_LOG(List.of(
            "host",
            "client",
            "ident",
            "user",
            "timestamp",
            "method",
            "url",
            "protocol",
            "status",
            "bytes",
            "referrer",
            "user_agent")) {
        @Override
        List<@Nullable String> cells(String line) {
            Matcher parts = ACCESS.matcher(line);
            if (!parts.lookingAt()) {
                throw new MillraceException("not a line of the common or combined log format");
            }
            // A scanner's request may be anything, and a URL may have spaces.
            Matcher request = REQUEST.matcher(parts.group(6));
            boolean sound = request.matches();
            String method = sound ? request.group(1) : null;
            String url = sound ? unescape(request.group(2)) : null;
            String protocol = sound ? request.group(3) : null;
            return Arrays.asList(
                    parts.group(1),
                    parts.group(2),
                    parts.group(3),
                    unescape(parts.group(4)),
                    time(parts.group(5)),
                    method,
                    url,
                    protocol,
                    parts.group(7),
                    parts.group(8),
                    unescape(parts.group(9)),
                    unescape(parts.group(10)));
        }
    },

    /** Squid's native format. */
    SQUID_LOG(List.of(
            "timestamp",
            "elapsed",
            "client",
            "result",
            "status",
            "bytes",
            "method",
            "url",
            "user",
            "hierarchy",
            "peer",
            "content_type")) {
        @Override
        List<@Nullable String> cells(String line) {
            Matcher parts = SQUID.matcher(line);
            if (!parts.lookingAt()) {
                throw new MillraceException("not a line of Squid's native log format");
            }
            List<@Nullable String> cells = new ArrayList<>();
            cells.add(Instant.ofEpochSecond(Long.parseLong(parts.group(1)), Long.parseLong(parts.group(2)) * 1_000_000)
                    .toString());
            IntStream.rangeClosed(3, parts.groupCount()).mapToObj(parts::group).forEach(cells::add);
            return cells;
        }
    };

    private static final String QUOTED = "\"((?:[^\"\\\\]++|\\\\.)*+)\"";
    private static final Pattern ACCESS = Pattern.compile(
            "(?:(\\S++) (?=\\S++ - \\S++ \\[))?(\\S++) (\\S++) ([^\\[]{1,256}) \\[(\\d\\d/\\w{3}/\\d{4}:[\\d:]{8} [+-]\\d{4})] "
                    + QUOTED + " (\\d{3}|-) (\\d++|-)(?: " + QUOTED + " " + QUOTED
                    + "|(?! \"[^\"]*+(?:\" \"[^\"]*+)?$))(?= |$)");
    private static final Pattern REQUEST = Pattern.compile("([A-Z-]++) (.+?)(?: (HTTP/[\\d.]++))?");
    private static final Pattern SQUID = Pattern.compile(
            "(\\d{1,11})\\.(\\d{3}) ++(-?\\d++) (\\S++) (\\w++)/(\\d{1,3}) (\\d++) (\\S++) (\\S++) (\\S++) ([\\w-]++)/(\\S++) (\\S++)");
    private static final Pattern ESCAPE = Pattern.compile("((?:\\\\x\\p{XDigit}{2})++)|\\\\([\"\\\\])");
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("dd/MMM/yyyy:HH:mm:ss Z", Locale.ENGLISH);

    @SuppressWarnings("ImmutableEnumChecker") // The lists are immutable.
    private final List<String> columns;

    LogLine(List<String> columns) {
        this.columns = columns;
    }

    abstract List<@Nullable String> cells(String line);

    /** The kind that most of the first lines of a text are of; null if there is none. */
    public static @Nullable LogLine of(String head) {
        List<String> lines =
                head.lines().filter(line -> !line.isBlank()).limit(10).toList();
        if (halfMatch(ACCESS, lines)) {
            return ACCESS_LOG;
        }
        return halfMatch(SQUID, lines) ? SQUID_LOG : null;
    }

    /** Whether there are lines, and at least half of them begin with the pattern. */
    private static boolean halfMatch(Pattern pattern, List<String> lines) {
        long matching =
                lines.stream().filter(line -> pattern.matcher(line).lookingAt()).count();
        return 2 * matching >= Math.max(1, lines.size());
    }

    public List<String> columns() {
        return columns;
    }

    /** For one thread. It throws a {@link MillraceException} for a bad line. */
    public Function<String, Row> reader(Schema schema, FieldSelection reads, Dialect dialect) {
        Cells cells = new Cells(columns, schema, reads, dialect, false);
        return line -> {
            List<@Nullable String> values = cells(line.strip());
            values.replaceAll(value -> "-".equals(value) ? null : value);
            return cells.row(values);
        };
    }

    private static String time(String text) {
        try {
            return TIME.parse(text, Instant::from).toString();
        } catch (DateTimeParseException e) {
            throw Fault.atPath("timestamp", Text.show(text) + " is no date", e);
        }
    }

    /** Servers write a quote or a backslash after a backslash, and other bytes as {@code \xHH}. */
    private static @Nullable String unescape(@Nullable String text) {
        if (text == null || text.indexOf('\\') < 0) {
            return text;
        }
        return ESCAPE.matcher(text).replaceAll(found -> {
            if (found.group(2) != null) {
                return Matcher.quoteReplacement(found.group(2));
            }
            byte[] bytes = HexFormat.of().parseHex(found.group(1).replace("\\x", ""));
            return Matcher.quoteReplacement(new String(bytes, UTF_8));
        });
    }
}
