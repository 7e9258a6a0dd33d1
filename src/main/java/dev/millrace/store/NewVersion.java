package dev.millrace.store;

import dev.millrace.MillraceException;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.catalog.Stages;
import dev.millrace.internal.engine.operators.PlannedInput;
import dev.millrace.internal.engine.operators.ReadPolicy;
import dev.millrace.internal.engine.operators.StreamSource;
import dev.millrace.internal.engine.rounds.RoundsJob;
import dev.millrace.internal.insight.ClassNames;
import dev.millrace.internal.insight.PositiveClass;
import dev.millrace.internal.insight.PredictionColumns;
import dev.millrace.internal.insight.Profile;
import dev.millrace.internal.insight.Profiler;
import dev.millrace.internal.storage.store.Provenance;
import dev.millrace.internal.storage.store.Store;
import dev.millrace.pipeline.DataFrame;
import dev.millrace.pipeline.Model;
import dev.millrace.pipeline.PipelineModel;
import java.util.Map;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.jspecify.annotations.Nullable;

/**
 * A fitted pipeline on its way into a {@link ModelStore}, with what the store should know of it. Immutable. The
 * settings are checked when the version is published.
 *
 * <pre>{@code
 * int version = store.publish(NewVersion.of(model).withKey("uid").withProfileOf(training));
 * }</pre>
 */
public final class NewVersion {
    private final PipelineModel model;
    private final @Nullable Schema schema;
    private final @Nullable String label;
    private final @Nullable String key;
    private final @Nullable String positiveClass;
    private final @Nullable DataFrame sample;

    private record Recorded(String publishedFrom, @Nullable String positiveClass) {}

    private NewVersion(
            PipelineModel model,
            @Nullable Schema schema,
            @Nullable String label,
            @Nullable String key,
            @Nullable String positiveClass,
            @Nullable DataFrame sample) {
        this.model = model;
        this.schema = schema;
        this.label = label;
        this.key = key;
        this.positiveClass = positiveClass;
        this.sample = sample;
    }

    /**
     * Returns a version of any model, such as a pipeline or the result of a search. The version has the schema that the
     * model was fitted on, and the label that its last model has learned.
     */
    public static NewVersion of(Model<?> fitted) {
        PipelineModel model = fitted instanceof PipelineModel pipeline ? pipeline : PipelineModel.of(fitted);
        return new NewVersion(model, fitted.trainingSchema().orElse(null), Stages.labelOf(model), null, null, null);
    }

    /**
     * Returns a copy with this schema of the input. A pipeline that was put together from stages, or imported, needs
     * either this call or {@link #withProfileOf}.
     */
    public NewVersion withSchema(Schema input) {
        return new NewVersion(model, input, label, key, positiveClass, sample);
    }

    /** Returns a copy whose predictions appear under this name. */
    public NewVersion withLabel(String field) {
        return new NewVersion(model, schema, field, key, positiveClass, sample);
    }

    /** Returns a copy in which this input field identifies a record, and is copied to the record's prediction. */
    public NewVersion withKey(String field) {
        return new NewVersion(model, schema, label, field, positiveClass, sample);
    }

    /**
     * Returns a copy that names the positive class of two, which the output field {@code positive_probability} is
     * about.
     */
    public NewVersion withPositiveClass(String name) {
        return new NewVersion(model, schema, label, key, name, sample);
    }

    /**
     * Returns a copy with the training rows, or rows like them. Publishing then runs a Flink job that takes their
     * profile, which drift detection compares served rows with. The rows also give the schema, if the version has none.
     */
    public NewVersion withProfileOf(DataFrame rows) {
        return new NewVersion(model, schema != null ? schema : rows.schema(), label, key, positiveClass, rows);
    }

    int addTo(Store store) {
        if (schema == null) {
            throw new MillraceException(
                    model + " does not know the schema of its input; give it with NewVersion.withSchema");
        }
        Schema scored = model.transformSchema(schema);
        if (positiveClass != null) {
            PositiveClass.require(ClassNames.of(scored, PredictionColumns.of(model)), positiveClass);
        }
        if (key != null) {
            schema.field(key);
        }
        store.requireWritable();
        return store.publish(
                model,
                Provenance.of(label, key, schema, new Recorded("Java", positiveClass)),
                sample == null ? Map.of() : Map.of(Profile.FILE, profile(sample).toJson()));
    }

    private Profile profile(DataFrame frame) {
        DataStream<Row> rows = frame.toDataStream();
        return Profiler.of(
                model,
                PlannedInput.of(rows.getExecutionEnvironment(), new StreamSource(rows, frame.schema())),
                ReadPolicy.STRICT,
                RoundsJob.Observer.LOG);
    }
}
