package dev.millrace.internal.io.csv;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.base.Throwables;
import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecordHandler;
import dev.millrace.MillraceException;
import java.io.Serializable;
import java.util.List;

/**
 * How the cells of a table's record are written.
 *
 * @param spaced whether a space follows each separator, and is no part of the cell
 * @param lenient whether the quoting was only guessed, so that a record that does not fit it may be read in another way
 */
record CellSyntax(char separator, Quoting quoting, boolean spaced, boolean lenient) implements Serializable {
    /** How a quote is written within a quoted cell. */
    enum Quoting {
        /** Twice, as in RFC 4180. */
        DOUBLE,
        /** After a backslash, as Spark writes it. */
        BACKSLASH,
        /** No cell is quoted, and a quote is a character like any other. */
        NONE;
    }

    CellSyntax with(Quoting other) {
        return new CellSyntax(separator, other, spaced, lenient);
    }

    CellSyntax withSpaces(boolean afterSeparators) {
        return new CellSyntax(separator, quoting, afterSeparators, lenient);
    }

    /** A record that is to have {@code width} cells. Tab-separated files mostly have no quoting, so a stray quote there is text. */
    List<String> split(String record, int width) {
        try {
            return split(record);
        } catch (MillraceException e) {
            List<String> plain = with(Quoting.NONE).split(record);
            if (lenient
                    && separator == '\t'
                    && plain.size() == width
                    && record.lines().count() == 1) {
                return plain;
            }
            throw e;
        }
    }

    List<String> split(String record) {
        List<String> cells = quoting == Quoting.NONE || record.indexOf('"') < 0
                ? Splitter.on(separator).splitToList(record)
                : splitQuoted(record);
        return spaced ? cells.stream().map(String::stripLeading).toList() : cells;
    }

    /** Whether a space follows each separator outside quotes, unless a quote or the end does, and at least one. */
    boolean hasSpaceAfterEachSeparator(String record) {
        boolean quoted = false;
        boolean any = false;
        for (int i = 0; i + 1 < record.length(); i++) {
            quoted ^= record.charAt(i) == '"' && quoting != Quoting.NONE;
            if (!quoted && record.charAt(i) == separator) {
                char next = record.charAt(i + 1);
                if (next != ' ' && next != '"') {
                    return false;
                }
                any |= next == ' ';
            }
        }
        return any && separator != ' ';
    }

    /**
     * Whether a record of several lines is really several rows, which a stray quote has joined. A record that is valid as
     * it stands is doubted only among tabs, since texts with line breaks often have commas.
     */
    boolean hidesRows(String record, int width) {
        List<String> lines = record.lines().filter(line -> !line.isBlank()).toList();
        long rows = lines.stream()
                .filter(line -> fits(line, width) || with(Quoting.NONE).fits(line, width))
                .count();
        if (width < 2 || rows < 2) {
            return false;
        }
        return fits(record, width) ? lenient && separator == '\t' && rows == lines.size() : 2 * rows > lines.size();
    }

    boolean fits(String record, int width) {
        return widthOf(record) == width;
    }

    /** -1 if the record is not valid. */
    int widthOf(String record) {
        if (record.indexOf('"') < 0) {
            return 1 + CharMatcher.is(separator).countIn(record);
        }
        try {
            return split(record).size();
        } catch (MillraceException e) {
            return -1;
        }
    }

    private List<String> splitQuoted(String written) {
        String record = quoting == Quoting.BACKSLASH ? withDoubledQuotes(written) : written;
        CsvFramer framer = new CsvFramer(with(Quoting.DOUBLE), 0);
        byte[] bytes = record.getBytes(UTF_8);
        if (framer.findEnd(bytes, 0, bytes.length) == bytes.length && framer.unfinished() != null) {
            throw new MillraceException("not valid CSV: " + framer.unfinished());
        }
        try {
            return CsvReader.builder()
                    .fieldSeparator(separator)
                    .commentCharacter('\0')
                    .skipEmptyLines(false)
                    .trimWhitespacesAroundQuotes(spaced)
                    .maxBufferSize(record.length() + 1)
                    .build(
                            CsvRecordHandler.builder()
                                    .maxFields(1 << 18)
                                    .maxFieldSize(record.length())
                                    .maxRecordSize(record.length())
                                    .build(),
                            record)
                    .iterator()
                    .next()
                    .getFields();
        } catch (CsvParseException e) {
            throw new MillraceException(explain(e, record.lines().count()), e);
        }
    }

    private String explain(CsvParseException fault, long lines) {
        boolean doubled = quoting == Quoting.DOUBLE;
        String why = String.valueOf(Throwables.getRootCause(fault).getMessage());
        if (why.contains("closing quote")) {
            why = "text follows a closing quote; a quote within a quoted cell is written "
                    + (doubled ? "twice" : "after a backslash");
        }
        String span = lines > 1 ? " (the record spans " + lines + " lines)" : "";
        return "not valid CSV: " + why + span + ". If the table is written otherwise, give --quoting "
                + (doubled ? "backslash" : "double") + " or none";
    }

    /** Within quotes, Spark puts a backslash before a quote or a backslash, and leaves any other alone. */
    private String withDoubledQuotes(String record) {
        StringBuilder out = new StringBuilder(record.length());
        boolean inside = false;
        boolean mayOpen = true;
        for (int i = 0; i < record.length(); i++) {
            char c = record.charAt(i);
            char next = i + 1 < record.length() ? record.charAt(i + 1) : 0;
            if (inside && c == '\\' && (next == '"' || next == '\\')) {
                out.append(next == '"' ? "\"\"" : "\\");
                i++;
                continue;
            }
            out.append(c);
            if (c == '"' && (inside || mayOpen)) {
                inside = !inside;
            } else if (!inside) {
                mayOpen = c == separator || (mayOpen && spaced && c == ' ');
            }
        }
        return out.toString();
    }
}
