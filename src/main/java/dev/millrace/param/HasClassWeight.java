package dev.millrace.param;

/** The shared param {@code classWeight}. */
public interface HasClassWeight<S> extends Params<S> {
    default Param<ClassWeights> classWeight() {
        return Param.of(
                this,
                "classWeight",
                ClassWeights.TYPE,
                "multiplies the weight of each class's rows in training; any probabilities are then corrected to the classes' true shares");
    }

    default S setClassWeight(ClassWeights value) {
        return set(classWeight(), value);
    }

    /** Returns the weights that were set, or else {@link ClassWeights#NONE}. */
    default ClassWeights getClassWeight() {
        return get(classWeight()).orElse(ClassWeights.NONE);
    }
}
