package dev.millrace.pipeline;

import dev.millrace.MillraceException;
import dev.millrace.data.Schema;
import dev.millrace.internal.io.values.Meanings;
import dev.millrace.param.ParamMap;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A transformer made by an {@link Estimator}. What the model has learned is one Java record, which its constructor
 * takes as the only argument. The record may hold numbers, booleans, strings and vectors, and arrays, lists, maps and
 * records of them. A component that is added to the record later must be {@code @Nullable}, so that earlier files still
 * load.
 */
public abstract class Model<S extends Model<S>> extends Transformer<S> {
    final @Nullable Record data;

    @Nullable
    Estimator<?, ?> parent;

    @Nullable
    Schema inputSchema;

    /** Null unless it was fitted on files or on a topic, by a release that remembers these. */
    @Nullable
    Meanings meanings;

    /** Null unless the rows of its fit are to be transformed in another way than new rows. */
    transient OwnRowsStep.@Nullable Offer forOwnRows;

    /**
     * Takes the record of what was learned. The record is saved with the model, and shared by its copies, so it must
     * never change.
     */
    protected Model(Record data) {
        this.data = data;
    }

    Model() {
        this.data = null;
    }

    /**
     * Returns the schema of the rows that {@code fit} was called with, which is saved with the model. Returns nothing
     * for a stage within a fitted pipeline, and for a model that was put together or imported.
     */
    public final Optional<Schema> trainingSchema() {
        return Optional.ofNullable(inputSchema);
    }

    /** A pipeline that was put together from fitted parts reads values as the first of them does that remembers how. */
    @Override
    final @Nullable Meanings meanings() {
        if (meanings != null || inputSchema != null || !(this instanceof CompositeModel<?> composite)) {
            return meanings;
        }
        return composite.parts().stream()
                .map(Transformer::meanings)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
    }

    /** Returns whether the model was fitted in this process, so that {@link #parent()} has an answer. */
    public final boolean hasParent() {
        return parent != null;
    }

    /**
     * Returns the estimator that fitted this model, with the params of that fit.
     *
     * @throws MillraceException if the model was not fitted in this process, as after loading
     */
    public final Estimator<?, ?> parent() {
        if (parent == null) {
            throw new MillraceException(this + " was not fitted in this process, so it has no parent");
        }
        return parent;
    }

    @Override
    @SuppressWarnings("unchecked") // S is this class.
    final S blank(ParamMap extra) {
        List<Transformer<?>> parts = new ArrayList<>();
        if (this instanceof CompositeModel<?> composite) {
            composite.parts().forEach(part -> parts.add(part.copy(extra)));
        }
        S copy = (S) Instances.create(getClass(), data, parts);
        copy.parent = parent;
        copy.inputSchema = inputSchema;
        copy.meanings = meanings;
        return copy;
    }
}
