package dev.millrace.classification;

import com.google.common.base.Suppliers;
import dev.millrace.data.Input;
import dev.millrace.data.RowBuffer;
import dev.millrace.data.Vectors;
import dev.millrace.internal.algorithms.columns.ExampleColumns;
import dev.millrace.internal.algorithms.columns.Probabilities;
import dev.millrace.internal.algorithms.linear.Coefficients;
import dev.millrace.internal.learning.model.FtrlRates;
import dev.millrace.internal.learning.model.FtrlState;
import dev.millrace.internal.learning.model.Learnable;
import dev.millrace.param.Param;
import dev.millrace.pipeline.Component;
import dev.millrace.pipeline.Explainable;
import dev.millrace.pipeline.Model;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.flink.annotation.Internal;
import org.apache.flink.ml.linalg.DenseMatrix;
import org.apache.flink.ml.linalg.Vector;

/** A logistic regression with its optimiser's state, so that learning can go on. Its raw scores are the margins. */
public final class OnlineLogisticRegressionModel extends ProbabilisticClassificationModel<OnlineLogisticRegressionModel>
        implements OnlineLogisticRegressionParams<OnlineLogisticRegressionModel>, Explainable.Linear, Learnable.Online {
    record Data(FtrlState state, List<String> labels) {
        int numClasses() {
            return Math.max(2, state.sets());
        }
    }

    private final Data data;
    private final Supplier<Coefficients> coefficients;

    OnlineLogisticRegressionModel(Data data) {
        super(data, data.labels());
        this.data = data;
        coefficients = Suppliers.memoize(data.state()::coefficients);
    }

    @Override
    public int numClasses() {
        return data.numClasses();
    }

    @Override
    public int numFeatures() {
        return data.state().numFeatures();
    }

    /** Returns a new matrix with a column for each feature, and a row for each class. A binomial model has one row. */
    public DenseMatrix coefficientMatrix() {
        return coefficients.get().matrix();
    }

    /** Returns the intercept of each class. A binomial model has one intercept. */
    public Vector interceptVector() {
        return Vectors.dense(coefficients.get().intercepts());
    }

    @Override
    public double intercept(int k) {
        return coefficients.get().intercept(k);
    }

    @Override
    public double weight(int feature, int k) {
        return coefficients.get().weight(feature, k);
    }

    @Override
    protected Function<RowBuffer, double[]> rawScores(Input<Vector> features) {
        Function<RowBuffer, double[]> margins = coefficients.get().margins(features);
        return data.state().sets() > 1 ? margins : margins.andThen(one -> new double[] {-one[0], one[0]});
    }

    @Override
    protected double[] probabilities(double[] rawScores) {
        return data.state().sets() > 1 ? Probabilities.of(rawScores) : Probabilities.ofTwo(rawScores[0]);
    }

    static FtrlRates ratesOf(OnlineLogisticRegressionParams<?> params) {
        return new FtrlRates(
                params.getAlpha(), params.getBeta(), params.getL1(), params.getL2(), params.getFitIntercept());
    }

    /** A logistic regression of either kind as an online one, with some params changed. */
    static OnlineLogisticRegressionModel goingOnFrom(Model<?> model, Map<String, Double> changed) {
        OnlineLogisticRegression params = new OnlineLogisticRegression();
        copyParams(model, params);
        changed.forEach((name, value) -> set(params, params.getParam(name), value));
        Data data = dataOf(model, ratesOf(params));
        OnlineLogisticRegressionModel online = new OnlineLogisticRegressionModel(data);
        copyParams(params, online);
        if (model instanceof LogisticRegressionModel batch && data.state().sets() == 1 && batch.getThreshold() != 0.5) {
            online.setThresholds(1 - batch.getThreshold(), batch.getThreshold());
        }
        return online.setId(model.id());
    }

    @Internal
    @Override
    public Learnable.Online goingOn(Map<String, Double> rates) {
        return goingOnFrom(this, rates);
    }

    @Internal
    @Override
    public ExampleColumns exampleColumns() {
        return ExampleColumns.of(this);
    }

    @Internal
    @Override
    public FtrlState state() {
        return data.state();
    }

    @Internal
    @Override
    public OnlineLogisticRegressionModel withState(FtrlState state) {
        OnlineLogisticRegressionModel next = new OnlineLogisticRegressionModel(new Data(state, data.labels()));
        copyParams(this, next);
        return next.setId(id());
    }

    private static void copyParams(Component<?> from, Component<?> to) {
        for (Param<?> param : from.params()) {
            if (to.hasParam(param.name()) && from.isDefined(param)) {
                set(to, to.getParam(param.name()), from.getOrDefault(param));
            }
        }
    }

    private static <T> void set(Component<?> stage, Param<T> param, Object value) {
        stage.set(param, param.parse(value));
    }

    /** What a logistic regression of either kind has learned, to go on from with the given rates. */
    static Data dataOf(Model<?> model, FtrlRates rates) {
        if (model instanceof OnlineLogisticRegressionModel online) {
            return new Data(online.data.state().withRates(rates), online.data.labels());
        }
        LogisticRegressionModel.Data batch = ((LogisticRegressionModel) model).data();
        return new Data(FtrlState.of(batch.coefficients(), rates), batch.labels());
    }
}
