package dev.millrace.internal.io.csv;

import dev.millrace.MillraceException;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.engine.plan.FieldSelection;
import dev.millrace.internal.io.files.FileHead;
import dev.millrace.internal.io.files.Framer;
import dev.millrace.internal.io.files.InputFile;
import dev.millrace.internal.io.files.TextFormat;
import dev.millrace.internal.io.values.Dialect;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.regex.Pattern;

/** Separated values, under a header or in a known order. */
public final class Csv extends TextFormat {
    private static final Pattern TOTAL = Pattern.compile("(?iu)\\s*((grand )?totals?|summe|gesamt|итого|всего):?\\s*");
    private static final String NO_HEADER =
            "A header seems to be missing; if the columns are in the schema's order, give --no-header.";

    private final TableLayout layout;
    private final boolean allColumns;
    private final boolean lacksHeader;

    private Csv(InputFile file, Dialect dialect, TableLayout layout, boolean allColumns, boolean lacksHeader) {
        super(file, dialect);
        this.layout = layout;
        this.allColumns = allColumns;
        this.lacksHeader = lacksHeader;
    }

    /**
     * Finds the layout, and what the first rows show of how numbers and dates are written.
     *
     * @param allColumns whether a header that lacks a column that is read is an error; otherwise that column is null
     */
    public static Csv of(InputFile file, FileHead start, Dialect dialect, Schema schema, boolean allColumns)
            throws IOException {
        byte[] head = start.read(TableLayout.SAMPLE_BYTES);
        TableLayout layout = TableLayout.of(head, dialect, schema);
        Dialect found = Cells.conventions(layout.names(), layout.sampleRows(head), schema, dialect);
        // A value may be a column's name by chance.
        boolean lacksHeader = layout.position() >= 0
                && !layout.names().isEmpty()
                && 2 * layout.score() < Math.min(schema.size(), layout.names().size());
        // Semicolons come with decimal commas, and those with points between thousands.
        return new Csv(
                file,
                layout.syntax().separator() == ';' ? found.doubtingPoints() : found,
                layout,
                allColumns,
                lacksHeader);
    }

    private static boolean isBlank(List<String> cells) {
        return cells.stream().allMatch(String::isBlank);
    }

    /** Whether it has any wanted column. */
    public boolean isRecognised() {
        return layout.score() > 0;
    }

    @Override
    public Framer framer() {
        return CsvFramer.of(layout.syntax(), layout.names().size());
    }

    @Override
    public Collection<String> fields() {
        return layout.names();
    }

    @Override
    public String advice() {
        return lacksHeader ? NO_HEADER : "";
    }

    @Override
    public List<String> notes() {
        List<String> notes = new ArrayList<>();
        if (layout.titles() > 0) {
            notes.add("passed over " + Text.count(layout.titles(), "row") + " above the header");
        }
        if (layout.syntax().lenient() && layout.syntax().quoting() != CellSyntax.Quoting.DOUBLE) {
            notes.add("is read with --quoting " + Text.word(layout.syntax().quoting())
                    + ", which fits its first rows best");
        }
        if (layout.position() < 0 && layout.score() < layout.names().size()) {
            notes.add("has " + Text.count(layout.names().size(), "column") + ", of which only the first "
                    + layout.score() + " have a name");
        }
        return notes;
    }

    @Override
    public Parser parser(Schema schema, FieldSelection reads) {
        CellSyntax syntax = layout.syntax();
        if (layout.names().isEmpty()) {
            return record -> {
                if (isBlank(syntax.split(record.text()))) {
                    return null;
                }
                throw new MillraceException("there is no header above it");
            };
        }
        Cells cells = cells(schema, reads);
        Parser lenient = lenientParser(cells);
        QuickCells quick = cells.quick(syntax);
        return record -> {
            // The last record may be a row of totals.
            Row row = quick == null || record.position() <= layout.position() || record.isLast()
                    ? null
                    : quick.read(record.buffer(), record.from(), record.from() + record.length());
            return row != null ? row : lenient.parse(record);
        };
    }

    /** Reads a table that has columns without {@link QuickCells}, which must give the same row for each record that it takes. */
    public Parser lenientParser(Schema schema, FieldSelection reads) {
        return lenientParser(cells(schema, reads));
    }

    private Parser lenientParser(Cells cells) {
        return record -> {
            if (record.position() <= layout.position()) {
                return null;
            }
            List<String> values =
                    layout.syntax().split(record.utf8(), layout.names().size());
            // Files that were joined repeat their header.
            if (isBlank(values) || (values.size() > 1 && values.equals(layout.names()))) {
                return null;
            }
            if (record.isLast() && isTotals(values)) {
                throw new MillraceException("it looks like a row of totals");
            }
            return cells.row(values);
        };
    }

    private Cells cells(Schema schema, FieldSelection reads) {
        try {
            return new Cells(layout.names(), schema, reads, dialect, allColumns);
        } catch (MillraceException e) {
            try {
                throw new MillraceException(
                        where(Math.max(0, layout.position())) + ": " + e.getMessage()
                                + (lacksHeader ? ". " + NO_HEADER : ""),
                        e);
            } catch (IOException unreadable) {
                throw InputFile.unreadable(file.name(), unreadable);
            }
        }
    }

    private static boolean isTotals(List<String> cells) {
        return TOTAL.matcher(cells.get(0)).matches()
                && (cells.size() > 2 || cells.stream().anyMatch(String::isBlank))
                && cells.stream().skip(1).allMatch(cell -> cell.matches("[\\d\\s.,+-]*"));
    }
}
