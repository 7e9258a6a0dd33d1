package dev.millrace.internal.commands.input;

import dev.millrace.MillraceException;
import dev.millrace.internal.base.Reporter;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.engine.operators.ReadReport;
import dev.millrace.internal.io.BoundedInput;
import java.text.Normalizer;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Tells the user what became of the records of an input that has been read, and refuses an input that is not good enough. */
final class InputReview {
    private final BoundedInput stored;
    private final InputRules rules;
    private final Reporter reporter;
    private final boolean grouped;
    private final boolean scoring;
    private final @Nullable String label;
    private final Set<String> withGaps = new HashSet<>();

    /**
     * @param grouped whether the records are events, of which each row is a group
     * @param scoring whether a model is applied, rather than fitted
     * @param label the label, whose unseen values count as wrong; null if none is evaluated
     */
    InputReview(
            BoundedInput stored,
            InputRules rules,
            Reporter reporter,
            boolean grouped,
            boolean scoring,
            @Nullable String label) {
        this.stored = stored;
        this.rules = rules;
        this.reporter = reporter;
        this.grouped = grouped;
        this.scoring = scoring;
        this.label = label;
    }

    void expectGapsIn(String field) {
        withGaps.add(field);
    }

    boolean lacksAField(ReadReport whole) {
        return new AbsentFields(stored, whole, grouped).lacksAField();
    }

    /** Reports the summary and any warnings. Throws a {@link MillraceException} if the command cannot go on with this input. */
    void review(ReadReport whole) {
        String classProblem = rules.classProblem(whole);
        if (classProblem != null) {
            throw refusal(classProblem);
        }
        reporter.note(new RowAccount(whole).summary(scoring));
        AbsentFields absent = new AbsentFields(stored, whole, grouped);
        if (scoring || !whole.missingFields().isEmpty()) {
            absent.findLookalikes();
        }
        warnOfSuspectValues(whole);
        requireUsableRows(whole, absent);
        warnOfOddClasses(whole);
    }

    /** A field that no record has gets a message of its own, and a row with no label is in the summary. */
    private void warnOfSuspectValues(ReadReport whole) {
        whole.suspects()
                .warnings(whole.parsed(), "row", tally -> switch (tally.kind()) {
                    case UNSEEN -> !tally.column().equals(label);
                    case MISSING ->
                        scoring
                                && tally.rows() < whole.parsed()
                                && !withGaps.contains(tally.column())
                                && !tally.column().equals(label);
                    case NAN -> true;
                })
                .forEach(reporter::warn);
    }

    private void requireUsableRows(ReadReport whole, AbsentFields absent) {
        String missing = whole.missingFields().isEmpty() ? null : absent.describe(label);
        if (whole.records() == 0) {
            throw refusal("there are no records in it" + (stored.advice().isEmpty() ? "" : ". " + stored.advice()));
        } else if (whole.rejected() == whole.records()) {
            throw refusal("every record was rejected"
                    + (missing != null && whole.parsed() > 0 ? ", and " + missing : "." + absent.describeFields()));
        } else if (rules.tooManyRejects(whole)) {
            throw refusal(whole.rejected() + " of " + Text.count(whole.records(), "record")
                    + " were rejected, more than the share of " + rules.share() + " that --max-rejected allows");
        } else if (!rules.accepts(whole) || lacksAField(whole)) {
            throw refusal(missing != null ? missing : "every row was left out");
        } else if (missing != null) {
            reporter.warn(stored.location() + ": " + missing);
        }
    }

    private void warnOfOddClasses(ReadReport whole) {
        Map<String, String> byForm = new HashMap<>();
        for (String name : whole.classes()) {
            if (name.matches("NA|N/A|NaN|nan|NULL|null|\\\\N|\\?")) {
                reporter.warn("the label " + Text.show(name)
                        + " counts as a class. If it stands for no value, list it under null-values in the job file");
            }
            String twin = byForm.put(
                    Normalizer.normalize(name, Normalizer.Form.NFKC)
                            .toLowerCase(Locale.ROOT)
                            .replaceFirst("\\.$", ""),
                    name);
            if (twin != null) {
                reporter.warn("the labels " + Text.show(twin) + " and " + Text.show(name)
                        + " look alike, but count as two classes");
                return;
            }
        }
    }

    private MillraceException refusal(String why) {
        return new MillraceException(stored.location() + ": " + why);
    }
}
