package dev.millrace.internal.commands;

import dev.millrace.MillraceException;
import dev.millrace.data.Schema;
import dev.millrace.internal.commands.input.FittedRows;
import dev.millrace.internal.commands.input.Holdout;
import dev.millrace.internal.commands.input.RowCensus;
import dev.millrace.internal.engine.plan.Plan;
import dev.millrace.internal.engine.plan.RowTest;
import dev.millrace.internal.records.Grouping;
import dev.millrace.internal.records.JobSchemas;
import dev.millrace.internal.storage.store.LoadedVersion;
import dev.millrace.internal.storage.store.Provenance;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Which of a gate's rows one version may have been fitted on. It adds its tests to a census, and answers once that has been taken. */
final class Exposure {
    private final RowCensus census;
    private final int version;
    private final @Nullable FittedRows fitted;
    private final boolean isLearned;
    private final boolean isOwnInput;

    /** The bits of its tests in the census; 0 for a test that it cannot make. */
    private int hasRow;

    private int lacksRow;
    private int hasKey;
    private int lacksKey;

    /** For the rows that the version's own holdout has kept back, or would have. */
    private int heldOutByTime;

    private int heldOutByKey;

    /**
     * Adds the tests.
     *
     * @param trained the version itself, or the one that it was learned from
     * @param rows those of the gate
     */
    Exposure(
            RowCensus census,
            LoadedVersion release,
            LoadedVersion trained,
            @Nullable FittedRows fitted,
            Evaluation rows) {
        this.census = census;
        this.version = release.version();
        this.fitted = fitted;
        isLearned = release.provenance().lineage() != null;
        JobSchemas schemas = rows.schemas();
        Provenance provenance = trained.provenance();
        String label = JobSchemas.inputLabel(release);
        Schema schema = schemas.labelled(label);
        Holdout.Side side = rows.input().side();
        isOwnInput = side == null
                && rows.input().topics() == null
                && new TrainingInput(trained).isAt(rows.input().open(schemas.input(), schema.names(), label));
        if (fitted != null && !fitted.fields().isEmpty() && groupsAlike(provenance, schemas)) {
            hasRow = add(fitted.hasRow(), schema);
            lacksRow = add(fitted.lacksRow(), schema);
        }
        if (side == null) {
            return;
        }
        String key = schemas.key();
        // A holdout by key measures a model on keys that are new to it, so they must be new to this version too.
        if (fitted != null
                && key != null
                && key.equals(fitted.key())
                && side.holdout().keepsKeysTogether(schemas.grouping() != null)) {
            hasKey = add(fitted.hasKey(), schema);
            lacksKey = add(fitted.lacksKey(), schema);
        }
        Holdout own = Holdout.of(provenance);
        boolean grouped = provenance.group() != null;
        RowTest heldOut = own == null ? null : own.test(provenance.key(), grouped);
        if (own != null && heldOut != null) {
            heldOutByTime = own.by() != null ? add(heldOut, schema) : 0;
            heldOutByKey = own.keepsKeysTogether(grouped) ? add(heldOut, schema) : 0;
        }
    }

    private static boolean groupsAlike(Provenance provenance, JobSchemas schemas) {
        Map<?, ?> then = provenance.group();
        Grouping now = schemas.grouping();
        if (then == null || now == null) {
            return then == null && now == null;
        }
        return Stream.of("gap", "max")
                .allMatch(name -> Objects.equals(then.get(name), now.asWritten().get(name)));
    }

    /** Today's job may no longer have the fields of a test. */
    private int add(RowTest test, Schema schema) {
        try {
            var unused = Plan.of(schema).then(test.keeping("test")).schema();
            return census.add(test);
        } catch (MillraceException e) {
            return 0;
        }
    }

    private FittedRows.Finding finding() {
        if (heldOutByTime != 0 && census.passing(heldOutByTime) == census.passing(0)) {
            return FittedRows.Finding.NONE;
        } else if (fitted == null || hasRow == 0) {
            return FittedRows.Finding.UNCLEAR;
        }
        FittedRows.Finding found = fitted.find(census.passing(0), census.passing(hasRow), census.passing(lacksRow));
        return isOwnInput && census.passing(hasRow) > 0 ? FittedRows.Finding.SOME : found;
    }

    /** Whether rows count as seen for their keys, although they may be new themselves. */
    boolean knowsKeys() {
        return hasKey != 0 && census.passing(hasKey) > 0;
    }

    /** The tests that a row must pass to count as unseen. */
    int unseen() {
        int byKey = knowsKeys() ? lacksKey : 0;
        return byKey
                | switch (finding()) {
                    case NONE -> 0;
                    case SOME -> lacksRow;
                    case UNCLEAR -> hasKey != 0 ? 0 : heldOutByTime | heldOutByKey;
                };
    }

    /** The share of the rows that it was fitted on, as far as that is known. */
    double seenShare() {
        return finding() == FittedRows.Finding.SOME
                ? (double) census.passing(hasRow) / (census.passing(hasRow) + census.passing(lacksRow))
                : 0;
    }

    /** Why it may have been fitted on rows that count as unseen; null if it was not. */
    @Nullable
    String doubt() {
        if (isLearned) {
            return this + " has learned from a stream, whose rows are not recorded";
        } else if (finding() != FittedRows.Finding.UNCLEAR || (hasKey | heldOutByTime | heldOutByKey) != 0) {
            return null;
        } else if (fitted == null) {
            return this + " has no record of its rows, and no unchanged training files to find them in";
        }
        return hasRow == 0
                ? "the rows of " + this + " had other fields, or were grouped in another way"
                : "the fields that " + this + " reads have too few different values to tell its rows from others";
    }

    @Override
    public String toString() {
        return "version " + version;
    }
}
