package dev.millrace.pipeline;

import dev.millrace.MillraceException;
import dev.millrace.data.FlinkTypes;
import dev.millrace.internal.base.Reflection;
import dev.millrace.internal.base.Text;
import dev.millrace.param.Param;
import dev.millrace.param.ParamMap;
import dev.millrace.param.ParamType;
import dev.millrace.param.Params;
import java.io.Serializable;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;
import org.apache.flink.ml.linalg.DenseMatrix;

/**
 * A stage or an evaluator: an id and params. Copying, saving and loading derive from the params, so a subclass keeps no
 * other state, and has a constructor without arguments (or, for a {@link Model}, a constructor that takes its data).
 *
 * <p>Setting params is not thread-safe. Threads may share a component while none of them changes it.
 *
 * @param <S> the subclass itself
 */
public abstract class Component<S extends Component<S>> implements Params<S>, Serializable {
    private static final Pattern ID = Pattern.compile("[\\p{L}\\p{N}_-]+");
    private static final ClassValue<List<Method>> DECLARATIONS = new ClassValue<>() {
        @Override
        protected List<Method> computeValue(Class<?> type) {
            return Arrays.stream(type.getMethods())
                    .filter(method -> method.getReturnType() == Param.class && method.getParameterCount() == 0)
                    .toList();
        }
    };

    static {
        FlinkTypes.register();
    }

    private final Map<String, Object> values = new HashMap<>();
    /** The defaults of the release that saved it, which win over this release's. */
    private final Map<String, Object> savedDefaults = new HashMap<>();

    private String id = String.format(
            Locale.ROOT,
            "%s_%012x",
            getClass().getSimpleName().replace('$', '_'),
            ThreadLocalRandom.current().nextLong(1L << 48));

    protected Component() {}

    /**
     * Returns the stage or evaluator that was saved in a folder on any Flink file system.
     *
     * @throws MillraceException if the folder is missing or damaged, holds another class of stage, or holds a Python
     *     stage that is not allowed or cannot run here
     */
    public static <T extends Component<?>> T load(String path, Class<T> type, LoadOption... options) {
        return StageFiles.load(path, type, List.of(options).contains(LoadOption.ALLOW_PYTHON));
    }

    @Override
    public final String id() {
        return id;
    }

    /**
     * Replaces the random id, and returns this stage. Params are tied to the id, so set the id before putting params
     * into a ParamMap.
     *
     * @throws MillraceException if the id is empty, or has characters other than letters, digits, _ and -
     */
    public final S setId(String newId) {
        if (!ID.matcher(newId).matches()) {
            throw new MillraceException(
                    "a stage id may have only letters, digits, _ and -, but was " + Text.show(newId));
        }
        id = newId;
        return self();
    }

    /** Returns all params that the class declares, sorted by name. */
    public final List<Param<?>> params() {
        SortedMap<String, Param<?>> byName = new TreeMap<>();
        for (Method method : DECLARATIONS.get(getClass())) {
            Param<?> param = (Param<?>) Reflection.call(method, this);
            byName.put(param.name(), param);
        }
        return List.copyOf(byName.values());
    }

    /** Returns whether the class declares a param with this name. */
    public final boolean hasParam(String name) {
        return params().stream().anyMatch(param -> param.name().equals(name));
    }

    /**
     * Returns the param with this name.
     *
     * @throws MillraceException if there is no such param
     */
    public final Param<?> getParam(String name) {
        List<Param<?>> all = params();
        return all.stream()
                .filter(param -> param.name().equals(name))
                .findFirst()
                .orElseThrow(() -> new MillraceException(this + " has no param \"" + name + "\". "
                        + Text.suggest(name, all.stream().map(Param::name).toList())));
    }

    @Override
    public final <T> S set(Param<T> param, T value) {
        values.put(own(param), param.check(value));
        return self();
    }

    @Override
    public final S clear(Param<?> param) {
        values.remove(own(param));
        return self();
    }

    @Override
    @SuppressWarnings("unchecked") // The param checked the value when it was set.
    public final <T> Optional<T> get(Param<T> param) {
        return Optional.ofNullable((T) values.get(own(param)));
    }

    /**
     * Returns the param's default, if it has one. A loaded stage keeps the defaults that it was saved with.
     *
     * @throws MillraceException if the param belongs to another stage
     */
    @SuppressWarnings("unchecked") // The param checked the value when it was loaded.
    public final <T> Optional<T> getDefault(Param<T> param) {
        return Optional.ofNullable((T) savedDefaults.get(own(param))).or(param::defaultValue);
    }

    /**
     * Returns the value that was set, or else the default. A loaded stage keeps the defaults that it was saved with.
     *
     * @throws MillraceException if there is neither, or the param belongs to another stage
     */
    @Override
    public final <T> T getOrDefault(Param<T> param) {
        return get(param)
                .or(() -> getDefault(param))
                .orElseThrow(() -> new MillraceException(
                        "param \"" + param.name() + "\" of " + this + " is not set, and has no default"));
    }

    @Override
    public final boolean isDefined(Param<?> param) {
        return isSet(param) || getDefault(param).isPresent();
    }

    /**
     * Returns one line with the param's name and meaning, what the param allows, its default and its value.
     *
     * @throws MillraceException if the param belongs to another stage
     */
    public final String explainParam(Param<?> param) {
        StringJoiner state = new StringJoiner(", ", " (", ")").setEmptyValue(" (undefined)");
        getDefault(param).ifPresent(value -> state.add("default: " + value));
        get(param)
                .ifPresent(value -> state.add(
                        "current: " + (value instanceof DenseMatrix matrix ? ParamType.MATRIX.encode(matrix) : value)));
        return param.name() + ": " + param.doc()
                + param.constraint().map(allowed -> "; " + allowed).orElse("") + state;
    }

