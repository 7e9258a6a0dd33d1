package dev.millrace.param;

import java.util.List;
import java.util.function.Predicate;

/** What a param allows, with words that complete "must be ...". */
public final class Constraint<T> {
    private final String description;
    private final Predicate<? super T> test;

    private Constraint(String description, Predicate<? super T> test) {
        this.description = description;
        this.test = test;
    }

    /**
     * Returns a constraint that allows the values that pass a test.
     *
     * @param description words that complete "must be", such as "an even number"
     */
    public static <T> Constraint<T> of(String description, Predicate<? super T> test) {
        return new Constraint<>(description, test);
    }

    /** Returns a constraint that allows finite numbers no smaller than the bound. */
    public static Constraint<Number> atLeast(long bound) {
        return of("at least " + bound, value -> value.doubleValue() >= bound && Double.isFinite(value.doubleValue()));
    }

    /** Returns a constraint that allows finite numbers larger than the bound. */
    public static Constraint<Number> above(long bound) {
        return of("above " + bound, value -> value.doubleValue() > bound && Double.isFinite(value.doubleValue()));
    }

    /** Returns a constraint that allows the numbers from one bound to the other, including both. */
    public static Constraint<Number> between(long low, long high) {
        return of(
                "between " + low + " and " + high, value -> value.doubleValue() >= low && value.doubleValue() <= high);
    }

    /** Returns a constraint that allows only these texts. Case matters. */
    public static Constraint<String> oneOf(String... choices) {
        return of("one of " + String.join(", ", choices), List.of(choices)::contains);
    }

    /** Returns whether the value passes the constraint's test. */
    public boolean allows(T value) {
        return test.test(value);
    }

    @Override
    public String toString() {
        return description;
    }
}
