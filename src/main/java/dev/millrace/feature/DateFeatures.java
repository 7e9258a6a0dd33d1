package dev.millrace.feature;

import com.google.common.collect.Lists;
import dev.millrace.data.Columns;
import dev.millrace.data.DataType;
import dev.millrace.data.Input;
import dev.millrace.data.Output;
import dev.millrace.data.RowFunction;
import dev.millrace.data.Vectors;
import dev.millrace.internal.engine.plan.VectorSlots;
import dev.millrace.param.HasInputCol;
import dev.millrace.param.HasOutputCol;
import dev.millrace.param.Param;
import dev.millrace.param.ParamType;
import dev.millrace.pipeline.NamesFeatures;
import dev.millrace.pipeline.Transformer;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.List;
import org.apache.flink.ml.linalg.Vector;

/**
 * Turns a timestamp into five numbers for trees: hour, weekday (1 is Monday), day of the month, month, and days since
 * 1970. A null gives five times NaN.
 *
 * <p>All five numbers go by the clock of {@code timeZone}, never by that of the machine.
 */
public final class DateFeatures extends Transformer<DateFeatures>
        implements HasInputCol<DateFeatures>, HasOutputCol<DateFeatures>, NamesFeatures {
    private static final List<String> NAMES = List.of("hour", "weekday", "day", "month", "date");

    public DateFeatures() {}

    public Param<String> timeZone() {
        return Param.of(this, "timeZone", ParamType.STRING, "the zone whose clock counts")
                .withDefault("UTC")
                .where(VisitTimeFeatures.ZONE);
    }

    public DateFeatures setTimeZone(String value) {
        return set(timeZone(), value);
    }

    public String getTimeZone() {
        return getOrDefault(timeZone());
    }

    @Override
    protected RowFunction bind(Columns columns) {
        Input<Instant> input = columns.input(getInputCol(), DataType.TIMESTAMP);
        Output<Vector> output = columns.output(
                getOutputCol(),
                DataType.VECTOR,
                VectorSlots.named(Lists.transform(NAMES, name -> input.name() + " " + name))
                        .toMetadata());
        ZoneId zone = ZoneId.of(getTimeZone());
        return row -> {
            Instant time = input.get(row);
            ZonedDateTime local = time == null ? null : time.atZone(zone);
            output.set(
                    row,
                    local == null
                            ? Vectors.plus(Vectors.zeros(NAMES.size()), Double.NaN)
                            : Vectors.dense(
                                    local.getHour(),
                                    local.getDayOfWeek().getValue(),
                                    local.getDayOfMonth(),
                                    local.getMonthValue(),
                                    (double) local.toLocalDate().toEpochDay()));
        };
    }

    @Override
    public Names featureNames(Sources sources) {
        return row -> index -> sources.input() + " " + NAMES.get(index);
    }
}
