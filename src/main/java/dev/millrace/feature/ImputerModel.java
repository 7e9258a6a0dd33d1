package dev.millrace.feature;

import dev.millrace.MillraceException;
import dev.millrace.data.Columns;
import dev.millrace.data.DataType;
import dev.millrace.data.Input;
import dev.millrace.data.Output;
import dev.millrace.data.RowFunction;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.interop.sparkfiles.SparkStage;
import dev.millrace.pipeline.Model;
import dev.millrace.pipeline.NamesFeatures;
import java.io.IOException;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Replaces missing values by their column's stand-in. The output has the input's type, so a whole number's mean is cut off. */
public final class ImputerModel extends Model<ImputerModel> implements ImputerParams<ImputerModel>, NamesFeatures {
    record Data(Map<String, Double> surrogates) {}

    private final Data data;

    ImputerModel(Data data) {
        super(data);
        this.data = data;
    }

    static ImputerModel fromSpark(SparkStage saved) throws IOException {
        Map<String, Double> surrogates = new LinkedHashMap<>();
        saved.data()
                .row()
                .properties()
                .forEach(column ->
                        surrogates.put(column.getKey(), column.getValue().asDouble()));
        return new ImputerModel(new Data(surrogates));
    }

    /** Returns the value that replaces missing values in each input column, by the column's name. */
    public Map<String, Double> surrogates() {
        return Collections.unmodifiableMap(data.surrogates());
    }

    @Override
    protected RowFunction bind(Columns columns) {
        List<Inputs.Pair> pairs = Inputs.pairs(this);
        return Inputs.eachPair(columns, pairs, i -> bind(columns, pairs.get(i)));
    }

    @SuppressWarnings("unchecked") // The input is numeric.
    private RowFunction bind(Columns columns, Inputs.Pair pair) {
        Input<Number> input = columns.numericInput(pair.input());
        Double learned = surrogates().get(pair.input());
        if (learned == null) {
            throw new MillraceException("it was not fitted on column \"" + pair.input() + "\". "
                    + Text.suggest(pair.input(), surrogates().keySet()));
        }
        Number surrogate = switch (input.type().kind()) {
            case INT -> Integer.valueOf(learned.intValue());
            case LONG -> Long.valueOf(learned.longValue());
            case FLOAT -> Float.valueOf(learned.floatValue());
            default -> learned;
        };
        Output<Number> output = columns.output(pair.output(), (DataType<Number>) input.type());
        double missing = getMissingValue();
        return row -> {
            Number value = input.get(row);
            boolean isMissing = value == null
                    || (Double.isNaN(missing) ? Double.isNaN(value.doubleValue()) : value.doubleValue() == missing);
            output.set(row, isMissing ? surrogate : value);
        };
    }
}
