package dev.millrace.internal.serving.objects;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.Lists;
import dev.millrace.MillraceException;
import dev.millrace.data.Field;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.engine.plan.FieldSelection;
import dev.millrace.internal.engine.plan.Plan;
import dev.millrace.internal.io.json.JsonEncoder;
import dev.millrace.internal.io.objects.AsTrained;
import dev.millrace.internal.io.objects.ObjectReader;
import dev.millrace.internal.io.objects.ObjectValues;
import dev.millrace.internal.io.values.Dialect;
import dev.millrace.internal.records.ClassProbabilities;
import dev.millrace.internal.records.JobSchemas;
import dev.millrace.internal.serving.core.MessageFormat;
import dev.millrace.internal.storage.store.LoadedVersion;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;
import org.apache.flink.util.function.SerializableFunction;
import org.jspecify.annotations.Nullable;

/**
 * The scoring core's messages as objects. Downstream operators need one type, so every version must give the same fields.
 *
 * @param output the fields of a prediction
 * @param dialect what the user has said that values mean
 * @param unwrap finds the object in a message
 */
public record ObjectMessages<M>(
        JobSchemas schemas, Schema output, Dialect dialect, SerializableFunction<M, @Nullable Object> unwrap)
        implements MessageFormat<M, ObjectMessages.Answer> {
    /** A prediction, or else the reason why there is none. */
    public record Answer(@Nullable Row prediction, boolean ofShadow, String reason) {}

    /** Chooses the fields of a prediction, from the usual ones and all columns of the pipeline. Null is for the usual ones. */
    public interface Choice {
        @Nullable
        Schema of(Schema usual, Schema columns);
    }

    /**
     * Plans with one version.
     *
     * @param given the objects' schema; null if their type does not tell, so that they are read as training's rows were
     * @param key null for the version's own, if the objects have that field
     */
    public static <M> ObjectMessages<M> plan(
            LoadedVersion release,
            @Nullable Schema given,
            @Nullable String key,
            int explain,
            ScoringOptions options,
            Choice choice,
            SerializableFunction<M, @Nullable Object> unwrap) {
        Schema trained = release.provenance().schema();
        String label = release.provenance().label();
        Schema input = given == null
                ? trained
                : AsTrained.adopt(given, trained, ObjectValues.dialect(options.dialect(), release.meanings()));
        TrainedTypes.requireFit(input, release);
        // The label's type is that of the prediction, whether or not the objects have the field.
        input = label != null && trained.has(label) ? input.without(label).with(trained.field(label)) : input;
        String ownKey = release.provenance().key();
        String usualKey = ownKey != null && input.has(ownKey) ? ownKey : null;
        String used = key != null ? input.field(key).name() : usualKey;
        JobSchemas usual = new JobSchemas(input, used, label, null, null, explain);
        Schema chosen = choice.of(
                usual.plan(release).schema(),
                Plan.of(usual.unlabelled(label)).then(usual.steps(release)).schema());
        JobSchemas schemas = new JobSchemas(
                        input, used, label, chosen, null, explain, options.byClass(), options.decision())
                .pinnedTo(release);
        return new ObjectMessages<>(
                schemas,
                Schema.of(schemas.plan(release).schema().fields().stream()
                        .map(field -> Field.of(field.name(), field.type()))
                        .toList()),
                options.dialect(),
                unwrap);
    }

    /** The field with a name: a usual one, or else a column. */
    public static Field find(String name, Schema usual, Schema columns) {
        if (!usual.has(name) && !columns.has(name)) {
            Field byClass = ClassProbabilities.field(name);
            if (byClass != null) {
                return byClass;
            }
            throw new MillraceException("there is no output field \"" + name + "\". "
                    + Text.suggest(
                            name,
                            Stream.concat(usual.names().stream(), columns.names().stream())
                                    .distinct()
                                    .toList()));
        }
        return Field.of(name, (usual.has(name) ? usual : columns).field(name).type());
    }

    @Override
    public ObjectMessages<M> forVersion(LoadedVersion release) {
        TrainedTypes.requireFit(schemas.input(), release);
        return new ObjectMessages<>(schemas, output, ObjectValues.dialect(dialect, release.meanings()), unwrap);
    }

    @Override
    public Codec<M, Answer> bind(Schema input, FieldSelection reads, Schema predicted, boolean shadow) {
        if (!predicted.names().equals(output.names())
                || !Lists.transform(predicted.fields(), Field::type)
                        .equals(Lists.transform(output.fields(), Field::type))) {
            throw new MillraceException(
                    "the version gives the fields (" + predicted + "), but the job was started with (" + output + ")");
        }
        int key = schemas.key() == null ? -1 : input.indexOf(schemas.key());
        ObjectReader reader = new ObjectReader(
                input,
                key < 0
                        ? reads
                        : FieldSelection.union(
                                List.of(reads, FieldSelection.all().asField(key))),
                dialect);
        return new Codec<>() {
            @Override
            public Row decode(M message) {
                return reader.read(unwrap.apply(message));
            }

            @Override
            public Collection<String> fieldsOf(M message) {
                return List.of();
            }

            @Override
            public byte[] routingKey(M message, Row decoded) {
                Object own = key < 0 ? null : decoded.get(key);
                return own != null ? own.toString().getBytes(UTF_8) : new JsonEncoder().encode(decoded);
            }

            @Override
            public Answer encode(M message, Row prediction, byte @Nullable [] answer) {
                @Nullable Object[] values = new Object[output.size()];
                for (int i = 0; i < values.length; i++) {
                    values[i] = prediction.get(i);
                }
                return new Answer(Row.wrap(output, values), shadow, "");
            }
        };
    }

    @Override
    public Answer deadLetter(M message, String reason) {
        return new Answer(null, false, reason);
    }
}
