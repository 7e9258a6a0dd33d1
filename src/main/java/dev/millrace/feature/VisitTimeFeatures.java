package dev.millrace.feature;

import dev.millrace.data.Columns;
import dev.millrace.data.DataType;
import dev.millrace.data.Input;
import dev.millrace.data.Output;
import dev.millrace.data.RowFunction;
import dev.millrace.internal.engine.plan.VectorSlots;
import dev.millrace.param.Constraint;
import dev.millrace.param.HasInputCol;
import dev.millrace.param.HasOutputCol;
import dev.millrace.param.Param;
import dev.millrace.param.ParamType;
import dev.millrace.pipeline.Transformer;
import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.ml.linalg.DenseVector;
import org.apache.flink.ml.linalg.Vector;

/**
 * Turns an array of timestamps, or of epoch milliseconds, into 33 features: the counts for monday to sunday, the counts
 * for hour_0 to hour_23, and the shares working and evening, which go by the hour on any day. Nulls are left out, and a
 * lone timestamp is one visit.
 *
 * <p>Days and hours go by the clock of {@code timeZone}, never by that of the machine.
 */
public final class VisitTimeFeatures extends Transformer<VisitTimeFeatures>
        implements HasInputCol<VisitTimeFeatures>, HasOutputCol<VisitTimeFeatures> {
    static final Constraint<String> ZONE =
            Constraint.of("a zone such as Europe/Paris or +03:00", VisitTimeFeatures::isZone);

    private static final int DAYS = 7;
    private static final int HOURS = 24;
    private static final List<String> NAMES = Stream.of(
                    Arrays.stream(DayOfWeek.values()).map(day -> day.name().toLowerCase(Locale.ROOT)),
                    IntStream.range(0, HOURS).mapToObj(hour -> "hour_" + hour),
                    Stream.of("working", "evening"))
            .flatMap(names -> names)
            .toList();

    public VisitTimeFeatures() {}

    public Param<String> timeZone() {
        return Param.of(this, "timeZone", ParamType.STRING, "the zone whose clock counts")
                .withDefault("UTC")
                .where(ZONE);
    }

    public VisitTimeFeatures setTimeZone(String value) {
        return set(timeZone(), value);
    }

    public String getTimeZone() {
        return getOrDefault(timeZone());
    }

    public Param<Integer> workStart() {
        return Param.of(this, "workStart", ParamType.INT, "the first working hour")
                .withDefault(9)
                .where(Constraint.between(0, HOURS));
    }

    public VisitTimeFeatures setWorkStart(int value) {
        return set(workStart(), value);
    }

    public int getWorkStart() {
        return getOrDefault(workStart());
    }

    public Param<Integer> workEnd() {
        return Param.of(
                        this,
                        "workEnd",
                        ParamType.INT,
                        "the first hour after work; if it is below workStart, work runs past midnight")
                .withDefault(18)
                .where(Constraint.between(0, HOURS));
    }

    public VisitTimeFeatures setWorkEnd(int value) {
        return set(workEnd(), value);
    }

    public int getWorkEnd() {
        return getOrDefault(workEnd());
    }

    public Param<Integer> eveningStart() {
        return Param.of(this, "eveningStart", ParamType.INT, "the first evening hour")
                .withDefault(18)
                .where(Constraint.between(0, HOURS));
    }

    public VisitTimeFeatures setEveningStart(int value) {
        return set(eveningStart(), value);
    }

    public int getEveningStart() {
        return getOrDefault(eveningStart());
    }

    public Param<Integer> eveningEnd() {
        return Param.of(
                        this,
                        "eveningEnd",
                        ParamType.INT,
                        "the first hour after the evening; if it is below eveningStart, the evening runs past midnight")
                .withDefault(24)
                .where(Constraint.between(0, HOURS));
    }

    public VisitTimeFeatures setEveningEnd(int value) {
        return set(eveningEnd(), value);
    }

    public int getEveningEnd() {
        return getOrDefault(eveningEnd());
    }

    @Override
    protected RowFunction bind(Columns columns) {
        Input<Object> input = columns.input(getInputCol());
        if (!input.type().equals(DataType.TIMESTAMP)
                && !input.type().equals(DataType.arrayOf(DataType.TIMESTAMP))
                && !input.type().equals(DataType.arrayOf(DataType.LONG))) {
            throw input.wrongType("array<timestamp> or array<long>");
        }
        Output<Vector> output = columns.output(
                getOutputCol(), DataType.VECTOR, VectorSlots.named(NAMES).toMetadata());
        ZoneId zone = ZoneId.of(getTimeZone());
        IntPredicate working = within(getWorkStart(), getWorkEnd());
        IntPredicate evening = within(getEveningStart(), getEveningEnd());
        return row -> {
            double[] features = new double[NAMES.size()];
            int visits = 0;
            for (Object time :
                    input.get(row) instanceof List<?> times ? times : Collections.singletonList(input.get(row))) {
                if (time != null) {
                    ZonedDateTime local =
                            (time instanceof Long millis ? Instant.ofEpochMilli(millis) : (Instant) time).atZone(zone);
                    features[local.getDayOfWeek().getValue() - 1]++;
                    features[DAYS + local.getHour()]++;
                    features[DAYS + HOURS] += working.test(local.getHour()) ? 1 : 0;
                    features[DAYS + HOURS + 1] += evening.test(local.getHour()) ? 1 : 0;
                    visits++;
                }
            }
            features[DAYS + HOURS] /= Math.max(1, visits);
            features[DAYS + HOURS + 1] /= Math.max(1, visits);
            output.set(row, new DenseVector(features));
        };
    }

    private static IntPredicate within(int start, int end) {
        return hour -> start <= end ? hour >= start && hour < end : hour >= start || hour < end;
    }

    private static boolean isZone(String name) {
        try {
            return !ZoneId.of(name).getId().isEmpty();
        } catch (DateTimeException e) {
            return false;
        }
    }
}
