package dev.millrace.internal.io.csv;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.millrace.data.Schema;
import dev.millrace.internal.io.files.RecordScanner;
import dev.millrace.internal.io.values.ColumnNames;
import dev.millrace.internal.io.values.Dialect;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * What the start of a table shows: how its cells are written, and what its columns are.
 *
 * @param position where the header starts; -1 if there is none
 * @param titles the rows above the header
 * @param score how many of the wanted columns it names
 */
record TableLayout(CellSyntax syntax, long position, int titles, List<String> names, long score)
        implements Serializable {
    static final int SAMPLE_BYTES = 1 << 20;

    private static final int MOST_TITLE_ROWS = 50;
    private static final int SAMPLE_ROWS = 1000;

    /** @param head the first {@link #SAMPLE_BYTES} of the table */
    static TableLayout of(byte[] head, Dialect dialect, Schema schema) {
        String given = dialect.get(Dialect.SEPARATOR);
        String usual = dialect.get(Dialect.FORMAT).equals("tsv") ? "\t" : ",;\t|";
        String separators = given.isEmpty() ? usual : given;
        String named = dialect.get(Dialect.QUOTING);
        CellSyntax.Quoting quoting = named.isEmpty()
                ? CellSyntax.Quoting.DOUBLE
                : CellSyntax.Quoting.valueOf(named.toUpperCase(Locale.ROOT));
        List<CellSyntax> candidates = separators
                .chars()
                .mapToObj(separator -> new CellSyntax((char) separator, quoting, false, named.isEmpty()))
                .toList();
        Dialect.Layout expected =
                dialect.layout().columns().isEmpty() ? new Dialect.Layout(schema.names(), null) : dialect.layout();
        TableLayout layout;
        if (dialect.get(Dialect.HEADER).equals("false")) {
            layout = byPosition(head, candidates, expected);
        } else if (schema.size() == 0) {
            layout = byShape(head, candidates);
        } else {
            layout = byHeader(head, candidates, Cells.columnsFor(schema, dialect));
        }
        layout = layout.withSpacing(head);
        return named.isEmpty() ? layout.withBestQuoting(head) : layout;
    }

    /** The cells of the first rows that are sound. */
    List<List<String>> sampleRows(byte[] head) {
        return rows(head, syntax).stream()
                .filter(record -> syntax.widthOf(record) > 0)
                .map(syntax::split)
                .toList();
    }

    private static TableLayout byHeader(byte[] head, List<CellSyntax> candidates, Set<String> wanted) {
        TableLayout best = new TableLayout(candidates.get(0), 0, 0, List.of(), -1);
        for (CellSyntax candidate : candidates) {
            int titles = 0;
            for (Map.Entry<Long, String> record :
                    sample(head, candidate, MOST_TITLE_ROWS).entrySet()) {
                CellSyntax syntax = candidate.withSpaces(
                        !record.getValue().startsWith(" ") && candidate.hasSpaceAfterEachSeparator(record.getValue()));
                List<String> names =
                        syntax.widthOf(record.getValue()) < 0 ? List.of() : syntax.split(record.getValue());
                if (names.stream().allMatch(String::isBlank)) {
                    continue;
                }
                long score = names.stream()
                        .map(ColumnNames::plain)
                        .distinct()
                        .filter(wanted::contains)
                        .count();
                if (score > best.score
                        || (score == best.score
                                && record.getKey() == best.position
                                && names.size() > best.names.size())) {
                    best = new TableLayout(syntax, record.getKey(), titles, names, score);
                }
                titles++;
            }
        }
        return best;
    }

    /** Without a schema, the header is the first row that is mostly filled, and as wide as most rows are. */
    private static TableLayout byShape(byte[] head, List<CellSyntax> candidates) {
        TableLayout best = byHeader(head, candidates, Set.of());
        long bestVotes = 0;
        for (CellSyntax candidate : candidates) {
            Map<Integer, Long> widths = sample(head, candidate, SAMPLE_ROWS).values().stream()
                    .collect(Collectors.groupingBy(
                            record -> candidate
                                    .withSpaces(candidate.hasSpaceAfterEachSeparator(record))
                                    .widthOf(record),
                            TreeMap::new,
                            Collectors.counting()));
            int width = widths.entrySet().stream()
                    .max(Map.Entry.comparingByValue())
                    .map(Map.Entry::getKey)
                    .orElse(0);
            int titles = 0;
            for (Map.Entry<Long, String> record :
                    sample(head, candidate, MOST_TITLE_ROWS).entrySet()) {
                CellSyntax syntax = candidate.withSpaces(candidate.hasSpaceAfterEachSeparator(record.getValue()));
                List<String> names = width > 1 && syntax.fits(record.getValue(), width)
                        ? syntax.split(record.getValue())
                        : List.of();
                if (2 * names.stream().filter(name -> !name.isBlank()).count() > width && !names.isEmpty()) {
                    // Decimal commas can give every row but the header one width.
                    long votes = widths.getOrDefault(width, 0L) - titles;
                    best = votes > bestVotes ? new TableLayout(syntax, record.getKey(), titles, names, 0) : best;
                    bestVotes = Math.max(votes, bestVotes);
                    break;
                }
                titles++;
            }
        }
        return best;
    }

    /** Takes the separator that gives most rows one width that will do. Columns past the expected ones are passed over. */
    private static TableLayout byPosition(byte[] head, List<CellSyntax> candidates, Dialect.Layout expected) {
        List<String> all = expected.columns();
        List<String> unlabelled =
                all.stream().filter(name -> !name.equals(expected.label())).toList();
        TableLayout best = new TableLayout(candidates.get(0), -1, 0, all, all.size());
        long bestVotes = 0;
        for (CellSyntax candidate : candidates) {
            Map<Integer, Long> widths = new TreeMap<>();
            CellSyntax unquoted = candidate.with(CellSyntax.Quoting.NONE);
            for (String line : sample(head, unquoted, SAMPLE_ROWS).values()) {
                int width = candidate
                        .withSpaces(candidate.hasSpaceAfterEachSeparator(line))
                        .widthOf(line);
                widths.merge(width < 0 ? unquoted.widthOf(line) : width, 1L, Long::sum);
            }
            for (Map.Entry<Integer, Long> rows : widths.entrySet()) {
                int width = rows.getKey();
                // Among equals, a tab is the least likely to be part of a text, and then the exact width wins.
                long votes = 4 * rows.getValue()
                        + (candidate.separator() == '\t' && width > 1 ? 2 : 0)
                        + (width <= all.size() ? 1 : 0);
                if (width >= unlabelled.size()
                        && (width > 1 || candidate.equals(candidates.get(0)))
                        && votes > bestVotes) {
                    bestVotes = width > 1 ? votes : 0;
                    List<String> names = new ArrayList<>(width < all.size() ? unlabelled : all);
                    IntStream.range(names.size(), width).forEach(i -> names.add("(column " + (i + 1) + ")"));
                    best = new TableLayout(candidate, -1, 0, names, Math.min(width, all.size()));
                }
            }
        }
        return best;
    }

    /** Rows may be typed with spaces under a header that has none. Nine in ten must be, so that no text loses its own. */
    private TableLayout withSpacing(byte[] head) {
        List<String> lines = rows(head, syntax.withSpaces(true));
        long typed = lines.stream().filter(syntax::hasSpaceAfterEachSeparator).count();
        boolean spaced = syntax.spaced() || (typed > 0 && 10 * typed >= 9L * lines.size());
        return new TableLayout(syntax.withSpaces(spaced), position, titles, names, score);
    }

    /** Stays with doubled quotes unless another style leaves fewer lines that do not fit. */
    private TableLayout withBestQuoting(byte[] head) {
        CellSyntax best = syntax;
        long misfits = misfits(head, syntax);
        if (misfits > 0 && misfits(head, syntax.with(CellSyntax.Quoting.BACKSLASH)) < misfits) {
            best = syntax.with(CellSyntax.Quoting.BACKSLASH);
            misfits = misfits(head, best);
        }
        // Without quoting, cells that really are quoted would keep their quotes, so those count against it.
        CellSyntax unquoted = syntax.with(CellSyntax.Quoting.NONE);
        if (misfits > 0
                && misfits(head, unquoted) == 0
                && syntax.separator() != ','
                && rows(head, unquoted).stream()
                                .filter(line -> syntax.fits(line, names.size())
                                        && !syntax.split(line).equals(unquoted.split(line)))
                                .count()
                        < misfits) {
            best = unquoted;
        }
        return new TableLayout(best, position, titles, names, score);
    }

    /** The records that are not one valid row. */
    private long misfits(byte[] head, CellSyntax tried) {
        NavigableMap<Long, String> records = sample(head, tried, SAMPLE_ROWS).tailMap(position, false);
        return records.values().stream()
                .filter(record -> !tried.fits(record, names.size()) || tried.hidesRows(record, names.size()))
                .count();
    }

    private List<String> rows(byte[] head, CellSyntax tried) {
        return List.copyOf(
                sample(head, tried, SAMPLE_ROWS).tailMap(position, false).values());
    }

    /** The first records that are not blank, by position. If the file ends within a quote, the rest is the last of them. */
    private static NavigableMap<Long, String> sample(byte[] head, CellSyntax syntax, int count) {
        NavigableMap<Long, String> found = new TreeMap<>();
        try (RecordScanner records = new RecordScanner(
                new ByteArrayInputStream(head), CsvFramer.of(syntax, 0), 0, Long.MAX_VALUE, SAMPLE_BYTES)) {
            while (found.size() < count && records.next()) {
                if (!records.text().isBlank() && records.position() + records.length() < SAMPLE_BYTES) {
                    found.put(records.position(), records.text());
                }
            }
        } catch (RecordScanner.Unfinished e) {
            if (head.length < SAMPLE_BYTES || e.position < SAMPLE_BYTES / 2) {
                found.put(e.position, new String(head, (int) e.position, head.length - (int) e.position, UTF_8));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return found;
    }
}
