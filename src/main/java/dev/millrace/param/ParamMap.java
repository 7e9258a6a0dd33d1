package dev.millrace.param;

import dev.millrace.MillraceException;
import dev.millrace.internal.base.Json;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.flink.annotation.Internal;
import org.jspecify.annotations.Nullable;

/**
 * Values for the params of any number of stages. Given to {@code fit} or {@code transform}, they override the values of
 * the stages' setters, for that call only. A map is mutable, and not thread-safe.
 *
 * <pre>{@code
 * LogisticRegression lr = new LogisticRegression();
 * ParamMap overrides = ParamMap.of(lr.maxIter(), 30).put(lr.regParam(), 0.1);
 * LogisticRegressionModel model = lr.fit(training, overrides);
 * }</pre>
 */
public final class ParamMap {
    private record Key(String ownerId, String name) {
        Key(Param<?> param) {
            this(param.ownerId(), param.name());
        }
    }

    /** Values are held in their encoded spelling, so that a map can be saved and read without its stages. */
    private final Map<Key, Object> trees = new LinkedHashMap<>();

    public ParamMap() {}

    /**
     * Returns a new map with one value.
     *
     * @throws MillraceException if the param does not allow the value
     */
    public static <A> ParamMap of(Param<A> param, A value) {
        return new ParamMap().put(param, value);
    }

    /**
     * Returns a new map with two values.
     *
     * @throws MillraceException if a param does not allow its value
     */
    public static <A, B> ParamMap of(Param<A> first, A a, Param<B> second, B b) {
        return of(first, a).put(second, b);
    }

    /**
     * Returns a new map with three values.
     *
     * @throws MillraceException if a param does not allow its value
     */
    public static <A, B, C> ParamMap of(Param<A> first, A a, Param<B> second, B b, Param<C> third, C c) {
        return of(first, a, second, b).put(third, c);
    }

    /**
     * Adds a value, in place of any earlier value of the param, and returns this map.
     *
     * @throws MillraceException if the param does not allow the value
     */
    public <T> ParamMap put(Param<T> param, T value) {
        trees.put(new Key(param), param.type().encode(param.check(value)));
        return this;
    }

    /**
     * Returns the map's value for the param, if there is one. The param's default does not count.
     *
     * @throws MillraceException if the value was put for another stage with the same id, and this param does not allow
     *     it
     */
    public <T> Optional<T> get(Param<T> param) {
        return Optional.ofNullable(trees.get(new Key(param))).map(param::parse);
    }

    /** Returns whether the map has a value for the param. */
    public boolean contains(Param<?> param) {
        return trees.containsKey(new Key(param));
    }

    /** Removes the param's value, if there is one, and returns this map. */
    public ParamMap remove(Param<?> param) {
        trees.remove(new Key(param));
        return this;
    }

    /** Returns the number of values, over all stages. */
    public int size() {
        return trees.size();
    }

    /** The names of the params that this map sets, by the id of their stage. */
    @Internal
    public Map<String, List<String>> namesByOwner() {
        Map<String, List<String>> names = new LinkedHashMap<>();
        trees.keySet()
                .forEach(key -> names.computeIfAbsent(key.ownerId(), id -> new ArrayList<>())
                        .add(key.name()));
        return names;
    }

    /** Returns a new map with the same values. */
    public ParamMap copy() {
        return combine(new ParamMap());
    }

    /** Returns a new map with the values of both maps. Where both have a param, the value of the argument wins. */
    public ParamMap combine(ParamMap other) {
        ParamMap both = new ParamMap();
        both.trees.putAll(trees);
        both.trees.putAll(other.trees);
        return both;
    }

    Map<String, Object> toTree() {
        Map<String, Object> tree = new LinkedHashMap<>();
        trees.forEach((key, value) -> tree.put(key.ownerId() + "." + key.name(), value));
        return tree;
    }

    static ParamMap fromTree(Object tree) {
        ParamMap map = new ParamMap();
        Json.Members.of(tree)
                .map()
                .forEach((key, value) -> map.trees.put(
                        new Key(key.substring(0, key.indexOf('.')), key.substring(key.indexOf('.') + 1)), value));
        return map;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ParamMap that && spelled().equals(that.spelled());
    }

    @Override
    public int hashCode() {
        return spelled().hashCode();
    }

    /** As text, since an int comes back from a saved model as a long. */
    private String spelled() {
        return new TreeMap<>(toTree()).toString();
    }

    @Override
    public String toString() {
        return toTree().toString();
    }
}
