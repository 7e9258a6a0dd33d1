package dev.millrace.internal.learning;

/**
 * What a {@link StoreLearner} does with its labels and its versions.
 *
 * <pre>
 *  STARTING ─────────────▶ PROMOTING ◀── the grace has passed ── YIELDING
 *
 *  From any state, when somebody else sets the live version:
 *    a version that cannot learn ─────────────────────────────▶ SKIPPING
 *    a rollback ──────────────────────────────────────────────▶ ROLLED_BACK
 *    `models resume`, or the same version promoted again ─────▶ PROMOTING
 *    any other promotion ─────────────────────────────────────▶ YIELDING
 * </pre>
 *
 * A learner that is restored goes from STARTING to the state that it was saved in.
 */
enum LearnerState {
    /** It has not yet looked at the store. */
    STARTING,

    /** It skips labels, since the live version cannot learn. */
    SKIPPING,

    /** It learns and adds versions, and makes each live that the gate lets pass. */
    PROMOTING,

    /** It learns and adds versions, but leaves a person's version live for the time of the grace. */
    YIELDING,

    /** It learns and adds versions, but leaves the live version alone until a person resumes learning. */
    ROLLED_BACK
}
