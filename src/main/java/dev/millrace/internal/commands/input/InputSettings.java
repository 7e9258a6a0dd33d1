package dev.millrace.internal.commands.input;

import static java.util.Objects.requireNonNull;

import dev.millrace.data.Schema;
import dev.millrace.internal.engine.plan.RowTest;
import dev.millrace.internal.io.BoundedInput;
import dev.millrace.internal.io.FileRows;
import dev.millrace.internal.io.kafka.Codecs;
import dev.millrace.internal.io.kafka.TopicRows;
import dev.millrace.internal.io.kafka.Topics;
import dev.millrace.internal.io.values.Dialect;
import dev.millrace.internal.io.values.Meanings;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Where a command's rows are, how they are written, and what is done with bad ones.
 *
 * @param topics with the codecs, null unless the location is a topic
 * @param side null for all rows
 * @param rejects null for a temporary file
 * @param maxRejected the share of the records that may be bad
 * @param unseen keeps only the rows that some models were not fitted on; null for all rows
 */
public record InputSettings(
        String location,
        @Nullable Topics topics,
        @Nullable Codecs codecs,
        Dialect dialect,
        @Nullable String rejects,
        double maxRejected,
        Holdout.@Nullable Side side,
        @Nullable RowTest unseen) {
    public static final double USUAL_MAX_REJECTED = 0.1;

    public InputSettings(
            String location,
            @Nullable Topics topics,
            @Nullable Codecs codecs,
            Dialect dialect,
            @Nullable String rejects,
            double maxRejected,
            Holdout.@Nullable Side side) {
        this(location, topics, codecs, dialect, rejects, maxRejected, side, null);
    }

    /** One side of a holdout alone. The rows that are held out have a rejects file of their own. */
    public InputSettings only(Holdout holdout, boolean heldOut) {
        return new InputSettings(
                location,
                topics,
                codecs,
                dialect,
                heldOut && rejects != null ? rejects + RejectsFile.OF_HOLDOUT : rejects,
                maxRejected,
                new Holdout.Side(holdout, heldOut),
                unseen);
    }

    /** Passes over the rows that a model may have been fitted on, which are those that fail the test. */
    public InputSettings onlyUnseen(RowTest test) {
        return new InputSettings(location, topics, codecs, dialect, rejects, maxRejected, side, test);
    }

    /** For a second look at the same rows, which leaves the rejects file as it is. */
    public InputSettings withoutRejectsFile() {
        return new InputSettings(location, topics, codecs, dialect, null, maxRejected, side, unseen);
    }

    /** All rows of other files, which are written in the same way. */
    public InputSettings ofFiles(String path) {
        return new InputSettings(path, null, null, dialect, null, maxRejected, null);
    }

    /** The columns are those of a table without a header, which may also lack the label. */
    public BoundedInput open(Schema schema, List<String> columns, @Nullable String label) {
        return topics != null
                ? new TopicRows(topics, requireNonNull(codecs), schema)
                : new FileRows(location, schema, dialect.expecting(columns, label), false);
    }

    /** For a table that has no header and no schema: its columns are c1, c2 and so on. */
    public InputSettings numberingColumns() {
        int count = dialect.get(Dialect.HEADER).equals("false")
                ? open(Schema.of(), List.of(), null).fields().size()
                : 0;
        return new InputSettings(
                location,
                topics,
                codecs,
                dialect.expecting(
                        IntStream.rangeClosed(1, count).mapToObj(i -> "c" + i).toList(), null),
                rejects,
                maxRejected,
                side,
                unseen);
    }

    /** With a model's defaults for what values mean. */
    public InputSettings remembering(@Nullable Meanings meanings) {
        return new InputSettings(
                location,
                topics,
                codecs == null ? null : codecs.remembering(meanings),
                dialect.remembering(meanings),
                rejects,
                maxRejected,
                side,
                unseen);
    }

    /** For a second look at the same rows, with only the remembered words for no value. It leaves the rejects file as it is. */
    public InputSettings withoutNamedNulls() {
        return new InputSettings(
                location,
                topics,
                codecs == null ? null : codecs.with(dialect.withoutNamedNulls()),
                dialect.withoutNamedNulls(),
                null,
                maxRejected,
                side,
                unseen);
    }

    /** With a width for LIBSVM vectors, unless one has been given. */
    public InputSettings withWidth(@Nullable Object width) {
        return width == null || dialect.options().containsKey(Dialect.NUM_FEATURES)
                ? this
                : new InputSettings(
                        location,
                        topics,
                        codecs,
                        dialect.with(Dialect.NUM_FEATURES, width.toString()),
                        rejects,
                        maxRejected,
                        side,
                        unseen);
    }
}
