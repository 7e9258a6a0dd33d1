package dev.millrace.classification;

import com.google.common.collect.Lists;
import dev.millrace.MillraceException;
import dev.millrace.data.Columns;
import dev.millrace.data.Metadata;
import dev.millrace.data.Row;
import dev.millrace.internal.algorithms.columns.ClassifierOutputs;
import dev.millrace.internal.algorithms.columns.ExampleColumns;
import dev.millrace.internal.algorithms.columns.SizedVectors;
import dev.millrace.internal.algorithms.examples.ExampleReader;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.base.VectorEntries;
import dev.millrace.internal.learning.model.Ftrl;
import dev.millrace.internal.learning.model.FtrlRates;
import dev.millrace.internal.learning.model.FtrlState;
import dev.millrace.internal.learning.model.Learnable;
import dev.millrace.param.Constraint;
import dev.millrace.param.Param;
import dev.millrace.param.ParamType;
import dev.millrace.pipeline.Component;
import dev.millrace.pipeline.CompositeModel;
import dev.millrace.pipeline.Dataset;
import dev.millrace.pipeline.Estimator;
import dev.millrace.pipeline.LearnsInOrder;
import dev.millrace.pipeline.Model;
import dev.millrace.pipeline.PipelineModel;
import dev.millrace.pipeline.Predictor;
import dev.millrace.pipeline.SearchModel;
import java.io.Serializable;
import java.util.List;
import java.util.Locale;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.ml.linalg.Vector;

/**
 * Logistic regression that learns from one row at a time, in the order of the input, by FTRL-Proximal. Its model can go on
 * learning from a stream. Labels are class indices from 0.
 */
