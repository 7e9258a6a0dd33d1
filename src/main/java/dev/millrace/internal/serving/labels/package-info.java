/**
 * Joins messages with their labels, for {@code learn} and {@code monitor}.
 *
 * <pre>
 *  events ─▶ find the key ─┐
 *                          ├─ by key ─▶ join ─▶ pairs
 *  labels ─▶ find the key ─┘              └───▶ refused messages
 * </pre>
 *
 * {@code JoinRules} says which messages belong together, {@code KeyJoin} applies that to one key in the order of time, and
 * {@code JoinOperator} keeps the state and the timers. {@code ArrivalKind} lists what a waiting message can be, and
 * {@code ShadowCopies} gives a shadow's predictions their labels.
 *
 * <p>An event waits as the bytes that it came in. So it is decoded in full only once it has a label, and by the stages of the
 * version that is live then.
 */
@NullMarked
package dev.millrace.internal.serving.labels;

import org.jspecify.annotations.NullMarked;
