package dev.millrace.internal.commands;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonAnyGetter;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.google.common.collect.Iterables;
import com.google.common.collect.Maps;
import com.google.common.collect.Streams;
import dev.millrace.MillraceException;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Reporter;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.commands.input.InputSettings;
import dev.millrace.internal.commands.input.JobInput;
import dev.millrace.internal.commands.input.OrderedSpool;
import dev.millrace.internal.commands.input.RowAccount;
import dev.millrace.internal.commands.input.SortedSpool;
import dev.millrace.internal.engine.operators.CollectJob;
import dev.millrace.internal.engine.operators.RowBlocks;
import dev.millrace.internal.engine.plan.Plan;
import dev.millrace.internal.insight.Candidate;
import dev.millrace.internal.insight.ClassNames;
import dev.millrace.internal.insight.PositiveClass;
import dev.millrace.internal.learning.ExamplePlan;
import dev.millrace.internal.learning.LearningPolicy;
import dev.millrace.internal.learning.Rehearsal;
import dev.millrace.internal.learning.RehearsalTotals;
import dev.millrace.internal.records.Decision;
import dev.millrace.internal.records.JobSchemas;
import dev.millrace.internal.storage.store.LoadedVersion;
import dev.millrace.internal.storage.store.Store;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.ToIntFunction;
import org.apache.flink.ml.linalg.Vector;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.jspecify.annotations.Nullable;

/**
 * The backtest command's work: replay labelled files as if a learner had run beside the scoring job. It writes nothing to the store.
 *
 * @param labelDelay in rows; it counts only without times
 */
