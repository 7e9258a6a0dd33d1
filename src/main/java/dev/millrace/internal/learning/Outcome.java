package dev.millrace.internal.learning;

import java.util.List;

/** What has become known of an event. Savepoints hold these names and their numbers. */
public enum Outcome {
    /** It has got a label. */
    LABELLED,
    /** It has got none in time, and is given the missing label. */
    UNLABELLED,
    /** It was given the missing label, and its own has come since. */
    CORRECTED,
    /** Its label has just come. The event itself follows at the end of its wait. */
    ANNOUNCED,
    /** It is a second copy of an event, such as a shadow's prediction, and has the label that the first has. */
    COPIED,
    /** It has got a label, which is of the missing class. That says nothing about whether the other labels come. */
    CONFIRMED;

    private static final List<Outcome> BY_NUMBER =
            List.of(LABELLED, UNLABELLED, CORRECTED, ANNOUNCED, COPIED, CONFIRMED);

    public static Outcome numbered(int number) {
        return BY_NUMBER.get(number);
    }

    public int number() {
        return BY_NUMBER.indexOf(this);
    }
}
