package dev.millrace.internal.cli;

import dev.millrace.internal.base.Progress;
import java.io.PrintWriter;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/**
 * Shows progress. On a terminal, that is one line, which is rewritten. Anywhere else it is plain lines, thinned to one a
 * second. Two lines are of one kind, and so about the same work, if they differ only in their numbers.
 *
 * <p>Invariant: lines are drawn under this object's lock, so progress from several threads never mixes within a line.
 */
final class ProgressDisplay {
    private static final long PLAIN_PAUSE = TimeUnit.SECONDS.toNanos(1);
    private static final long TERMINAL_PAUSE = TimeUnit.MILLISECONDS.toNanos(100);
    private static final String CLEAR_LINE = "\r\033[K";

    private final PrintWriter err;
    private final int columns;
    private final LongSupplier clock;
    private String kind = "";
    private long firstTime;
    private Progress first = Progress.of("");
    private long lastShown;
    private boolean drawn;

    /** The last line of its kind, if it has yet to be shown for good. */
    private @Nullable String withheld;

    /** With 0 columns, it is no terminal. The clock counts nanoseconds. */
    ProgressDisplay(PrintWriter err, int columns, LongSupplier clock) {
        this.err = err;
        this.columns = columns;
        this.clock = clock;
    }

    /** Shows a terminal that the command has begun. */
    synchronized void begin() {
        if (columns > 0) {
            draw("starting");
        }
    }

    synchronized void show(Progress step) {
        long now = clock.getAsLong();
        String own = step.done() < 0
                ? step.line().replaceAll("[\\d,.-]+", "")
                : step.line().replaceFirst("(?s):.*", "");
        boolean fresh = !own.equals(kind) || step.done() < first.done();
        if (fresh) {
            settle();
            kind = own;
            first = step;
            firstTime = now;
        }
        // The count of rows that are read is followed by a summary, and need not stay.
        boolean passing = !step.unit().isEmpty();
        lastShown = fresh && passing && columns == 0 ? now : lastShown;
        withheld = passing ? null : step.line();
        if (step.lasting()) {
            settle();
        }
        if (columns == 0) {
            if (!step.lasting() && ((fresh && !passing) || now - lastShown > PLAIN_PAUSE)) {
                withheld = step.line();
                settle();
            }
        } else if (step.lasting() || fresh || now - lastShown > TERMINAL_PAUSE) {
            String ofLasting = step.done() < 0 ? "" : own;
            draw(step.lasting() ? ofLasting : step.line(), pace(step, (now - firstTime) / 1e9));
        }
    }

    /** Makes way for other output, and shows for good the last line of what was going on. */
    synchronized void settle() {
        if (drawn) {
            err.print(CLEAR_LINE);
            err.flush();
            drawn = false;
        }
        if (withheld != null) {
            err.println(withheld);
            withheld = null;
            lastShown = clock.getAsLong();
        }
    }

    private String pace(Progress step, double seconds) {
        StringBuilder pace = new StringBuilder();
        if (step.share() >= 0) {
            pace.append(String.format(Locale.ROOT, "  %d%%", (int) Math.min(100, 100 * step.share())));
        }
        double rate = (step.done() - first.done()) / seconds;
        if (rate > 0 && Double.isFinite(rate)) {
            pace.append(String.format(Locale.ROOT, rate < 10 ? "  %,.1f%s/s" : "  %,.0f%s/s", rate, step.unit()));
        }
        double left = (1 - step.share()) * seconds / (step.share() - (first.share() >= 0 ? first.share() : 0));
        if (left > 0 && Double.isFinite(left)) {
            pace.append("  ").append(rounded(left)).append(" left");
        }
        return pace.toString();
    }

    private void draw(String line) {
        draw(line, "");
    }

    /** A line that wrapped could not be rewritten, so its words give way to the figures. */
    private void draw(String words, String figures) {
        err.print(CLEAR_LINE
                + StringUtils.left(
                        StringUtils.left(words, Math.max(0, columns - 1 - figures.length())) + figures, columns - 1));
        err.flush();
        drawn = true;
        lastShown = clock.getAsLong();
    }

    private static String rounded(double seconds) {
        if (seconds < 100) {
            return (long) Math.ceil(seconds) + " s";
        }
        return seconds < 6000 ? Math.round(seconds / 60) + " min" : Math.round(seconds / 3600) + " h";
    }
}
