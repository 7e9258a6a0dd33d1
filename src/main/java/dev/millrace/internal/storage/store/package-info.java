/**
 * The model store: numbered versions that never change, and a history whose newest entry says which are in service.
 *
 * <p>These invariants hold at every moment, for any number of writers and pruners, wherever any of them stops or dies:
 *
 * <ol>
 *   <li>Each version that the newest entry names is whole, and in the store.
 *   <li>So is the trained version that any version in the store was learned from.
 *   <li>No number of a version or of an entry is used twice, and an entry follows the one that its writer had read.
 * </ol>
 *
 * <p>They need an atomic rename, and neither a lock nor a clock. Each change is a {@code Claim}, which its owner first shows to
 * the others, then checks, and then commits by one rename.
 *
 * <pre>
 * a writer that needs version V       a pruner of version V
 * 1. makes its claim                  1. makes its claim
 * 2. cancels any claim to remove V    2. gives up if a claim needs V
 * 3. gives up if V has been removed   3. gives up if V is in service, or a base
 * 4. commits                          4. commits
 * </pre>
 *
 * <p>Each makes its claim before it looks for the other's, so at least one of them finds the other's claim in step 2, or what
 * that claim has become in step 3. Numbers are kept in the same way: a writer claims a number and then checks that it is new, and a
 * pruner frees no number that is claimed.
 *
 * <p>Nobody waits. A pruner gives way to writers, and a learner to a person who has lost a race. Pruners cancel the claims of owners
 * that seem dead, and finish the removals that others have committed. Readers write nothing: one whose version has gone reads
 * the newest entry again.
 */
@NullMarked
package dev.millrace.internal.storage.store;

import org.jspecify.annotations.NullMarked;
