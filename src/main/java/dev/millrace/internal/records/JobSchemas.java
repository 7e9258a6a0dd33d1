package dev.millrace.internal.records;

import static java.util.Objects.requireNonNull;

import dev.millrace.MillraceException;
import dev.millrace.data.Columns;
import dev.millrace.data.DataType;
import dev.millrace.data.Field;
import dev.millrace.data.Input;
import dev.millrace.data.Output;
import dev.millrace.data.RowBuffer;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.catalog.Stages;
import dev.millrace.internal.engine.plan.AbsentLabel;
import dev.millrace.internal.engine.plan.Plan;
import dev.millrace.internal.engine.plan.Step;
import dev.millrace.internal.insight.ClassNames;
import dev.millrace.internal.insight.Drift;
import dev.millrace.internal.insight.Explanation;
import dev.millrace.internal.insight.PredictionColumns;
import dev.millrace.internal.io.values.Spellings;
import dev.millrace.internal.storage.store.LoadedVersion;
import dev.millrace.pipeline.PipelineModel;
import dev.millrace.pipeline.PipelineStage;
import dev.millrace.pipeline.Predictor;
import java.io.Serializable;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.flink.ml.linalg.Vector;
import org.jspecify.annotations.Nullable;

/**
 * What a job reads and writes, whichever model it runs.
 *
 * @param jobLabel the label that the job file's schemas were written for; a model may have been trained on another
 * @param output the fields of a prediction; by default the key, the label, any probability, and the version
 * @param explain how many inputs to list with each prediction; 0 for no explanation
 * @param decision null to leave the decision to each model
 */
