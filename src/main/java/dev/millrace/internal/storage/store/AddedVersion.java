package dev.millrace.internal.storage.store;

import java.util.function.IntFunction;
import java.util.function.IntSupplier;

/** A version that a command has just added. Until it is in service a prune may take it, and the model is then added again. */
public final class AddedVersion {
    private static final int ATTEMPTS = 5;

    private final IntSupplier publish;
    private int number;

    /** Adds the version with the function, which returns its number. */
    public AddedVersion(IntSupplier publish) {
        this.publish = publish;
        number = publish.getAsInt();
    }

    public int number() {
        return number;
    }

    /** Does something with the version, such as load or promote it. */
    public <T> T use(IntFunction<T> action) {
        for (int attempt = 1; ; attempt++) {
            try {
                return action.apply(number);
            } catch (MissingVersion e) {
                if (e.version() != number || attempt == ATTEMPTS) {
                    throw e;
                }
                number = publish.getAsInt();
            }
        }
    }
}
