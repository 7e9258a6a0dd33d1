/**
 * The operators of {@code learn}. All but the learner run in parallel.
 *
 * <pre>
 *  events ─┬─▶ join ─▶ features ─▶ learner ◀──▶ model store
 *  labels ─┘    └─────────┴──────▶ dead letters
 * </pre>
 *
 * Events that carry their label go straight to the features.
 */
@NullMarked
package dev.millrace.internal.learning.job;

import org.jspecify.annotations.NullMarked;
