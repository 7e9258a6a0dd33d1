package dev.millrace.internal.learning.model;

/** The settings of FTRL-Proximal, under the names of its paper. Saved models hold these components by name. */
public record FtrlRates(double alpha, double beta, double l1, double l2, boolean fitIntercept) {
    /** The weight that a coordinate's sums stand for. {@code root} is the square root of its n. */
    double weight(double z, double root) {
        return Math.abs(z) <= l1 ? 0 : (Math.copySign(l1, z) - z) / ((beta + root) / alpha + l2);
    }

    /** The reverse of {@link #weight}. */
    double sumFor(double weight, double root) {
        return weight == 0 ? 0 : -weight * ((beta + root) / alpha + l2) - Math.copySign(l1, weight);
    }

    /** Those of an intercept. */
    FtrlRates unpenalized() {
        return new FtrlRates(alpha, beta, 0, 0, fitIntercept);
    }
}
