package dev.millrace.internal.serving.sql;

import static java.util.Objects.requireNonNull;

import dev.millrace.MillraceException;
import dev.millrace.data.DataType;
import dev.millrace.data.Field;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.engine.operators.Tables;
import dev.millrace.internal.io.objects.ObjectSchemas;
import dev.millrace.internal.records.ClassProbabilities;
import dev.millrace.internal.serving.core.DirectScorer;
import dev.millrace.internal.serving.core.ScoringCore;
import dev.millrace.internal.serving.objects.ObjectMessages;
import dev.millrace.internal.storage.store.LoadedVersion;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.apache.flink.table.data.GenericRowData;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.data.StringData;
import org.apache.flink.table.functions.FunctionContext;
import org.apache.flink.table.types.logical.LogicalTypeRoot;
import org.apache.flink.table.types.logical.RowType;
import org.jspecify.annotations.Nullable;

/** A query's use of a model, checked as the query is planned. Each input row gives exactly one output row. */
public final class SqlScoring implements Serializable {
    /** The output column that says why a row has no prediction. */
    public static final String ERROR = "error";

    private final SqlOptions options;
    private final RowType outputs;

    /** It travels with the job, which can therefore restart when the store no longer has it. */
    private final DirectScorer.Planned planned;

    private final ObjectMessages<Object[]> format;
    /** For each output column, its place in a prediction; -1 for {@link #ERROR}. */
    private final int[] places;

    private transient @Nullable DirectScorer<Object[], ObjectMessages.Answer> scorer;

    public SqlScoring(SqlOptions options, SqlInputs inputs, RowType outputs) {
        this.options = options;
        this.outputs = outputs;
        for (RowType.RowField field : outputs.getFields()) {
            if (field.getName().equals(ERROR) && !field.getType().is(LogicalTypeRoot.VARCHAR)) {
                throw new MillraceException(
                        "the output column \"" + ERROR + "\" must be STRING, but is " + field.getType());
            } else if (!field.getType().isNullable()
                    && (!options.fails() || field.getName().equals(ERROR))) {
                throw new MillraceException(
                        "the output column \"" + field.getName() + "\" is NOT NULL, but can be null");
            }
        }
        LoadedVersion release = options.load();
        planned = new DirectScorer.Planned(release.version(), release.files(), options.version() == null);
        Schema declared = Tables.schemaOf(outputs).without(ERROR);
        String predicted = Objects.toString(release.provenance().label(), "prediction");
        format = plan(
                release,
                options,
                inputs,
                (usual, columns) -> Schema.of(declared.fields().stream()
                        .map(field -> choose(field, predicted, usual, columns))
                        .toList()));
        places = outputs.getFieldNames().stream()
                .mapToInt(name -> name.equals(ERROR) ? -1 : format.output().indexOf(name))
                .toArray();
    }

    /** The usual fields of a prediction without its key, or else the named ones; and then {@link #ERROR}. */
    public static Schema outputsOf(SqlOptions options, SqlInputs inputs, List<String> names) {
        ObjectMessages<Object[]> usual = plan(
                options.load(),
                options,
                inputs,
                (fields, columns) -> names.isEmpty()
                        ? null
                        : Schema.of(names.stream()
                                .map(name -> ObjectMessages.find(name, fields, columns))
                                .toList()));
        return usual.output()
                .without(names.isEmpty() ? Objects.toString(usual.schemas().key(), "") : "")
                .with(Field.of(ERROR, DataType.STRING));
    }

    private static ObjectMessages<Object[]> plan(
            LoadedVersion release, SqlOptions options, SqlInputs inputs, ObjectMessages.Choice choice) {
        return ObjectMessages.plan(
                release,
                ObjectSchemas.byPosition(Tables.schemaOf(inputs.declared())),
                null,
                options.explain(),
                options.meanings(),
                choice,
                inputs::read);
    }

    /** The prediction is converted to its declared type. Any other column must have that type, or a narrower one. */
    private static Field choose(Field declared, String predicted, Schema usual, Schema columns) {
        String name = declared.name();
        boolean vector =
                declared.type().equals(DataType.VECTOR) || declared.type().equals(DataType.arrayOf(DataType.DOUBLE));
        Field found = ObjectMessages.find(name, vector ? Schema.of() : usual, columns);
        DataType<?> type = found.type();
        if (ClassProbabilities.field(name) != null && !columns.has(name)) {
            return declared;
        }
        if (name.equals(predicted)
                && !vector
                && (declared.type().equals(DataType.STRING) || (declared.type().isNumeric() && type.isNumeric()))) {
            return declared;
        }
        boolean widens = type.isNumeric()
                && (declared.type().equals(DataType.DOUBLE)
                        || (type.equals(DataType.INT) && declared.type().equals(DataType.LONG)));
        if (!type.equals(declared.type()) && !widens && !(vector && type.equals(DataType.VECTOR))) {
            throw new MillraceException("the output column \"" + name + "\" is declared as " + declared.type()
                    + ", but the model gives " + type);
        }
        return found;
    }

    public void open(FunctionContext context) {
        scorer = new DirectScorer<>(
                new ScoringCore<>(
                        options.store(),
                        format.schemas(),
                        format,
                        options.storePoll(),
                        ScoringCore.USUAL_TRIAL_TIMEOUT),
                planned,
                "SQL",
                context.getMetricGroup());
    }

    /** The values are in the planner's own forms. */
    public RowData score(Object[] values) {
        ObjectMessages.Answer answer = requireNonNull(scorer).score(values);
        Row prediction = answer.prediction();
        if (prediction == null) {
            return badRow(answer.reason());
        }
        GenericRowData row = new GenericRowData(places.length);
        for (int i = 0; i < places.length; i++) {
            try {
                row.setField(
                        i, places[i] < 0 ? null : SqlOutputs.toFlink(outputs.getTypeAt(i), prediction.get(places[i])));
            } catch (MillraceException e) {
                return badRow("the output column \"" + outputs.getFieldNames().get(i) + "\": " + e.getMessage());
            }
        }
        return row;
    }

    private RowData badRow(String reason) {
        if (options.fails()) {
            throw new MillraceException(
                    reason + " (With the option 'bad-rows' = 'null', such a row gives nulls and this reason.)");
        }
        return GenericRowData.of(Arrays.stream(places)
                .mapToObj(place -> place < 0 ? StringData.fromString(reason) : null)
                .toArray());
    }

    public void close() {
        if (scorer != null) {
            scorer.close();
        }
    }
}
