package dev.millrace.param;

import dev.millrace.MillraceException;
import dev.millrace.internal.base.Text;
import java.util.Collections;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** How much the rows of each class count while a classifier is fitted. Immutable. */
public final class ClassWeights {
    /** Every class counts as much as its rows do. */
    public static final ClassWeights NONE = new ClassWeights(false, Map.of());

    /** Every class counts the same, however few rows it has. The total weight stays as it is. */
    public static final ClassWeights BALANCED = new ClassWeights(true, Map.of());

    static final ParamType<ClassWeights> TYPE = ParamType.of(
            "none, balanced, or a map from a class to a weight above 0", ClassWeights::toTree, ClassWeights::fromTree);

    private final boolean balanced;
    private final SortedMap<String, Double> byClass;

    private ClassWeights(boolean balanced, Map<String, Double> byClass) {
        this.balanced = balanced;
        this.byClass = Collections.unmodifiableSortedMap(new TreeMap<>(byClass));
    }

    /**
     * Returns a weight for each class by its name, or by its index if the classes have no names. A class that is not
     * listed weighs 1.
     *
     * @throws MillraceException unless every weight is finite and above 0
     */
    public static ClassWeights of(Map<String, Double> byClass) {
        byClass.forEach((name, weight) -> {
            if (!(weight > 0 && Double.isFinite(weight))) {
                throw new MillraceException("the weight of class " + Text.show(name) + " is " + weight
                        + ", but must be finite and above 0");
            }
        });
        return new ClassWeights(false, byClass);
    }

    /** Returns the weights that were given by class. The map is empty for {@link #NONE} and {@link #BALANCED}. */
    public Map<String, Double> byClass() {
        return byClass;
    }

    private Object toTree() {
        if (balanced) {
            return "balanced";
        }
        return byClass.isEmpty() ? "none" : byClass;
    }

    private static ClassWeights fromTree(Object tree) {
        if (tree instanceof Map<?, ?> given) {
            Map<String, Double> byClass = new TreeMap<>();
            given.forEach((name, weight) -> byClass.put(String.valueOf(name), ParamType.DOUBLE.decode(weight)));
            return of(byClass);
        }
        return switch (tree.toString()) {
            case "none" -> NONE;
            case "balanced" -> BALANCED;
            default -> throw new IllegalArgumentException();
        };
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ClassWeights that && toTree().equals(that.toTree());
    }

    @Override
    public int hashCode() {
        return toTree().hashCode();
    }

    @Override
    public String toString() {
        return toTree().toString();
    }
}