    /** Returns the line of {@link #explainParam} for each param, sorted by name. */
    public final String explainParams() {
        return params().stream().map(this::explainParam).collect(Collectors.joining("\n"));
    }

    /** Returns a new map with the value of every param that is set or has a default. */
    public final ParamMap extractParamMap() {
        ParamMap map = new ParamMap();
        params().stream().filter(this::isDefined).forEach(param -> extract(param, map));
        return map;
    }

    /** Returns a new map with this stage's values and defaults, overridden by the values of the given map. */
    public final ParamMap extractParamMap(ParamMap extra) {
        return extractParamMap().combine(extra);
    }

    /**
     * Returns an independent copy with the same id. Nested stages are copied too.
     *
     * @throws MillraceException if the class lacks the constructor that copying needs
     */
    public final S copy() {
        return copy(new ParamMap());
    }

    /**
     * Returns a copy in which the map's values are set, in nested stages too. Values for other stages are ignored.
     *
     * @throws MillraceException if the class lacks the constructor that copying needs
     */
    public final S copy(ParamMap extra) {
        S copy = blank(extra);
        Component<S> target = copy;
        target.id = id;
        target.savedDefaults.putAll(savedDefaults);
        for (Param<?> param : params()) {
            copyValue(param, copy, extra);
        }
        return copy;
    }

    /**
     * Saves to a new folder on any Flink file system. The folder appears whole or not at all.
     *
     * @throws MillraceException if the path is taken or cannot be written, or the stage's class or data cannot be saved
     */
    public final void save(String path) {
        StageFiles.save(this, path, false);
    }

    /**
     * Saves as {@link #save} does, but in place of an earlier saved stage, if there is one.
     *
     * @throws MillraceException if the path holds anything but a saved stage, is a version of a model store, or cannot
     *     be written, or if the stage's class or data cannot be saved
     */
    public final void overwrite(String path) {
        StageFiles.save(this, path, true);
    }

    /**
     * Returns the versions of the outside data or libraries that the results depend on, by name. By default there are
     * none. The versions are saved with the stage, and loading the stage beside other versions logs a warning.
     */
    protected Map<String, String> dependencies() {
        return Map.of();
    }

    @Override
    public String toString() {
        return getClass().getSimpleName() + " \"" + id + "\"";
    }

    /** Java serialization ships the saved form, so a stage behaves on a cluster just as it does after a load. */
    @Internal
    protected final Object writeReplace() {
        return StageFiles.shipped(this);
    }

    /** A new instance with no params set. */
    @SuppressWarnings("unchecked") // S is this class.
    S blank(ParamMap extra) {
        return (S) Instances.create(getClass(), null, List.of());
    }

    /** The stages directly inside this one. */
    List<Component<?>> children() {
        List<Component<?>> children = new ArrayList<>();
        for (Param<?> param : params()) {
            encoded(param).ifPresent(tree -> ParamTrees.mapComponents(tree, children::add));
        }
        return children;
    }

    /** This and all stages inside it. */
    final Stream<Component<?>> family() {
        return Stream.concat(Stream.of(this), children().stream().flatMap(Component::family));
    }

    /** A copy for one call. Unlike {@link #copy}, refuses values that would have no effect. */
    final S overridden(ParamMap extra) {
        Set<String> ids = family().map(Component::id).collect(Collectors.toCollection(TreeSet::new));
        for (String owner : extra.namesByOwner().keySet()) {
            if (!ids.contains(owner)) {
                throw new MillraceException("the ParamMap has a param of \"" + owner + "\", which is not part of "
                        + this + ". " + Text.suggest(owner, ids));
            }
        }
        return copy(extra);
    }

    final <T> Optional<Object> encoded(Param<T> param) {
        return get(param).map(param.type()::encode);
    }

    final <T> Optional<Object> encodedDefault(Param<T> param) {
        return getDefault(param).map(param.type()::encode);
    }

    final void restore(String name, Object tree, boolean asDefault) {
        (asDefault ? savedDefaults : values).put(name, getParam(name).parse(tree));
    }

    /** Takes over an estimator's id, and its values for the params that both have. */
    final void inheritFrom(Component<?> estimator) {
        id = estimator.id;
        for (Param<?> param : estimator.params()) {
            if (hasParam(param.name()) && !values.containsKey(param.name())) {
                estimator.encoded(param).ifPresent(tree -> restore(param.name(), tree, false));
                Object saved = estimator.savedDefaults.get(param.name());
                if (saved != null) {
                    savedDefaults.put(param.name(), saved);
                }
            }
        }
    }

    private <T> void copyValue(Param<T> param, S copy, ParamMap extra) {
        extra.get(param)
                .or(() -> get(param))
                .map(param.type()::encode)
                .ifPresent(tree ->
                        copy.set(param, param.parse(ParamTrees.mapComponents(tree, child -> child.copy(extra)))));
    }

    private <T> void extract(Param<T> param, ParamMap map) {
        map.put(param, getOrDefault(param));
    }

    private String own(Param<?> param) {
        if (!param.ownerId().equals(id)) {
            throw new MillraceException(
                    "param \"" + param.name() + "\" belongs to \"" + param.ownerId() + "\", not to " + this);
        }
        return param.name();
    }

    @SuppressWarnings("unchecked") // S is this class.
    private S self() {
        return (S) this;
    }
}
