package dev.millrace.internal.commands.input;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.hash.Hashing;
import dev.millrace.MillraceException;
import dev.millrace.data.DataType;
import dev.millrace.data.Input;
import dev.millrace.data.Output;
import dev.millrace.data.RowBuffer;
import dev.millrace.internal.algorithms.statistics.Cuts;
import dev.millrace.internal.base.Draws;
import dev.millrace.internal.base.Json;
import dev.millrace.internal.engine.operators.ParsedRecord;
import dev.millrace.internal.engine.operators.RecordPosition;
import dev.millrace.internal.engine.plan.Plan;
import dev.millrace.internal.engine.plan.RowTest;
import dev.millrace.internal.engine.plan.SplitBy;
import dev.millrace.internal.engine.plan.Step;
import dev.millrace.internal.records.JobSchemas;
import dev.millrace.internal.storage.store.Provenance;
import dev.millrace.pipeline.Dataset;
import dev.millrace.pipeline.Splitting;
import java.io.Serializable;
import java.util.List;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Which rows training keeps back. A version's provenance holds these components by name.
 *
 * <p>Drawn by a seed, a row goes by its key, so that it stays on its side as the input grows. Without a key it goes by its
 * number in the input, and a message by its partition and offset.
 *
 * @param by the field whose latest values are held out; null to draw by the seed
 * @param from the first such value, as a number or in epoch milliseconds; null until the input has been read for it
 * @param numbered true if rows go by their number. Release 0.2 went by their first byte, and its versions have null here
 * @param groupsByKey true if groups of events go by their key. Release 0.2 went by all their values, and its versions have null here
 */
public record Holdout(
        double share,
        @Nullable Long seed,
        @Nullable String by,
        @Nullable Double from,
        @Nullable Boolean numbered,
        @Nullable Boolean groupsByKey)
        implements Serializable {
    /** The names under which the other side's rows are left out. */
    static final String HELD_OUT = "holdout";

    static final String TRAINED_ON = "training";

    /** As a job asks for it. */
    public Holdout(
            double share, @Nullable Long seed, @Nullable String by, @Nullable Double from, @Nullable Boolean numbered) {
        this(share, seed, by, from, numbered, null);
    }

    /** The rows that one job reads. */
    public record Side(Holdout holdout, boolean heldOut) implements Serializable {
        String others() {
            return heldOut ? TRAINED_ON : HELD_OUT;
        }

        /** Null if rows go by their place. */
        @Nullable
        Step step(JobSchemas schemas) {
            RowTest isHeldOut = holdout.test(schemas.key(), schemas.grouping() != null);
            if (isHeldOut == null) {
                return null;
            }
            return (heldOut ? isHeldOut : isHeldOut.negate()).keeping(others());
        }

        /** The place is null unless rows go by that. Training has reported the records that cannot be read. */
        boolean takes(ParsedRecord record, @Nullable RecordPosition place) {
            return record.row() == null
                    ? !heldOut
                    : place == null || holdout.draws(Draws.mix(place.position(), place.split())) == heldOut;
        }
    }

    /** Null if the version was trained on all rows. */
    public static @Nullable Holdout of(Provenance provenance) {
        Object recorded = provenance.training().get("holdout");
        return recorded == null ? null : Json.convert(recorded, Holdout.class);
    }

    /** The same for a job that groups events. */
    public Holdout ofGroups() {
        return by != null ? this : new Holdout(share, seed, null, null, numbered, true);
    }

    /** Whether all rows of one key are on one side, in a job with a key. */
    public boolean keepsKeysTogether(boolean grouped) {
        return by == null && (!grouped || Objects.requireNonNullElse(groupsByKey, false));
    }

    /** Whether a row is held out; null if rows go by their place. */
    public @Nullable RowTest test(@Nullable String key, boolean grouped) {
        if (by != null) {
            return binder -> {
                ToDoubleFunction<RowBuffer> time = SplitBy.timeIn(binder, requireNonNull(by));
                double first = requireNonNull(from);
                return row -> time.applyAsDouble(row) >= first;
            };
        } else if (key == null) {
            return null;
        }
        return binder -> {
            Input<Object> own = binder.input(key);
            ToLongFunction<RowBuffer> hash =
                    keepsKeysTogether(grouped) ? row -> hashOf(own.get(row)) : binder.rowKey(0);
            return row -> draws(hash.applyAsLong(row));
        };
    }

    private static long hashOf(@Nullable Object key) {
        byte[] bytes = key instanceof byte[] raw ? raw : String.valueOf(key).getBytes(UTF_8);
        return Hashing.murmur3_128().hashBytes(bytes).asLong();
    }

    /** Gives each row's time alone. */
    public Plan times(Plan rows) {
        return rows.then(Step.of("--holdout-by", binder -> {
                    ToDoubleFunction<RowBuffer> time = SplitBy.timeIn(binder, requireNonNull(by));
                    Output<Double> output = binder.output(Splitting.POSITION, DataType.DOUBLE);
                    return row -> output.set(row, time.applyAsDouble(row));
                }))
                .select(List.of(Splitting.POSITION));
    }

    /** From the results of {@link #times}. Rows of one time stay together, so the share is not exact. */
    public Holdout splitting(Dataset times) {
        Cuts cuts = Cuts.of(times, 1 - share);
        if (cuts == null) {
            throw new MillraceException(
                    "--holdout-by: \"" + by + "\" has no two different values, so no rows are the latest");
        }
        return new Holdout(share, null, by, cuts.starts()[0], null);
    }

    boolean goesByNumber() {
        return Objects.requireNonNullElse(numbered, false);
    }

    private boolean draws(long hash) {
        return Draws.uniform(hash, requireNonNull(seed)) < share;
    }
}
