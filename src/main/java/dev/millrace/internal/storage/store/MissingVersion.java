package dev.millrace.internal.storage.store;

import dev.millrace.MillraceException;

/** A version is not in the store. It may have been there a moment ago, before a prune. */
public final class MissingVersion extends MillraceException {
    private final int version;

    MissingVersion(int version, String message) {
        super(message);
        this.version = version;
    }

    int version() {
        return version;
    }
}
