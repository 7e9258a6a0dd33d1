package dev.millrace.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Joiner;
import com.google.common.base.Strings;
import com.google.common.collect.Maps;
import dev.millrace.internal.base.Json;
import dev.millrace.internal.base.Progress;
import dev.millrace.internal.base.Reporter;
import dev.millrace.internal.commands.Evaluation;
import dev.millrace.internal.insight.Candidate;
import java.io.BufferedOutputStream;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.commons.io.output.ProxyOutputStream;
import org.jspecify.annotations.Nullable;

/** Results go to standard output; everything else goes to standard error. */
final class Console implements Reporter {

    /** The figures that are printed as they are, and not with six decimals. */
    private static final Set<String> EXACT = Set.of(Evaluation.THRESHOLD, Evaluation.FLAGGED_ROWS);

    final OutputStream out;
    final PrintWriter outWriter;
    final PrintWriter errWriter;
    final ProgressDisplay display;

    /** The columns are those of the terminal that standard error goes to; 0 if it goes to none. */
    Console(OutputStream out, OutputStream err, int columns) {
        this.out = new BufferedOutputStream(
                new ProxyOutputStream(out) {
                    @Override
                    protected void beforeWrite(int bytes) {
                        settle();
                    }
                },
                1 << 16);
        this.outWriter = new PrintWriter(this.out, true, UTF_8);
        this.errWriter = new PrintWriter(err, true, UTF_8);
        display = new ProgressDisplay(errWriter, columns, System::nanoTime);
    }

    private void settle() {
        display.settle();
    }

    void print(String line) {
        outWriter.println(line);
    }

    /** One line of JSON, or a name and a value on each line. */
    void print(Object fields, boolean json) {
        if (json) {
            print(Json.line(fields));
            return;
        }
        Map<String, Object> result = Json.members(fields).map();
        int width = result.keySet().stream().mapToInt(String::length).max().orElse(0);
        result.forEach((name, value) -> {
            if (name.equals("warnings")) {
                // They have been shown as they came.
                return;
            }
            if (name.equals("candidates")) {
                printRanking(Candidate.listOf((List<?>) value));
                return;
            }
            if (name.equals("holdout")) {
                print("\nOn the held-out rows:");
                print(
                        Maps.filterKeys(
                                Json.Members.of(value).map(),
                                key -> !Set.of("share", "seed", "from").contains(key)),
                        false);
                return;
            }
            if (name.equals("parts")) {
                printTable((List<?>) value);
                return;
            }
            String start = name;
            Object shown = EXACT.contains(name) && value instanceof Double exact
                    ? BigDecimal.valueOf(exact).stripTrailingZeros().toPlainString()
                    : value;
            for (Object item : value instanceof List<?> items ? items : List.of(shown)) {
                print(Strings.padEnd(start, width + 2, ' ') + show(item));
                start = "";
            }
        });
    }

    private void printTable(List<?> rows) {
        Function<Collection<?>, String> line = cells -> cells.stream()
                .map(cell -> Strings.padStart(show(cell), 16, ' '))
                .collect(Collectors.joining());
        print("\n" + line.apply(Json.Members.of(rows.get(0)).map().keySet()));
        rows.forEach(row -> print(line.apply(Json.Members.of(row).map().values())));
    }

    private void printRanking(List<Candidate> ranked) {
        print(String.format(
                Locale.ROOT, "\n%4s  %12s  params", "rank", ranked.get(0).metric()));
        int rank = 1;
        for (Candidate each : ranked) {
            print(String.format(Locale.ROOT, "%4d  %12.6f  %s", rank++, each.value(), each.describe(" ")));
        }
    }

    static String show(@Nullable Object value) {
        if (value instanceof Map<?, ?> parts) {
            return Joiner.on(' ').withKeyValueSeparator('=').join(Maps.transformValues(parts, Console::show));
        }
        return value instanceof Double number
                ? String.format(Locale.ROOT, "%.6f", number)
                : Objects.toString(value, "-");
    }

    @Override
    public void progress(Progress step) {
        display.show(step);
    }

    @Override
    public synchronized void note(String line) {
        display.settle();
        errWriter.println(line);
    }
}
