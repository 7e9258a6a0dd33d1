package dev.millrace.param;

import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import org.apache.flink.ml.linalg.DenseMatrix;
import org.apache.flink.ml.linalg.Vector;

/**
 * The type of a param, with its spelling in saved models and job files. That spelling is a tree of strings, numbers,
 * booleans, lists and maps; job files and {@code --set} give every scalar as a string.
 */
public final class ParamType<T> {
    public static final ParamType<String> STRING = of("a string", value -> value, ParamType::parseString);
    public static final ParamType<Boolean> BOOLEAN = of("true or false", value -> value, ParamType::parseBoolean);
    public static final ParamType<Integer> INT =
            of("a whole number", value -> value, tree -> parseExact(tree).intValueExact());
    public static final ParamType<Long> LONG =
            of("a whole number", value -> value, tree -> parseExact(tree).longValueExact());
    public static final ParamType<Double> DOUBLE = of("a number", value -> value, ParamType::parseDouble);

    /** A list of numbers, or {@code {size, indices, values}}. */
    public static final ParamType<Vector> VECTOR = of("a vector", LinalgTrees::ofVector, LinalgTrees::toVector);

    /** A list of rows. */
    public static final ParamType<DenseMatrix> MATRIX =
            of("a matrix, as a list of rows", LinalgTrees::ofMatrix, LinalgTrees::toMatrix);

    /** A map from {@code ID.PARAM} to a value. */
    public static final ParamType<ParamMap> PARAM_MAP =
            of("a map from ID.PARAM to a value", ParamMap::toTree, ParamMap::fromTree);

    private final String description;
    private final Function<T, Object> encode;
    private final Function<Object, T> decode;

    private ParamType(String description, Function<T, Object> encode, Function<Object, T> decode) {
        this.description = description;
        this.encode = encode;
        this.decode = decode;
    }

    /**
     * Returns a type of your own.
     *
     * @param description words that complete "must be", such as "a date"
     * @param encode turns a value into its tree
     * @param decode turns a tree into its value, and throws any runtime exception for a tree that it cannot read
     */
    public static <T> ParamType<T> of(String description, Function<T, Object> encode, Function<Object, T> decode) {
        return new ParamType<>(description, encode, decode);
    }

    /** Returns the type of a list of such elements. A lone value is read as a list of one. */
    public static <E> ParamType<List<E>> listOf(ParamType<E> element) {
        return of(
                "a list, each " + element,
                values -> values.stream().map(element::encode).toList(),
                tree -> (tree instanceof List<?> items ? items : List.of(tree))
                        .stream().map(element::decode).toList());
    }

    /** Returns the tree that spells a value. */
    public Object encode(T value) {
        return encode.apply(value);
    }

    /**
     * Returns the value that a tree spells.
     *
     * @throws RuntimeException of any class, if the tree does not spell a value of this type. {@link Param#parse} gives
     *     a clear error instead.
     */
    public T decode(Object tree) {
        return decode.apply(tree);
    }

    @Override
    public String toString() {
        return description;
    }

    private static String parseString(Object tree) {
        return (String) tree;
    }

    private static Boolean parseBoolean(Object tree) {
        return switch (tree.toString().strip().toLowerCase(Locale.ROOT)) {
            case "true", "yes", "on" -> true;
            case "false", "no", "off" -> false;
            default -> throw new IllegalArgumentException();
        };
    }

    private static BigDecimal parseExact(Object tree) {
        return new BigDecimal(tree.toString().strip().replace("_", ""));
    }

    private static Double parseDouble(Object tree) {
        if (tree instanceof Number number) {
            return number.doubleValue();
        }
        return switch (tree.toString().strip().toLowerCase(Locale.ROOT)) {
            case "infinity", "inf", ".inf" -> Double.POSITIVE_INFINITY;
            case "-infinity", "-inf", "-.inf" -> Double.NEGATIVE_INFINITY;
            case "nan", ".nan" -> Double.NaN;
            default -> parseExact(tree).doubleValue();
        };
    }
}
