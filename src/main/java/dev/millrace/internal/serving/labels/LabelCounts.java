package dev.millrace.internal.serving.labels;

import dev.millrace.internal.base.Text;
import dev.millrace.internal.learning.LabelFeed;
import dev.millrace.internal.learning.StoreLearner;
import dev.millrace.internal.serving.core.RunTotals;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** The names of the counters of labels and events, and the client's words for them. */
public final class LabelCounts {
    public static final String BAD = "badMessages";
    public static final String UNKNOWN = "unknownLabels";
    public static final String UNLABELLED = "unlabelledEvents";
    public static final String CORRECTED = StoreLearner.CORRECTED;
    static final String DUPLICATE = "duplicateLabels";
    static final String LATE = "lateLabels";
    static final String UNMATCHED = "unmatchedLabels";
    static final String WAITING_EVENTS = "waitingEvents";
    static final String KEPT_EVENTS = "keptEvents";
    static final String DROPPED_EVENTS = "droppedKeptEvents";
    static final String WAITING_LABELS = "waitingLabels";

    private LabelCounts() {}

    /** Those that are not zero, each after a semicolon. The noun is that for an event. */
    public static String describe(RunTotals totals, String noun) {
        StringBuilder text = new StringBuilder();
        BiConsumer<String, Function<Long, String>> add =
                (name, words) -> text.append(totals.count(name) == 0 ? "" : "; " + words.apply(totals.count(name)));
        add.accept(UNLABELLED, count -> Text.count(count, noun) + " got no label");
        add.accept(WAITING_EVENTS, count -> Text.count(count, noun) + " waiting");
        add.accept(WAITING_LABELS, count -> Text.count(count, "label") + " waiting");
        add.accept(CORRECTED, count -> Text.count(count, "label") + " came late and replaced the missing label");
        add.accept(LabelFeed.SKIPPED, count -> Text.count(count, noun) + " skipped while the labels had stopped");
        add.accept(DUPLICATE, count -> Text.count(count, "duplicate label"));
        add.accept(LATE, count -> Text.count(count, "late label"));
        add.accept(UNMATCHED, count -> Text.count(count, "unmatched label"));
        add.accept(UNKNOWN, count -> Text.count(count, "unknown label"));
        add.accept(BAD, count -> Text.count(count, "bad message"));
        return text.toString();
    }
}
