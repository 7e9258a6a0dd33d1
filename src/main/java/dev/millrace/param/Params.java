package dev.millrace.param;

import dev.millrace.MillraceException;
import java.util.Optional;

/**
 * Something that has params. An interface that extends this one declares params for several classes to share, such as
 * an estimator and its model.
 *
 * @param <S> the implementing class, which setters return
 */
public interface Params<S> {
    /**
     * Returns the id that ties params to this stage. Copies of the stage, and the model that it fits, have the same id.
     */
    String id();

    /**
     * Returns the value that was set, or else the default.
     *
     * @throws MillraceException if there is neither, or the param belongs to another stage
     */
    <T> T getOrDefault(Param<T> param);

    /**
     * Returns the value that was set, if any. A default does not count.
     *
     * @throws MillraceException if the param belongs to another stage
     */
    <T> Optional<T> get(Param<T> param);

    /**
     * Sets the param's value, and returns this stage.
     *
     * @throws MillraceException if the param does not allow the value, or belongs to another stage
     */
    <T> S set(Param<T> param, T value);

    /**
     * Forgets the value that was set, so that the default applies again, and returns this stage.
     *
     * @throws MillraceException if the param belongs to another stage
     */
    S clear(Param<?> param);

    /**
     * Returns whether a value was set. A default does not count.
     *
     * @throws MillraceException if the param belongs to another stage
     */
    default boolean isSet(Param<?> param) {
        return get(param).isPresent();
    }

    /**
     * Returns whether the param is set or has a default.
     *
     * @throws MillraceException if the param belongs to another stage
     */
    boolean isDefined(Param<?> param);
}
