package dev.millrace.feature;

import dev.millrace.data.Columns;
import dev.millrace.data.Input;
import dev.millrace.data.RowBuffer;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.engine.plan.Binder;
import dev.millrace.internal.engine.plan.SuspectValues;
import dev.millrace.param.HasHandleInvalid;
import java.util.Collection;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A stage's handleInvalid, bound to one of its input columns. */
final class InvalidValues {
    /** A search for the nearest value looks at no more than this many. */
    private static final int MOST_COMPARED = 20_000;

    private static final int MOST_LISTED = 5;

    private final Input<?> input;
    private final boolean keep;
    private final @Nullable BiConsumer<RowBuffer, String> skip;
    private final Binder binder;
    private final @Nullable String heldOut;
    private SuspectValues.@Nullable Tally unseen;

    InvalidValues(HasHandleInvalid<?> stage, Columns columns, Input<?> input) {
        this.input = input;
        binder = (Binder) columns;
        heldOut = binder.heldOut();
        keep = stage.getHandleInvalid().equals("keep");
        skip = stage.getHandleInvalid().equals("skip") ? binder.dropperFor(input.name()) : null;
    }

    boolean keep() {
        return keep;
    }

    boolean skip() {
        return skip != null;
    }

    /** Returns true under keep; drops the row and returns false under skip; and else throws, with the advice. */
    boolean keeps(RowBuffer row, @Nullable Object value, String why, String advice) {
        if (skip != null) {
            skip.accept(row, "column \"" + input.name() + "\" holds " + Text.show(value) + ", " + why);
        } else if (!keep) {
            throw input.badValue(value, why + ". " + advice);
        }
        return keep;
    }

    boolean keeps(RowBuffer row, @Nullable Object value, String why) {
        return keeps(row, value, why, "Set handleInvalid to skip or keep.");
    }

    /** The same for a category that training did not see, which is counted. {@code where} is its place within a vector. */
    boolean keepsUnseen(RowBuffer row, Object value, String where, Collection<?> known) {
        countUnseen(where + value, () -> where + Text.show(value) + " (" + hint(value.toString(), known) + ")");
        return keep
                || keeps(
                        row,
                        value,
                        where
                                + (heldOut == null
                                        ? "which training did not see"
                                        : "which is only in the " + heldOut
                                                + ", so the model that is tried on them has not seen it"));
    }

    /** A value that is refused needs no counting. */
    void countUnseen(Object value, Supplier<String> example) {
        if (keep || skip != null) {
            if (unseen == null) {
                unseen = binder.suspects().tally(SuspectValues.Kind.UNSEEN, input.name());
            }
            unseen.count();
            unseen.example(Text.brief(value), example);
        }
    }

    void countNan() {
        binder.suspects().tally(SuspectValues.Kind.NAN, input.name()).count();
    }

    /** What the model was fitted on, for a message. */
    String training() {
        return heldOut == null ? "training" : "training without the " + heldOut;
    }

    private static String hint(String value, Collection<?> known) {
        List<String> texts =
                known.stream().limit(MOST_COMPARED).map(Object::toString).toList();
        String nearest = Text.nearest(value, texts);
        if (nearest != null) {
            return "nearest: " + Text.show(nearest);
        }
        return "known: " + texts.stream().limit(MOST_LISTED).map(Text::show).collect(Collectors.joining(", "))
                + (known.size() > MOST_LISTED ? ", ..." : "");
    }
}
