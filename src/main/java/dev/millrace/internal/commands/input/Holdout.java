package dev.millrace.internal.commands.input;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.hash.Hashing;
import dev.millrace.MillraceException;
import dev.millrace.data.Columns;
import dev.millrace.data.DataType;
import dev.millrace.data.Input;
import dev.millrace.data.Output;
import dev.millrace.data.RowBuffer;
import dev.millrace.internal.algorithms.statistics.Quantiles;
import dev.millrace.internal.algorithms.statistics.Ranges;
import dev.millrace.internal.algorithms.statistics.RowNumbers;
import dev.millrace.internal.base.Draws;
import dev.millrace.internal.base.Json;
import dev.millrace.internal.engine.operators.ParsedRecord;
import dev.millrace.internal.engine.operators.RecordPosition;
import dev.millrace.internal.engine.plan.Plan;
import dev.millrace.internal.engine.plan.Step;
import dev.millrace.internal.records.JobSchemas;
import dev.millrace.internal.storage.store.Provenance;
import dev.millrace.pipeline.Dataset;
import java.io.Serializable;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Which rows training keeps back. A version's provenance holds these components by name.
 *
 * <p>Drawn by a seed, a row goes by its key, so that it stays on its side as the input grows. Without a key it goes by its
 * number in the input, a message by its partition and offset, and a group of events by all its values.
 *
 * @param by the field whose latest values are held out; null to draw by the seed
 * @param from the first such value, as a number or in epoch milliseconds; null until the input has been read for it
 * @param numbered true if rows go by their number. Release 0.2 went by their first byte, and its versions have null here
 */
public record Holdout(
        double share,
        @Nullable Long seed,
        @Nullable String by,
        @Nullable Double from,
        @Nullable Boolean numbered) implements Serializable {
    /** The names under which the other side's rows are left out. */
    static final String HELD_OUT = "holdout";

    static final String TRAINED_ON = "training";

    private static final String TIME = "\0time";

    /** The rows that one job reads. */
    public record Side(Holdout holdout, boolean heldOut) implements Serializable {
        String others() {
            return heldOut ? TRAINED_ON : HELD_OUT;
        }

        /** Null if rows go by their place. */
        @Nullable
        Step step(JobSchemas schemas) {
            String key = schemas.key();
            boolean grouped = schemas.grouping() != null;
            if (holdout.by != null) {
                return Step.keeping(others(), binder -> {
                    ToDoubleFunction<RowBuffer> time = holdout.timeIn(binder);
                    double from = requireNonNull(holdout.from);
                    return row -> (time.applyAsDouble(row) >= from) == heldOut;
                });
            }
            return key == null
                    ? null
                    : Step.keeping(others(), binder -> {
                        Input<Object> own = binder.input(key);
                        ToLongFunction<RowBuffer> hash = grouped
                                ? binder.rowKey(0)
                                : row -> Hashing.murmur3_128()
                                        .hashString(String.valueOf(own.get(row)), UTF_8)
                                        .asLong();
                        return row -> holdout.draws(hash.applyAsLong(row)) == heldOut;
                    });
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

    /** Whether another holds out the same rows of the same input, or more. */
    public boolean isWithin(@Nullable Holdout other) {
        return other != null
                && Objects.equals(seed, other.seed)
                && Objects.equals(by, other.by)
                && goesByNumber() == other.goesByNumber()
                && (by == null ? share <= other.share : requireNonNull(from) >= requireNonNull(other.from));
    }

    /** Gives each row's time alone. */
    public Plan times(Plan rows) {
        return rows.then(Step.of("--holdout-by", binder -> {
                    ToDoubleFunction<RowBuffer> time = timeIn(binder);
                    Output<Double> output = binder.output(TIME, DataType.DOUBLE);
                    return row -> output.set(row, time.applyAsDouble(row));
                }))
                .select(List.of(TIME));
    }

    /** From the results of {@link #times}. Rows of one time stay together, so the share is not exact. */
    public Holdout splitting(Dataset times) {
        RowNumbers numbers = RowNumbers.inColumns(List.of(TIME), Double.NaN);
        Ranges ranges = Ranges.of(times, numbers, "--holdout-by", String.valueOf(by));
        if (ranges.count(0) == 0 || ranges.min(0) == ranges.max(0)) {
            throw new MillraceException(
                    "--holdout-by: \"" + by + "\" has no two different values, so no rows are the latest");
        }
        double last = Quantiles.of(times, numbers, ranges, column -> new double[] {1 - share})[0][0];
        return new Holdout(share, null, by, last < ranges.max(0) ? Math.nextUp(last) : last, null);
    }

    boolean goesByNumber() {
        return Objects.requireNonNullElse(numbered, false);
    }

    private boolean draws(long hash) {
        return Draws.uniform(hash, requireNonNull(seed)) < share;
    }

    /** NaN for a row with none. Of several, as in a session's visits, the earliest counts. */
    private ToDoubleFunction<RowBuffer> timeIn(Columns columns) {
        Input<Object> input = columns.input(requireNonNull(by));
        DataType<?> type =
                input.type().kind() == DataType.Kind.ARRAY ? input.type().elementType() : input.type();
        if (!type.isNumeric() && !type.equals(DataType.TIMESTAMP)) {
            throw input.wrongType("a timestamp or a number");
        }
        return row -> earliest(input.get(row));
    }

    private static double earliest(@Nullable Object value) {
        return value instanceof Instant time
                ? time.toEpochMilli()
                : value instanceof Number number
                        ? number.doubleValue()
                        : value instanceof List<?> times
                                ? times.stream()
                                        .mapToDouble(Holdout::earliest)
                                        .filter(time -> !Double.isNaN(time))
                                        .min()
                                        .orElse(Double.NaN)
                                : Double.NaN;
    }
}
