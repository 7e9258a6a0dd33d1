/**
 * The HTML report of a version. Workers count what it needs in a few passes over scored rows, and the client draws the
 * page.
 */
@NullMarked
package dev.millrace.internal.insight.report;

import org.jspecify.annotations.NullMarked;
