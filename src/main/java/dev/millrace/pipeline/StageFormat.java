package dev.millrace.pipeline;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.millrace.MillraceException;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Build;
import dev.millrace.internal.base.Json;
import dev.millrace.internal.base.Reflection;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.io.values.Meanings;
import dev.millrace.internal.storage.saved.ModelData;
import dev.millrace.internal.storage.saved.SavedFiles;
import dev.millrace.param.Param;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Turns a stage into the files of its saved form, and back. The layout is in docs/formats.md. */
final class StageFormat {
    /** Marks a stage among the values of a param. */
    private static final String NESTED = "$stage";

    private record Root(int format, String millrace, Saved stage) {}

    private record Saved(
            @JsonProperty("class") String className,
            String id,
            Map<String, Object> params,
            Map<String, Object> defaults,
            @Nullable Map<String, String> dependencies,
            @Nullable String data,
            @Nullable String trainingSchema,
            @Nullable Meanings meanings,
            @Nullable List<Saved> stages) {}

    private StageFormat() {}

    static SavedFiles write(Component<?> stage) {
        Map<String, byte[]> files = new HashMap<>();
        Root root = new Root(SavedFiles.FORMAT, Build.version(), describe(stage, files));
        files.put(SavedFiles.MODEL, Json.pretty(root).getBytes(UTF_8));
        return new SavedFiles(files);
    }

    /** A class that is not among the given ones is looked for on the class path. */
    static Component<?> read(SavedFiles bundle, Map<String, Class<?>> classes) {
        try {
            return rebuild(Json.parse(bundle.file(SavedFiles.MODEL)).object("stage"), bundle, classes);
        } catch (MillraceException e) {
            throw e;
        } catch (RuntimeException e) {
            throw new MillraceException(SavedFiles.MODEL + " does not describe a stage: " + e, e);
        }
    }

    private static Saved describe(Component<?> stage, Map<String, byte[]> files) {
        Map<String, Object> params = new LinkedHashMap<>();
        Map<String, Object> defaults = new LinkedHashMap<>();
        Function<Component<?>, Object> nested = child -> Map.of(NESTED, describe(child, files));
        for (Param<?> param : stage.params()) {
            stage.encoded(param).ifPresent(tree -> params.put(param.name(), ParamTrees.mapComponents(tree, nested)));
            stage.encodedDefault(param)
                    .ifPresent(tree -> defaults.put(param.name(), ParamTrees.mapComponents(tree, nested)));
        }
        String dataFile = null;
        // Asking for the data class also proves, while there is time to mend it, that the stage could be loaded.
        if (Instances.dataClass(stage.getClass()) != null) {
            dataFile = "data/" + files.size() + ".avro";
            try {
                files.put(dataFile, ModelData.write(requireNonNull(((Model<?>) stage).data)));
            } catch (IOException | RuntimeException e) {
                Throwable why = e.getCause() instanceof MillraceException own ? own : e;
                throw new MillraceException(stage + " cannot be saved: " + Text.describe(why), e);
            }
        }
        String trainingSchema = null;
        Meanings meanings = null;
        if (stage instanceof Model<?> model) {
            trainingSchema = model.trainingSchema().map(Schema::toString).orElse(null);
            meanings = model.meanings;
        }
        List<Saved> parts = stage instanceof CompositeModel<?> composite
                ? composite.parts().stream().map(part -> describe(part, files)).toList()
                : null;
        return new Saved(
                stage.getClass().getName(),
                stage.id(),
                params,
                defaults,
                stage.dependencies().isEmpty() ? null : new TreeMap<>(stage.dependencies()),
                dataFile,
                trainingSchema,
                meanings,
                parts);
    }

    private static Component<?> rebuild(Json.Members saved, SavedFiles bundle, Map<String, Class<?>> classes) {
        String named = saved.text("class");
        Class<?> type =
                classes.containsKey(named) ? classes.get(named) : Reflection.subclass(named, Component.class, "stage");
        List<Transformer<?>> stages = new ArrayList<>();
        for (Object part : saved.list("stages")) {
            if (!(rebuild(Json.Members.of(part), bundle, classes) instanceof Transformer<?> transformer)) {
                throw new MillraceException("a fitted pipeline holds a stage that is not a transformer");
            }
            stages.add(transformer);
        }
        Class<? extends Record> dataClass = Instances.dataClass(type);
        Component<?> stage = Instances.create(
                type, dataClass == null ? null : readData(bundle, saved.text("data"), dataClass), stages);
        stage.setId(saved.text("id"));
        if (stage instanceof Model<?> model && saved.has("trainingSchema")) {
            model.inputSchema = Schema.parse(saved.text("trainingSchema"));
        }

        if (stage instanceof Model<?> model && saved.has("meanings")) {
            model.meanings = Json.convert(saved.object("meanings").map(), Meanings.class);
        }
        Function<Object, @Nullable Object> nested =
                node -> node instanceof Map<?, ?> members && members.containsKey(NESTED)
                        ? rebuild(Json.Members.of(members.get(NESTED)), bundle, classes)
                        : null;
        saved.object("defaults").map().forEach((name, tree) -> stage.restore(name, ParamTrees.map(tree, nested), true));
        saved.object("params").map().forEach((name, tree) -> stage.restore(name, ParamTrees.map(tree, nested), false));
        saved.object("dependencies").map().forEach((name, version) -> {
            String here = stage.dependencies().get(name);
            if (here != null && !here.equals(version)) {
                String text = "{} was saved with {} {}, but this is {}; some results may differ";
                LoggerFactory.getLogger(StageFormat.class).warn(text, stage, name, version, here);
            }
        });
        return stage;
    }

    private static Record readData(SavedFiles bundle, String file, Class<? extends Record> type) {
        byte[] bytes = bundle.file(file);
        try {
            return ModelData.read(bytes, type);
        } catch (OutOfMemoryError e) {
            throw new MillraceException(file + " is damaged, or too large for the heap", e);
        } catch (IOException | RuntimeException e) {
            throw new MillraceException(file + " does not fit " + type.getName() + ": " + Text.describe(e), e);
        }
    }
}