public final class OnlineLogisticRegression extends Estimator<OnlineLogisticRegression, OnlineLogisticRegressionModel>
        implements OnlineLogisticRegressionParams<OnlineLogisticRegression>, LearnsInOrder, Learnable.HasRates {
    private static final ParamType<Model<?>> START = ParamType.of(
            "a logistic regression model, online or not, or the folder of a saved one or of a pipeline with one",
            model -> model,
            OnlineLogisticRegression::startOf);

    /** A first step that moves a margin by more than this is mostly noise. */
    private static final double LARGEST_STEP = 50;

    private static final int ROWS_PER_REPORT = 1 << 16;

    /** What must be known of all rows before the first is learned from. */
    private static final class Extent implements Serializable {
        final SortedSet<Integer> sizes = new TreeSet<>();
        long rows;
        int classes;
        double largest;

        void add(Row row, ExampleReader reader) {
            Vector features = reader.features(row);
            var unused = reader.countNonZeros(features, row, false);
            String objection = Ftrl.objection(features, reader.weight(row));
            if (objection != null) {
                throw reader.refusal(reader.names().features(), objection);
            }
            sizes.add(features.size());
            rows++;
            classes = Math.max(classes, (int) reader.label(row) + 1);
            VectorEntries.forEach(features, (feature, value) -> largest = Math.max(largest, Math.abs(value)));
        }

        Extent merge(Extent other) {
            sizes.addAll(other.sizes);
            rows += other.rows;
            classes = Math.max(classes, other.classes);
            largest = Math.max(largest, other.largest);
            return this;
        }
    }

    public OnlineLogisticRegression() {}

    public Param<String> family() {
        return Param.of(
                        this,
                        "family",
                        ParamType.STRING,
                        "binomial has one set of coefficients, multinomial one for each class; auto is binomial for up to two classes")
                .withDefault("auto")
                .where(Constraint.oneOf("auto", "binomial", "multinomial"));
    }

    public OnlineLogisticRegression setFamily(String value) {
        return set(family(), value);
    }

    public String getFamily() {
        return getOrDefault(family());
    }

    public Param<Model<?>> initialModel() {
        return Param.of(this, "initialModel", START, "the model to go on from; without it, all weights start at zero");
    }

    /**
     * Sets the model to go on from, which must have been fitted on the same features. Classes that have names are
     * matched by name. Returns this estimator.
     *
     * @throws MillraceException unless the model is a logistic regression, online or not, or a pipeline or search whose
     *     last model is one
     */
    public OnlineLogisticRegression setInitialModel(Model<?> value) {
        return set(initialModel(), startOf(value));
    }

    @Override
    protected void declare(Columns columns) {
        ExampleColumns.of(this).declare(columns);
        ClassifierOutputs.declare(this, columns, Metadata.NONE, Metadata.NONE);
    }

    @Override
    protected OnlineLogisticRegressionModel train(Dataset data) {
        ClassLabels labels = ClassLabels.of(this, data);
        ExampleReader reader = new ExampleReader(toString(), ExampleColumns.of(this), labels.rule());
        Extent extent = data.aggregate(Extent::new, (sofar, row) -> sofar.add(row, reader), Extent::merge);
        int width = SizedVectors.common(toString(), getFeaturesCol(), extent.sizes);
        int classes =
                labels.countKnown(labels.names().isEmpty() ? Math.max(2, extent.classes) : extent.classes, extent.rows);
        OnlineLogisticRegressionModel.Data start = start(width, classes, labels.first(classes));
        ProbabilisticClassificationModel.requireThresholds(this, start.numClasses(), this + ": ");
        if (extent.largest * getAlpha() > LARGEST_STEP) {
            data.warn(this + ": column \"" + getFeaturesCol() + "\" has values of up to " + extent.largest
                    + ", but the steps suit values near 1. Put a scaler in front, or lower alpha");
        }
        Ftrl learner = new Ftrl(start.state());
        long[] rows = {0};
        data.forEachInOrder(row -> {
            var unused = learner.learn(reader.features(row), (int) reader.label(row), reader.weight(row));
            if (++rows[0] % ROWS_PER_REPORT == 0) {
                data.report(
                        String.format(Locale.ROOT, "%s: learned from %,d of %,d rows", id(), rows[0], extent.rows),
                        rows[0],
                        extent.rows);
            }
        });
        return new OnlineLogisticRegressionModel(
                new OnlineLogisticRegressionModel.Data(learner.state(), start.labels()));
    }

    private OnlineLogisticRegressionModel.Data start(int width, int classes, List<String> names) {
        FtrlRates rates = OnlineLogisticRegressionModel.ratesOf(this);
        Model<?> initial = get(initialModel()).orElse(null);
        if (initial != null) {
            return fitting(OnlineLogisticRegressionModel.dataOf(initial, rates), width, classes, names);
        }
        if (classes < 2 || (classes > 2 && getFamily().equals("binomial"))) {
            throw new MillraceException(
                    this + ": column \"" + getLabelCol() + "\" has " + Text.count(classes, "distinct label")
                            + (classes < 2
                                    ? ", but the training rows must show every class that is to be learned later"
                                    : ", but family binomial allows 2"));
        }
        int sets = classes > 2 || getFamily().equals("multinomial") ? classes : 1;
        return new OnlineLogisticRegressionModel.Data(FtrlState.empty(rates, width, sets), names);
    }

    /** The initial model, with its classes in the order of these rows'. Those that the rows lack come last. */
    private OnlineLogisticRegressionModel.Data fitting(
            OnlineLogisticRegressionModel.Data initial, int width, int classes, List<String> names) {
        FtrlState state = initial.state();
        boolean named = !names.isEmpty() && !initial.labels().isEmpty();
        List<String> own = classes >= initial.numClasses() ? names : List.of();
        List<String> all = named
                ? Stream.concat(names.stream(), initial.labels().stream())
                        .distinct()
                        .toList()
                : own;
        int count = named ? all.size() : Math.max(classes, initial.numClasses());
        String misfit = null;
        if (state.numFeatures() != width) {
            misfit = "takes " + Text.count(state.numFeatures(), "feature") + ", but the rows have " + width;
        } else if (state.sets() == 1 && count > 2) {
            misfit = "is binomial, but with these rows there are " + count + " classes";
        } else if (getFamily().equals(state.sets() == 1 ? "multinomial" : "binomial")) {
            misfit = "is not " + getFamily();
        }
        if (misfit != null) {
            throw new MillraceException(this + ": the initial model " + misfit);
        }
        int[] from = IntStream.range(0, count)
                .map(k -> named ? initial.labels().indexOf(all.get(k)) : k)
                .map(k -> named || k < initial.numClasses() ? k : -1)
                .toArray();
        return new OnlineLogisticRegressionModel.Data(state.withClasses(from), all);
    }

    private static Model<?> startOf(Object given) {
        Object found = given instanceof String path ? Component.load(path, Component.class) : given;
        while (found instanceof PipelineModel || found instanceof SearchModel) {
            found = found instanceof SearchModel<?> search
                    ? search.bestModel()
                    : Lists.reverse(((PipelineModel) found).stages()).stream()
                            .filter(stage -> stage instanceof Predictor || stage instanceof CompositeModel)
                            .<Object>map(stage -> stage)
                            .findFirst()
                            .orElse("a pipeline with no model");
        }
        if (!(found instanceof LogisticRegressionModel || found instanceof OnlineLogisticRegressionModel)) {
            throw new MillraceException("an initial model must be a logistic regression, but is " + found);
        }
        return (Model<?>) found;
    }
}
