package dev.millrace.internal.io.values;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Splitter;
import com.google.common.base.Strings;
import com.google.common.primitives.Ints;
import dev.millrace.MillraceException;
import dev.millrace.internal.base.Limits;
import dev.millrace.internal.base.Text;
import java.io.Serializable;
import java.nio.charset.Charset;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What the user has said about an input. An option that is not given is found from the file, or from each value.
 *
 * @param namedNulls the texts that stand for no value; null if the user has not said
 * @param fromColumns for a field that a table has no column for, how to make it from those that it has
 * @param remembered what a model's training has meant, for whatever the user has not said
 */
public record Dialect(
        Map<String, String> options,
        @Nullable Set<String> namedNulls,
        Map<String, String> fromColumns,
        Limits limits,
        Layout layout,
        @Nullable Meanings remembered)
        implements Serializable {
    /**
     * The columns of a table that has no header.
     *
     * @param columns in order; if there are none, the fields of the schema that is read
     * @param label the one column that such a table may lack
     */
    public record Layout(List<String> columns, @Nullable String label) implements Serializable {
        public static final Layout OF_SCHEMA = new Layout(List.of(), null);
    }

    public static final String FORMAT = "format";
    public static final String ENCODING = "encoding";
    public static final String SEPARATOR = "separator";
    public static final String HEADER = "header";
    public static final String QUOTING = "quoting";
    public static final String DECIMAL = "decimal";
    public static final String DATE_ORDER = "date-order";
    public static final String EPOCH = "epoch";
    public static final String UNITS = "units";
    public static final String NUM_FEATURES = "num-features";
    public static final String NULL_VALUES = "null-values";
    /** A value of {@link #DECIMAL} that no user can give: a number that either mark explains is rejected. */
    static final String EITHER_MARK = "either";

    public static final List<String> OPTIONS =
            List.of(FORMAT, ENCODING, SEPARATOR, HEADER, QUOTING, DECIMAL, DATE_ORDER, EPOCH, UNITS, NUM_FEATURES);

    public static final Dialect UNKNOWN = new Dialect(Map.of(), null, Map.of(), Limits.DEFAULT, Layout.OF_SCHEMA);

    /** For what Millrace itself has written. */
    public static final Dialect OWN = new Dialect(
            Map.of(EPOCH, "millis"),
            Set.of(),
            Map.of(),
            new Limits(Integer.MAX_VALUE, Integer.MAX_VALUE, 1000, Integer.MAX_VALUE, 0),
            Layout.OF_SCHEMA);

    private static final Map<String, List<String>> CHOICES = Map.of(
            FORMAT,
            List.of("json", "csv", "tsv", "libsvm", "avro", "parquet", "access-log", "squid-log"),
            HEADER,
            List.of("true", "false"),
            QUOTING,
            List.of("double", "backslash", "none"),
            DECIMAL,
            List.of("point", "comma"),
            DATE_ORDER,
            List.of("dmy", "mdy"),
            UNITS,
            List.of("reject", "ignore"),
            EPOCH,
            List.of("millis", "seconds", "micros", "spreadsheet"));

    /** The options that say what a value means, and so also apply where there is no file. */
    public static final List<String> VALUE_OPTIONS = List.of(DECIMAL, DATE_ORDER, EPOCH, UNITS, NULL_VALUES);

    public Dialect(
            Map<String, String> options,
            @Nullable Set<String> namedNulls,
            Map<String, String> fromColumns,
            Limits limits,
            Layout layout) {
        this(options, namedNulls, fromColumns, limits, layout, null);
    }

    /** With a model's defaults. One from a release that did not remember any has null. */
    public Dialect remembering(@Nullable Meanings meanings) {
        return new Dialect(options, namedNulls, fromColumns, limits, layout, meanings);
    }

    public Dialect withoutNamedNulls() {
        return new Dialect(options, null, fromColumns, limits, layout, remembered);
    }

    /** The same as {@link #with}, for one of {@link #VALUE_OPTIONS} alone. */
    public Dialect withValueOption(String option, String value) {
        if (!VALUE_OPTIONS.contains(option)) {
            throw new MillraceException("unknown option \"" + option + "\". " + Text.suggest(option, VALUE_OPTIONS));
        }
        return with(option, value);
    }

    /** Checks the name and the value. The words for no value have commas between them. */
    public Dialect with(String option, String value) {
        if (option.equals(NULL_VALUES)) {
            Set<String> words =
                    Set.copyOf(Splitter.on(',').trimResults().omitEmptyStrings().splitToList(value));
            return new Dialect(options, words, fromColumns, limits, layout, remembered);
        } else if (!OPTIONS.contains(option)) {
            throw new MillraceException("unknown option \"" + option + "\". " + Text.suggest(option, OPTIONS));
        }
        Map<String, String> more = new HashMap<>(options);
        more.put(option, canonical(option, value));
        return new Dialect(more, namedNulls, fromColumns, limits, layout, remembered);
    }

    /** With the columns of a table that has no header, unless they have been named already. */
    public Dialect expecting(List<String> columns, @Nullable String label) {
        Layout named = new Layout(layout.columns().isEmpty() ? columns : layout.columns(), label);
        return new Dialect(options, namedNulls, fromColumns, limits, named, remembered);
    }

    /** Unless the decimal mark is known, 1.234 then has two meanings, as 1,234 always has. */
    public Dialect doubtingPoints() {
        Map<String, String> more = new HashMap<>(options);
        more.putIfAbsent(DECIMAL, EITHER_MARK);
        return new Dialect(more, namedNulls, fromColumns, limits, layout, remembered);
    }

    /** Empty if it was neither given nor remembered. */
    public String get(String option) {
        String given = options.get(option);
        return given != null || remembered == null
                ? Strings.nullToEmpty(given)
                : Strings.nullToEmpty(remembered.get(option));
    }

    public boolean isGiven(String option) {
        return options.containsKey(option);
    }

    /** The array into which a model's training grouped its events; null if it did not. */
    public @Nullable String groupedEvents() {
        return remembered == null ? null : remembered.events();
    }

    public Epoch epoch() {
        return new Epoch(get(EPOCH), !isGiven(EPOCH));
    }

    /** The texts that stand for no value: those that were named, or else the remembered ones. */
    public Set<String> nullValues() {
        List<String> words = remembered == null ? null : remembered.nullValues();
        if (namedNulls != null) {
            return namedNulls;
        }
        return words == null ? Set.of() : Set.copyOf(words);
    }

    /** Tells a user how to settle what a file leaves open. */
    public static String advice(String option) {
        return "; give --" + option + " " + String.join(" or ", CHOICES.getOrDefault(option, List.of("NAME")));
    }

    private static String canonical(String option, String value) {
        switch (option) {
            case ENCODING -> {
                try {
                    return Charset.forName(value.strip()).name();
                } catch (IllegalArgumentException e) {
                    throw new MillraceException(
                            "unknown encoding " + Text.show(value) + "; use a name such as utf-8 or windows-1251", e);
                }
            }
            case SEPARATOR -> {
                String one = value.equalsIgnoreCase("tab") || value.equals("\\t") ? "\t" : value;
                if (!one.matches("[\\x01-\\x7e&&[^\"\\r\\n]]")) {
                    throw new MillraceException(
                            "a separator is one ASCII character, or the word tab, but was " + Text.show(value));
                }
                return one;
            }
            case NUM_FEATURES -> {
                Integer width = Ints.tryParse(value.strip());
                if (width == null || width < 1) {
                    throw new MillraceException("LIBSVM input needs at least 1 feature, but has " + value);
                }
                return width.toString();
            }
            default -> {
                List<String> choices = requireNonNull(CHOICES.get(option));
                String word = value.strip().toLowerCase(Locale.ROOT);
                if (!choices.contains(word)) {
                    throw new MillraceException(
                            "unknown " + option + " \"" + value + "\". " + Text.suggest(value, choices));
                }
                return word;
            }
        }
    }
}
