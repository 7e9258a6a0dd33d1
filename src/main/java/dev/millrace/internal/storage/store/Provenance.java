package dev.millrace.internal.storage.store;

import dev.millrace.data.Schema;
import dev.millrace.internal.base.Build;
import dev.millrace.internal.base.Json;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.storage.saved.SavedFiles;
import java.util.List;
import java.util.Map;
import org.apache.flink.runtime.util.EnvironmentInformation;
import org.jspecify.annotations.Nullable;

/** How a version came to be: the content of its release.json. Members that a later release adds are kept as they are. */
public record Provenance(Json.Members members) {
    private record Written(
            String created,
            String millrace,
            String flink,
            String java,
            @Nullable String label,
            @Nullable String key,
            String schema,
            @Nullable Map<String, Map<String, List<String>>> fields,
            Object training) {}

    /** The provenance of a version that is made now, with a record of what its training read and reached. */
    public static Provenance of(@Nullable String label, @Nullable String key, Schema input, Object training) {
        return new Provenance(Json.members(new Written(
                Text.now(),
                Build.version(),
                flinkVersion(),
                Runtime.version().toString(),
                label,
                key,
                input.toString(),
                FieldNotes.of(input),
                training)));
    }

    private static String flinkVersion() {
        try {
            return EnvironmentInformation.getVersion();
        } catch (NoClassDefFoundError e) {
            // A service with the scoring jar has no Flink.
            return "none";
        }
    }

    /** Null unless the files are those of a store's version. */
    public static @Nullable Provenance in(SavedFiles files) {
        byte[] json = files.files().get(LoadedVersion.PROVENANCE);
        return json == null ? null : parse(json);
    }

    static Provenance parse(byte[] json) {
        return new Provenance(Json.parse(json));
    }

    /** The name of what the model predicts. */
    public @Nullable String label() {
        return members.optionalText("label");
    }

    /** The field that identifies a record. */
    public @Nullable String key() {
        return members.optionalText("key");
    }

    /** The schema of the training input. */
    public Schema schema() {
        return FieldNotes.restore(Schema.parse(members.text("schema")), members.object("fields"));
    }

    public String created() {
        return members.text("created");
    }

    public Map<String, Object> training() {
        return members.object("training").map();
    }

    /** Null unless a learner has made the version. */
    public @Nullable Lineage lineage() {
        Object learning = training().get("learning");
        return learning == null ? null : Json.convert(learning, Lineage.class);
    }

    /** How events were grouped, as a job file has it; null if they were not. */
    public @Nullable Map<?, ?> group() {
        return training().get("group") instanceof Map<?, ?> written ? written : null;
    }

    /** The class that was named as the positive one in training. */
    public @Nullable String positiveClass() {
        return members.object("training").optionalText("positiveClass");
    }
}
