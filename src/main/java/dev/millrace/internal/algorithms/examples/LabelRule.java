package dev.millrace.internal.algorithms.examples;

import java.io.Serializable;

/**
 * Which labels a model can learn.
 *
 * @param classes the number of classes, whose indices are the labels; 0 for any finite number
 */
public record LabelRule(int classes) implements Serializable {
    public static final LabelRule FINITE = new LabelRule(0);

    boolean allows(double label) {
        return classes == 0 ? Double.isFinite(label) : label >= 0 && label < classes && label == Math.rint(label);
    }

    /** Completes "a label must be ...". */
    String description() {
        if (classes == 0) {
            return "finite";
        }
        return "a whole number from 0 to " + (classes - 1) + (classes == 2 ? ", for one of two classes" : "")
                + ". A StringIndexer numbers other labels";
    }
}
