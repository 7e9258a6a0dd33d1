package dev.millrace.feature;

import com.google.common.primitives.Doubles;
import dev.millrace.data.Columns;
import dev.millrace.data.DataType;
import dev.millrace.data.Input;
import dev.millrace.data.Metadata;
import dev.millrace.data.Output;
import dev.millrace.data.RowFunction;
import dev.millrace.data.Vectors;
import dev.millrace.internal.engine.plan.Categories;
import dev.millrace.param.HasInputCol;
import dev.millrace.param.HasInputCols;
import dev.millrace.param.HasOutputCol;
import dev.millrace.param.HasOutputCols;
import dev.millrace.param.Param;
import dev.millrace.param.ParamType;
import dev.millrace.pipeline.NamesFeatures;
import dev.millrace.pipeline.Transformer;
import java.util.Collections;
import java.util.List;
import org.apache.flink.ml.linalg.Vector;

/** Gives 1 for a number, or for each element of a vector, that is above a threshold, and else 0. As in Spark, a null number and NaN give 0. */
public final class Binarizer extends Transformer<Binarizer>
        implements HasInputCol<Binarizer>,
                HasOutputCol<Binarizer>,
                HasInputCols<Binarizer>,
                HasOutputCols<Binarizer>,
                NamesFeatures {
    public Binarizer() {}

    public Param<Double> threshold() {
        return Param.of(this, "threshold", ParamType.DOUBLE, "the threshold").withDefault(0.0);
    }

    public Binarizer setThreshold(double value) {
        return set(threshold(), value);
    }

    public double getThreshold() {
        return getOrDefault(threshold());
    }

    public Param<List<Double>> thresholds() {
        return Param.of(
                this,
                "thresholds",
                ParamType.listOf(ParamType.DOUBLE),
                "one for each of inputCols, in place of threshold");
    }

    public Binarizer setThresholds(double... values) {
        return set(thresholds(), Doubles.asList(values));
    }

    public double[] getThresholds() {
        return Doubles.toArray(getOrDefault(thresholds()));
    }

    @Override
    protected RowFunction bind(Columns columns) {
        List<Inputs.Pair> pairs = Inputs.pairs(this);
        List<Double> limits = get(thresholds()).orElse(Collections.nCopies(pairs.size(), getThreshold()));
        Inputs.requireOneEach("thresholds", limits.size(), pairs);
        return Inputs.eachPair(columns, pairs, i -> bind(columns, pairs.get(i), limits.get(i)));
    }

    private static RowFunction bind(Columns columns, Inputs.Pair pair, double limit) {
        Input<Object> input = columns.input(pair.input());
        if (input.type().isNumeric()) {
            Output<Double> output = columns.output(
                    pair.output(),
                    DataType.DOUBLE,
                    Categories.all(1, Categories.FLAG).addTo(Metadata.NONE));
            return row -> output.set(row, input.getOrNan(row) > limit ? 1.0 : 0.0);
        } else if (!input.type().equals(DataType.VECTOR)) {
            throw input.wrongType("numeric or vector");
        }
        Output<Vector> output = columns.output(pair.output(), DataType.VECTOR, Categories.NONE.addTo(input.metadata()));
        return row -> output.set(
                row, Vectors.compressed(Vectors.map((Vector) input.require(row), value -> value > limit ? 1 : 0)));
    }
}