public record Backtest(
        Store store,
        JobSchemas schemas,
        InputSettings input,
        LearningPolicy policy,
        int labelDelay,
        @Nullable LabelTimes times,
        @Nullable RateGrid grid) {
    private static final int PARTS = 10;
    private static final Set<String> OF_A_PART =
            Set.of("accuracy", "frozenAccuracy", "meanProbability", "positiveRate");

    /** A stretch of the input, which ends with that row. */
    public record Part(long toRow, @JsonAnyGetter Map<String, Double> metrics) {}

    /** The figures of the rows that are measured. */
    public record Figures(
            @Nullable String positiveClass, @JsonAnyGetter Map<String, Double> metrics) {}

    /** The rows that the rates were chosen on are left out of the figures. */
    public record Choice(long chosenOnRows, Map<String, Object> chosen) {}

    /** The last three counts are there only if they can be other than zero. */
    public record Result(
            int version,
            @JsonUnwrapped RowAccount.Counts counts,
            @JsonUnwrapped @Nullable Choice choice,
            @JsonUnwrapped Figures figures,
            long versions,
            long refusedVersions,
            long unknownLabels,
            @Nullable Long correctedLabels,
            @Nullable Long lateLabels,
            @Nullable Long eventsWhileStopped,
            List<Part> parts,
            @Nullable List<Candidate> candidates) {}

    public Result run(StreamExecutionEnvironment env, Reporter reporter) {
        LoadedVersion release = store.loadLive();
        ExamplePlan examples = new ExamplePlan(release, policy);
        var unused = decisionOf(release, examples);
        String named = policy.positiveClass();
        if (named != null && examples.positive() >= 0 && examples.classes().indexOf(named) < 0) {
            reporter.warn("the figures are about another class, since "
                    + PositiveClass.problem(ClassNames.of(release), named));
        }
        JobSchemas read = times == null ? schemas : times.addTo(schemas);
        Schema schema = read.labelled(JobSchemas.inputLabel(release));
        Plan plan = times == null
                ? examples.after(Plan.of(schema), true)
                : examples.after(
                        Plan.of(schema)
                                .then(times.read(
                                        input.remembering(release.meanings()).dialect())),
                        true,
                        LabelTimes.COLUMNS);
        if (policy.missingLabel() == null) {
            plan = plan.then(JobInput.labelledOnly(
                            plan.schema(),
                            plan.schema().field(ExamplePlan.LABEL).name())
                    .steps());
        }
        RowBlocks blocks = new RowBlocks(plan.schema());
        try (JobInput rows = JobInput.forScoring(input, read, release, schema, true, reporter);
                OrderedSpool spool = new OrderedSpool();
                SortedSpool sorted = new SortedSpool(blocks, Backtest::timeOf)) {
            if (times != null) {
                rows.expectGapsIn(times.labelField().value());
            }
            rows.read(CollectJob.run(
                    rows.planned(env, plan),
                    "backtest",
                    rows.policy(),
                    CollectJob.ALL,
                    results -> new RowBlocks(results)::write,
                    spool.receiverFor(rows)));
            if (times != null) {
                sorted.fill(spool);
            }
            Iterable<Row> inOrder = times != null ? sorted : Iterables.concat(Iterables.transform(spool, blocks::read));
            Iterable<Rehearsal.Event> events = () -> Streams.mapWithIndex(
                            Streams.stream(inOrder.iterator()),
                            (row, number) -> eventOf(requireNonNull(row), number, examples.classes()))
                    .iterator();
            return replay(release, examples, events, rows.account().counts(), reporter);
        }
    }

    private Result replay(
            LoadedVersion release,
            ExamplePlan examples,
            Iterable<Rehearsal.Event> events,
            RowAccount.Counts counts,
            Reporter reporter) {
        long unknown = check(events, examples.classes(), reporter);
        long earlier = grid == null ? 0 : Math.round(grid.share() * counts.rows());
        if (grid != null && (earlier == 0 || earlier == counts.rows())) {
            throw new MillraceException("the input has too few rows to choose on some and report on the others");
        }
        List<Candidate> ranked = grid == null
                ? null
                : grid.rank(rates -> measure(release, policy.withRates(rates), events, earlier), reporter);
        Choice choice =
                ranked == null ? null : new Choice(earlier, ranked.get(0).params());
        Rehearsal rehearsal = rehearsal(
                release, choice == null ? policy : policy.withRates(RateGrid.ratesOf(choice.chosen())), reporter::warn);

        RehearsalTotals all = new RehearsalTotals(examples.positive());
        RehearsalTotals part = new RehearsalTotals(examples.positive());
        List<Part> parts = new ArrayList<>();
        long played = 0;
        for (Rehearsal.Event event : events) {
            if (++played <= earlier) {
                rehearsal.play(event);
                continue;
            }
            rehearsal.play(event, all, part);
            if (all.rows() * PARTS >= (counts.rows() - earlier) * (parts.size() + 1)) {
                parts.add(new Part(played, Maps.filterKeys(part.metrics(), OF_A_PART::contains)));
                part = new RehearsalTotals(examples.positive());
            }
        }
        Rehearsal.Counts made = rehearsal.finish();
        if (made.dropped() > 0) {
            reporter.warn(Text.count(made.dropped(), "label")
                    + " came too long before or after the event to be learned. Give a longer "
                    + (policy.missingLabel() == null ? "--label-wait" : "--late-label-wait"));
        }
        boolean missing = policy.missingLabel() != null;
        String positiveClass =
                examples.positive() < 0 ? null : examples.classes().nameOf(examples.positive());
        Long corrected = missing && times != null ? made.corrected() : null;
        Long dropped = times != null ? made.dropped() : null;
        Long skipped = missing ? made.skipped() : null;
        return new Result(
                release.version(),
                counts,
                choice,
                new Figures(positiveClass, all.metrics()),
                made.versions(),
                made.refused(),
                unknown,
                corrected,
                dropped,
                skipped,
                parts,
                ranked);
    }

    private Map<String, Double> measure(
            LoadedVersion release, LearningPolicy tried, Iterable<Rehearsal.Event> events, long rows) {
        Rehearsal rehearsal = rehearsal(release, tried, warning -> {});
        RehearsalTotals totals = new RehearsalTotals(new ExamplePlan(release, tried).positive());
        for (Iterator<Rehearsal.Event> each = events.iterator(); totals.rows() < rows; ) {
            rehearsal.play(each.next(), totals);
        }
        return totals.metrics();
    }

    private Rehearsal rehearsal(LoadedVersion release, LearningPolicy chosen, Consumer<String> warnings) {
        ExamplePlan start = new ExamplePlan(release, chosen);
        return new Rehearsal(start, decisionOf(release, start), chosen, times == null ? null : times.waits(), warnings);
    }

    private ToIntFunction<double[]> decisionOf(LoadedVersion release, ExamplePlan examples) {
        Decision given = schemas.decision();
        return given == null
                ? examples.pipeline().decision()
                : given.forVersion(release).rule(ClassNames.of(release));
    }

    /** Warns of labels that cannot teach anything. Returns how many are no class. */
    private long check(Iterable<Rehearsal.Event> events, ClassNames classes, Reporter reporter) {
        int missing = policy.missingLabel() == null ? -1 : classes.indexOf(policy.missingLabel());
        long unknown = 0;
        long timeless = 0;
        String example = "";
        for (Rehearsal.Event event : events) {
            String label = event.label();
            if (label != null && event.index() < 0 && unknown++ == 0) {
                reporter.warn(
                        "rows with an unknown label count as wrong, and teach nothing: " + classes.problem(label));
            }
            if (label != null && event.labelTime() == null && event.index() != missing && timeless++ == 0) {
                example = label;
            }
        }
        if (times != null && timeless > 0) {
            reporter.warn(Text.count(timeless, "row") + " with a label such as " + Text.show(example)
                    + " had no time in \"" + times.labelField().value() + "\", so those labels never come"
                    + (missing < 0
                            ? ". If that is how a stream shows this class, give --missing-label " + example
                            : ""));
        }
        return unknown;
    }

    private Rehearsal.Event eventOf(Row row, long number, ClassNames classes) {
        String label = (String) row.get(ExamplePlan.LABEL);
        Vector features = (Vector) requireNonNull(row.get(ExamplePlan.FEATURES));
        double weight = row.numberAt(ExamplePlan.WEIGHT);
        int index = label == null ? -1 : classes.indexOf(label);
        if (times == null) {
            return new Rehearsal.Event(features, weight, label, index, number, number + labelDelay);
        }
        Long labelTime = (Long) row.get(ExamplePlan.FIRST_KEPT + 1);
        return new Rehearsal.Event(features, weight, label, index, timeOf(row), labelTime);
    }

    private static long timeOf(Row row) {
        return (Long) requireNonNull(row.get(ExamplePlan.FIRST_KEPT));
    }
}
