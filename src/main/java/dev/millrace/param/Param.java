package dev.millrace.param;

import dev.millrace.MillraceException;
import dev.millrace.internal.base.Text;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One setting of one stage. A stage declares a param with a public method that takes no arguments and returns the
 * param:
 *
 * <pre>{@code
 * public Param<Integer> maxLength() {
 *     return Param.of(this, "maxLength", ParamType.INT, "most characters to keep")
 *             .withDefault(100)
 *             .where(Constraint.atLeast(1));
 * }
 * }</pre>
 *
 * <p>A param is immutable, and the stage holds its value. Two params are equal when their owners' ids and their names
 * are, so a param also addresses the copies of its stage, and the model that its stage has fitted.
 */
public final class Param<T> {
    private final String ownerId;
    private final String ownerClass;
    private final String name;
    private final ParamType<T> type;
    private final String doc;
    private final @Nullable T defaultValue;
    private final @Nullable Constraint<? super T> constraint;

    private Param(
            String ownerId,
            String ownerClass,
            String name,
            ParamType<T> type,
            String doc,
            @Nullable T defaultValue,
            @Nullable Constraint<? super T> constraint) {
        this.ownerId = ownerId;
        this.ownerClass = ownerClass;
        this.name = name;
        this.type = type;
        this.doc = doc;
        this.defaultValue = defaultValue;
        this.constraint = constraint;
    }

    /**
     * Returns a param that has no default, and allows every value of its type.
     *
     * @param doc what the param means, as {@code explainParams} and the stage reference show it
     */
    public static <T> Param<T> of(Params<?> owner, String name, ParamType<T> type, String doc) {
        return new Param<>(owner.id(), owner.getClass().getSimpleName(), name, type, doc, null, null);
    }

    /** Returns a copy of this param with a default. The default is not checked. */
    public Param<T> withDefault(T value) {
        return new Param<>(ownerId, ownerClass, name, type, doc, value, constraint);
    }

    /**
     * Returns a copy of this param that allows only the values that meet the constraint, which replaces any earlier
     * constraint.
     */
    public Param<T> where(Constraint<? super T> allowed) {
        return new Param<>(ownerId, ownerClass, name, type, doc, defaultValue, allowed);
    }

    public String ownerId() {
        return ownerId;
    }

    public String name() {
        return name;
    }

    public ParamType<T> type() {
        return type;
    }

    public String doc() {
        return doc;
    }

    /** Returns the default that the param was declared with, if any. */
    public Optional<T> defaultValue() {
        return Optional.ofNullable(defaultValue);
    }

    /** Returns what limits the values beyond their type, if anything does. */
    public Optional<Constraint<? super T>> constraint() {
        return Optional.ofNullable(constraint);
    }

    /**
     * Checks a value, and returns a copy that later changes to the original cannot reach.
     *
     * @throws MillraceException if the value is null, is not of the param's type, or breaks the constraint
     */
    public T check(@Nullable T value) {
        if (value == null) {
            throw refusal(type, null, null);
        }
        Object tree;
        try {
            tree = type.encode(value);
        } catch (RuntimeException e) {
            throw refusal(type, value, e);
        }
        return parse(tree);
    }

    /**
     * Returns the value that a tree spells. {@link ParamType} describes that spelling, which job files and saved models
     * use.
     *
     * @throws MillraceException if the tree does not spell a value of the param's type, or the value breaks the
     *     constraint
     */
    public T parse(Object tree) {
        T value;
        try {
            value = type.decode(tree);
        } catch (RuntimeException e) {
            throw refusal(type, tree, e);
        }
        if (constraint != null && !constraint.allows(value)) {
            throw refusal(constraint, value, null);
        }
        return value;
    }

    private MillraceException refusal(Object allowed, @Nullable Object given, @Nullable RuntimeException cause) {
        String detail = cause instanceof MillraceException ? ": " + cause.getMessage() : "";
        return new MillraceException(
                ownerClass + " \"" + ownerId + "\": param \"" + name + "\" must be " + allowed + ", but was "
                        + Text.show(given) + detail,
                cause);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Param<?> that && ownerId.equals(that.ownerId) && name.equals(that.name);
    }

    @Override
    public int hashCode() {
        return 31 * ownerId.hashCode() + name.hashCode();
    }

    @Override
    public String toString() {
        return ownerId + "." + name;
    }
}