public record JobSchemas(
        Schema input,
        @Nullable String key,
        @Nullable String jobLabel,
        @Nullable Schema output,
        @Nullable Grouping grouping,
        int explain,
        ClassProbabilities byClass,
        @Nullable Decision decision)
        implements Serializable {
    private static final String PROBABILITY = "probability";
    private static final String VERSION = "model_version";

    public JobSchemas(
            Schema input,
            @Nullable String key,
            @Nullable String jobLabel,
            @Nullable Schema output,
            @Nullable Grouping grouping,
            int explain) {
        this(input, key, jobLabel, output, grouping, explain, ClassProbabilities.NONE, null);
    }

    /** The same, with one more field of input. */
    public JobSchemas withInput(Field field) {
        return new JobSchemas(input.with(field), key, jobLabel, output, grouping, explain, byClass, decision);
    }

    public JobSchemas withDecision(@Nullable Decision other) {
        return new JobSchemas(input, key, jobLabel, output, grouping, explain, byClass, other);
    }

    /** With any threshold {@link Decision#pinnedTo pinned} to a version. */
    public JobSchemas pinnedTo(LoadedVersion release) {
        return decision == null ? this : withDecision(decision.pinnedTo(release));
    }

    /** The class that {@code positive_probability} is about only because this version remembers it. Null if there is no such field. */
    public @Nullable String rememberedPositiveClass(LoadedVersion release) {
        boolean given = byClass.all() || (output != null && output.has(ClassProbabilities.POSITIVE));
        return given && decision == null && byClass.positive() == null
                ? release.provenance().positiveClass()
                : null;
    }

    /** A version's steps with any threshold, and then any explanation. */
    public List<Step> steps(LoadedVersion release) {
        PipelineModel model = release.model();
        List<Step> steps = new ArrayList<>(
                decision == null
                        ? Stages.steps(model)
                        : decision.forVersion(release).within(Stages.steps(model), Drift.keepingOwnPrediction(model)));
        if (explain > 0) {
            steps.add(Explanation.step(model, explain));
        }
        return steps;
    }

    /** The input with a label, which may be null. One that the schema does not list takes the type of the job's own. */
    public Schema labelled(@Nullable String label) {
        if (label == null) {
            return input;
        }
        Field usual = jobLabel == null ? null : Labels.find(input, jobLabel);
        return Labels.with(input, label, usual == null ? DataType.STRING : usual.type());
    }

    /** A version's label, unless a stage derives it, so that it is no field of the input. */
    public static @Nullable String inputLabel(LoadedVersion release) {
        String label = release.provenance().label();
        return label != null && Labels.find(release.provenance().schema(), label) != null ? label : null;
    }

    /** The input as it is at scoring time. */
    public Schema unlabelled(@Nullable String label) {
        return label == null ? input : Labels.without(input, label);
    }

    /** The name of the output field that holds the prediction. A cluster is no guess at the label, and another field may have the label's name. */
    public String predictedField(PredictionColumns predictor, @Nullable String label) {
        boolean taken = VERSION.equals(label) || (PROBABILITY.equals(label) && predictor.probability() != null);
        boolean unfit = output == null && (taken || predictor.task() == Predictor.Task.CLUSTERING);
        return label != null && !unfit ? label : "prediction";
    }

    /** From input records to predictions. Fails if the release does not fit. The watchers see the model's columns. */
    public Plan plan(LoadedVersion release, Step... watchers) {
        String label = release.provenance().label();
        Plan plan = Plan.of(unlabelled(label))
                .then(steps(release))
                .then(List.of(watchers))
                .then(outputStep(
                        release.model(),
                        label,
                        release.version(),
                        decision == null
                                ? release.provenance().positiveClass()
                                : decision.forVersion(release).positiveClass()));
        try {
            plan.schema();
        } catch (MillraceException e) {
            throw new MillraceException(
                    "version " + release.version() + " does not fit the job's schemas: " + e.getMessage(), e);
        }
        return AbsentLabel.hidingSources(plan);
    }

    /** Turns a pipeline's columns into the fields of a prediction. */
    public Step outputStep(
            PipelineStage<?> pipeline, @Nullable String label, int version, @Nullable String positiveClass) {
        PredictionColumns predictor = PredictionColumns.of(pipeline);
        String predicted = predictedField(predictor, label);
        DataType<?> labelType = label != null
                ? requireNonNull(Labels.find(labelled(label), label)).type()
                : DataType.STRING;
        return Step.of("the output", binder -> {
            Input<Number> prediction = binder.numericInput(predictor.prediction());
            Map<Output<Object>, Function<RowBuffer, @Nullable Object>> computed = new LinkedHashMap<>();
            boolean numbered = predictor.task() == Predictor.Task.CLUSTERING
                    && prediction.type().equals(DataType.INT);
            DataType<?> unnumbered = prediction.metadata().labels().isEmpty() ? DataType.DOUBLE : labelType;
            DataType<?> natural = numbered ? DataType.INT : unnumbered;
            List<Field> fields = new ArrayList<>(fields(binder, predictor, predicted, natural));
            List<Field> listed = List.copyOf(fields);
            List<String> classes = ClassNames.of(binder.schema(), predictor);
            if (predictor.probability() != null || byClass.all()) {
                byClass.added(classes, output != null, positiveClass).stream()
                        .filter(more ->
                                fields.stream().noneMatch(field -> field.name().equals(more.name())))
                        .toList()
                        .forEach(fields::add);
            }
            // Inputs first, since a field may take the place of the column that it is computed from.
            Input<Vector> probabilities =
                    predictor.probability() == null ? null : binder.input(predictor.probability(), DataType.VECTOR);
            for (Field field : fields) {
                if (field.name().equals(predicted)) {
                    computed.put(binder.overwrite(field), predictionAs(field.type(), prediction));
                } else if (field.name().equals(VERSION)) {
                    Object number = convert(Integer.toString(version), field);
                    computed.put(binder.overwrite(field), row -> number);
                } else if (field.name().equals(PROBABILITY) && field.type().equals(DataType.DOUBLE)) {
                    Input<Vector> given = required(probabilities, field);
                    computed.put(
                            binder.overwrite(field),
                            row -> given.require(row)
                                    .get(prediction.require(row).intValue()));
                } else if (ClassProbabilities.field(field.name()) != null
                        && (byClass.all() || !listed.contains(field) || !binder.has(field.name()))) {
                    Input<Vector> given = required(probabilities, field);
                    Function<Vector, Object> reader = byClass.reader(field, classes, positiveClass);
                    computed.put(binder.overwrite(field), row -> reader.apply(given.require(row)));
                } else {
                    binder.input(field.name(), field.type());
                }
            }
            Stream<String> explanation =
                    explain > 0 && binder.has(Explanation.COLUMN) ? Stream.of(Explanation.COLUMN) : Stream.empty();
            binder.select(Stream.concat(fields.stream().map(Field::name), explanation)
                    .distinct()
                    .toList());
            var columns = List.copyOf(computed.keySet());
            var values = List.copyOf(computed.values());
            return row -> {
                for (int i = 0; i < columns.size(); i++) {
                    columns.get(i).set(row, values.get(i).apply(row));
                }
            };
        });
    }

    private static Input<Vector> required(@Nullable Input<Vector> probabilities, Field field) {
        if (probabilities == null) {
            throw new MillraceException(
                    "it has a field \"" + field.name() + "\", but the model gives no probabilities");
        }
        return probabilities;
    }

    private List<Field> fields(
            Columns columns, PredictionColumns predictor, String predicted, DataType<?> naturalType) {
        if (output != null) {
            boolean relabelled = !predicted.equals(jobLabel);
            return output.fields().stream()
                    .map(field ->
                            relabelled && field.name().equals(jobLabel) ? Field.of(predicted, naturalType) : field)
                    .toList();
        }
        List<Field> fields = new ArrayList<>();
        if (key != null) {
            fields.add(columns.schema().field(key));
        }
        fields.add(Field.of(predicted, naturalType));
        if (predictor.probability() != null) {
            fields.add(Field.of(PROBABILITY, DataType.DOUBLE));
        }
        fields.add(Field.of(VERSION, DataType.INT));
        return fields;
    }

    /** A class by its name where the model knows names, and else the number. */
    private static Function<RowBuffer, @Nullable Object> predictionAs(DataType<?> type, Input<Number> prediction) {
        Field field = Field.of(prediction.name(), type);
        List<String> labels = prediction.metadata().labels();
        if (labels.isEmpty()) {
            return type.equals(DataType.DOUBLE)
                    ? row -> prediction.require(row).doubleValue()
                    : row -> convert(
                            BigDecimal.valueOf(prediction.require(row).doubleValue())
                                    .stripTrailingZeros()
                                    .toPlainString(),
                            field);
        }
        return row -> convert(labels.get(prediction.require(row).intValue()), field);
    }

    private static Object convert(String text, Field field) {
        Object value = field.type().equals(DataType.STRING) ? text : Spellings.parse(field.type(), text);
        if (value == null) {
            throw new MillraceException(field.name() + " is " + Text.show(text) + ", which a field of type "
                    + field.type() + " cannot hold");
        }
        return value;
    }
}
