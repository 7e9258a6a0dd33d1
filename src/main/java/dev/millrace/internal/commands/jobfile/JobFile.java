package dev.millrace.internal.commands.jobfile;

import dev.millrace.MillraceException;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Json;
import dev.millrace.internal.base.Storage;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.io.FileRows;
import dev.millrace.internal.io.avro.AvroSchemas;
import dev.millrace.internal.storage.store.Provenance;
import dev.millrace.param.ParamType;
import java.io.File;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A job file, with the flags that override it. */
public final class JobFile {
    private static final int LARGEST = 1 << 20;

    private static final Pattern LAYOUT = Pattern.compile("(?m)(?<=^|[\\w-]:|-)[ \\u00a0]+");

    private static final String NO_FILE = "a job file";

    private final String name;
    private final Map<String, Node> written;
    private final Map<Key, Node> flags = new EnumMap<>(Key.class);

    /** The input of a stored model, where that stands in for a file. It knows more than its text says. */
    private @Nullable Schema implied;

    private JobFile(String name, Map<String, Node> written) {
        this.name = name;
        this.written = written;
    }

    public static JobFile read(String name) {
        // Text that was copied from a web page has non-breaking spaces where YAML needs plain ones.
        String yaml =
                LAYOUT.matcher(readText(name)).replaceAll(found -> found.group().replace('\u00a0', ' '));
        Node root = Node.parse(name, yaml, true);
        return new JobFile(
                name, root.map(Arrays.stream(Key.values()).map(Key::toString).toList()));
    }

    /** For a command that has only flags. */
    public static JobFile empty() {
        return new JobFile(NO_FILE, Map.of());
    }

    /** What a stored model knows of its own input. */
    public static JobFile impliedBy(Provenance model) {
        Map<String, Node> keys =
                new HashMap<>(Map.of("schema", new Node(NO_FILE, model.schema().toString())));
        keys.putAll(Map.of("key", new Node(NO_FILE, model.key()), "label", new Node(NO_FILE, model.label())));
        keys.put("positive-class", new Node(NO_FILE, model.positiveClass()));
        Map<?, ?> group = model.group();
        if (group != null) {
            keys.put("group", Node.parse(NO_FILE, Json.line(group), false));
        }
        JobFile job = new JobFile(NO_FILE, keys);
        job.implied = model.schema();
        return job;
    }

    /** The job that a version was trained with if its file is still there, and else the one that it implies. */
    public static JobFile ofTraining(Provenance model) {
        return model.training().get("job") instanceof String file && new File(file).isFile()
                ? read(file)
                : impliedBy(model);
    }

    /** Whether there is a real file. */
    public boolean isWritten() {
        return !name.equals(NO_FILE);
    }

    public String name() {
        return name;
    }

    /** Applies a flag, if it was given. */
    public JobFile override(Key key, @Nullable Object flag) {
        if (flag != null) {
            flags.put(key, new Node("--" + key, flag.toString()));
        }
        return this;
    }

    public Optional<Node> find(Key key) {
        return Optional.ofNullable(flags.get(key)).or(() -> written(key));
    }

    /** The file's own value, whatever the flags say. */
    public Optional<Node> written(Key key) {
        return Optional.ofNullable(written.get(key.toString())).filter(node -> node.value() != null);
    }

    public Node require(Key key) {
        boolean fileOnly = key == Key.SCHEMA || key == Key.STAGES || (key == Key.SCHEMA_REGISTRY && isWritten());
        String orKey = isWritten() ? ", or set \"" + key + "\" in " + name : "";
        return find(key)
                .orElseThrow(() -> new MillraceException(
                        fileOnly ? name + ": the key \"" + key + "\" is missing" : "give --" + key + orKey));
    }

    /** About the value of a key that is set. */
    public MillraceException error(Key key, String why) {
        return require(key).error(why);
    }

    public @Nullable String text(Key key) {
        return find(key).map(Node::text).orElse(null);
    }

    public boolean isOn(Key key) {
        return find(key).map(node -> node.as(ParamType.BOOLEAN)).orElse(false);
    }

    /** A list, or one value with commas. */
    public List<String> names(Key key) {
        return find(key).stream()
                .flatMap(node -> node.value() instanceof List
                        ? node.list().stream().map(Node::text)
                        : Arrays.stream(node.text().split(",", -1)))
                .map(String::strip)
                .toList();
    }

    /** A flag's path is relative to the working folder, and the file's own to the file. */
    public String path(Key key) {
        return path(require(key), flags.containsKey(key));
    }

    public @Nullable String optionalPath(Key key) {
        return find(key).isPresent() ? path(key) : null;
    }

    String path(Node node, boolean fromFlag) {
        String path = node.text();
        if (path.isBlank()) {
            throw node.error("the path is empty");
        }
        if (fromFlag || Storage.hasScheme(path) || new File(path).isAbsolute()) {
            return path;
        }
        return Storage.hasScheme(name)
                ? new org.apache.flink.core.fs.Path(Storage.path(name).getParent(), path).toString()
                : Path.of(name).resolveSibling(path).normalize().toString();
    }

    /** An Avro schema file, or Spark's DDL in place. */
    public Schema schema(Key key) {
        Node node = require(key);
        if (key == Key.SCHEMA && implied != null && !flags.containsKey(key)) {
            return implied;
        } else if (namesAvroFile(node)) {
            String file = path(key);
            String text = node.blame(() -> readText(file));
            return new Node(file, text).blame(() -> AvroSchemas.parse(text));
        }
        return node.blame(() -> Schema.parse(node.text()));
    }

    /** The text of each Avro schema file that a key names. */
    public List<String> avroSchemas(Key key) {
        return avroFiles(key).stream()
                .map(file -> file.blame(() -> {
                    String text = readText(file.text());
                    var unused = AvroSchemas.read(text);
                    return text;
                }))
                .toList();
    }

    /** The path of each Avro schema file that a key names. A flag has commas between them. */
    List<Node> avroFiles(Key key) {
        boolean fromFlag = flags.containsKey(key);
        return find(key).stream()
                .flatMap(given -> {
                    if (fromFlag && key == Key.WRITER_SCHEMAS) {
                        return names(key).stream().map(path -> new Node(given.where(), path));
                    }
                    return given.value() instanceof List ? given.list().stream() : Stream.of(given);
                })
                .filter(node -> key == Key.WRITER_SCHEMAS || namesAvroFile(node))
                .map(node -> new Node(node.where(), path(node, fromFlag)))
                .toList();
    }

    /** One of an enum's values, by its text; the first if the key is absent. */
    public <E extends Enum<E>> E choice(Key key, E[] choices) {
        List<String> names = Arrays.stream(choices).map(Text::word).toList();
        Node node = find(key).orElse(new Node(name, names.get(0)));
        if (!names.contains(node.text())) {
            throw node.error("unknown " + key + " \"" + node.text() + "\". " + Text.suggest(node.text(), names));
        }
        return choices[names.indexOf(node.text())];
    }

    /** The text of a file that the job file names. */
    public String textOf(Node file) {
        return file.blame(() -> readText(path(file, false)));
    }

    private static boolean namesAvroFile(Node node) {
        return node.text().strip().matches("(?s).*\\.(avsc|json)");
    }

    private static String readText(String location) {
        return FileRows.readText(location, LARGEST);
    }
}
