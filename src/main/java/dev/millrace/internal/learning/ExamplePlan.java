package dev.millrace.internal.learning;

import static java.util.Objects.requireNonNull;

import dev.millrace.MillraceException;
import dev.millrace.data.DataType;
import dev.millrace.data.Input;
import dev.millrace.data.Output;
import dev.millrace.data.RowBuffer;
import dev.millrace.data.Schema;
import dev.millrace.internal.algorithms.columns.ExampleColumns;
import dev.millrace.internal.algorithms.columns.SizedVectors;
import dev.millrace.internal.base.Fault;
import dev.millrace.internal.base.Origin;
import dev.millrace.internal.catalog.Stages;
import dev.millrace.internal.engine.plan.AbsentLabel;
import dev.millrace.internal.engine.plan.Plan;
import dev.millrace.internal.engine.plan.Step;
import dev.millrace.internal.insight.ClassNames;
import dev.millrace.internal.insight.PredictionColumns;
import dev.millrace.internal.learning.model.Ftrl;
import dev.millrace.internal.records.Labels;
import dev.millrace.internal.storage.store.LoadedVersion;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.flink.ml.linalg.Vector;
import org.jspecify.annotations.Nullable;

/** From a job's records to examples that a version's model can learn from. */
public final class ExamplePlan {
    /** The columns of a result. */
    public static final int FEATURES = 0;

    public static final int WEIGHT = 1;
    public static final int LABEL = 2;
    public static final int FIRST_KEPT = 3;

    private static final Schema RESULT = Schema.parse("features vector, weight double, label string");

    private final LoadedVersion release;
    private final LearnablePipeline pipeline;
    private final ClassNames classes;
    private final int missing;
    private final int positive;

    /** Fails if the version cannot learn, or lacks the class for a missing label. */
    public ExamplePlan(LoadedVersion release, LearningPolicy policy) {
        this.release = release;
        pipeline = ((Origin) () -> "version " + release.version())
                .blame(() -> new LearnablePipeline(release.model(), policy.rates()));
        classes = new ClassNames(release);
        String missingLabel = policy.missingLabel();
        missing = missingLabel == null ? -1 : classes.indexOf(missingLabel);
        if (missingLabel != null && missing < 0) {
            throw new MillraceException(
                    "version " + release.version() + ": the missing label " + classes.problem(missingLabel));
        }
        positive = pipeline.state().sets() > 2
                ? -1
                : Stream.of(policy.positiveClass(), release.provenance().positiveClass())
                        .filter(Objects::nonNull)
                        .map(classes::indexOf)
                        .filter(index -> index >= 0)
                        .findFirst()
                        .orElse(1);
    }

    public LearnablePipeline pipeline() {
        return pipeline;
    }

    public ClassNames classes() {
        return classes;
    }

    /** The class of the missing label; -1 if there is none. */
    int missing() {
        return missing;
    }

    /** The positive one of two classes; -1 if there are more. */
    public int positive() {
        return positive;
    }

    /** The steps from records with or without a label.  The kept columns follow the result's own. */
    public Plan after(Plan records, boolean labelled, String... kept) {
        ExampleColumns names = pipeline.columns();
        String indices = requireNonNull(names.label());
        String written = Objects.requireNonNullElse(release.provenance().label(), indices);
        String prediction = PredictionColumns.of(release.model()).prediction();
        int width = pipeline.state().numFeatures();
        Plan plan = records.then(Stages.steps(Stages.keepingUnseenLabels(release.model(), indices)))
                .then(Step.of("learning", binder -> {
                    Function<RowBuffer, Vector> features =
                            SizedVectors.finiteReader(binder.input(names.features(), DataType.VECTOR), width, false);
                    Input<Number> weight = names.weight() == null ? null : binder.numericInput(names.weight());
                    // Classes without names may have been computed from the label, as by a Binarizer.
                    boolean named = !binder.schema()
                            .field(prediction)
                            .metadata()
                            .labels()
                            .isEmpty();
                    String column = named ? written : indices;
                    Input<Object> label = labelled ? binder.input(column) : null;

                    List<Output<Object>> outputs = RESULT.fields().stream()
                            .map(binder::<Object>overwrite)
                            .toList();
                    binder.select(Stream.concat(RESULT.names().stream(), Stream.of(kept))
                            .toList());
                    return row -> {
                        Vector vector = features.apply(row);
                        outputs.get(FEATURES).set(row, vector);
                        outputs.get(WEIGHT).set(row, checked(weight, row, vector, names.features()));
                        outputs.get(LABEL).set(row, label == null ? null : Labels.textOf(label.get(row)));
                    };
                }));
        var unused =
                ((Origin) () -> "version " + release.version() + " does not fit the job's schema").blame(plan::schema);
        return labelled ? plan : AbsentLabel.hidingSources(plan);
    }

    private static double checked(@Nullable Input<Number> column, RowBuffer row, Vector features, String featuresName) {
        double weight = column == null ? 1 : column.require(row).doubleValue();
        if (column != null && !(weight >= 0)) {
            throw column.badValue(weight, "but a weight must be at least 0");
        }
        String objection = Ftrl.objection(features, weight);
        if (objection != null) {
            throw Fault.inColumn(featuresName, "holds " + objection);
        }
        return weight;
    }
}
