package dev.millrace.internal.algorithms.bayes;

import dev.millrace.internal.base.Text;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** How naive Bayes takes features to be distributed within a class. */
public enum BayesKind {
    MULTINOMIAL,
    /** As multinomial, but from the counts of all other classes. */
    COMPLEMENT,
    BERNOULLI,
    GAUSSIAN;

    public static BayesKind of(String name) {
        return valueOf(name.toUpperCase(Locale.ROOT));
    }

    /** Null if a finite value is allowed, and else what is wrong with it. */
    public @Nullable String objection(int feature, double value) {
        boolean allowed = this == GAUSSIAN || (this == BERNOULLI ? value == 0 || value == 1 : value >= 0);
        if (allowed) {
            return null;
        }
        String taken = this == BERNOULLI ? "0 and 1" : "values of at least 0";
        return value + " at index " + feature + ", but modelType " + Text.word(this) + " takes only " + taken
                + ". Gaussian takes any number";
    }
}
