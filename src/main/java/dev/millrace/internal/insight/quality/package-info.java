/**
 * How good versions are: the figures that they were stored with, and how served predictions have turned out, by version, role and time.
 * {@code monitor} keeps the log of those, and the report and the list of versions show it.
 */
@NullMarked
package dev.millrace.internal.insight.quality;

import org.jspecify.annotations.NullMarked;
