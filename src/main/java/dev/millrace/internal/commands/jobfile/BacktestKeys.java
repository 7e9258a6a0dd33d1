package dev.millrace.internal.commands.jobfile;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import dev.millrace.MillraceException;
import dev.millrace.data.DataType;
import dev.millrace.data.Field;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Origin;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.commands.LabelTimes;
import dev.millrace.internal.commands.RateGrid;
import dev.millrace.internal.learning.LearnablePipeline;
import dev.millrace.internal.learning.Rehearsal;
import dev.millrace.internal.learning.model.Learnable;
import dev.millrace.param.Param;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a job says about replaying a file, beyond how it is learned. */
final class BacktestKeys {
    private BacktestKeys() {}

    static int labelDelay(JobFile job) {
        return job.find(Key.LABEL_DELAY).map(node -> node.atLeast(0)).orElse(0);
    }

    /** Null if rows have no times. */
    static @Nullable LabelTimes times(JobFile job, Schema schema) {
        Node label = job.find(Key.LABEL_TIME).orElse(null);
        if (label == null) {
            for (Key key : List.of(Key.EVENT_TIME, Key.LABEL_WAIT, Key.LATE_LABEL_WAIT)) {
                if (!job.find(key).equals(job.written(key))) {
                    throw job.error(key, "goes with --label-time");
                }
            }
            return null;
        } else if (labelDelay(job) > 0) {
            throw job.error(
                    Key.LABEL_DELAY, "the field of --label-time says when labels come, so there is no delay to give");
        }
        Node event = job.find(Key.EVENT_TIME).orElseGet(() -> eventTime(job, schema, label));
        return new LabelTimes(
                new Origin.Given<>(label.text(), label.where()),
                new Origin.Given<>(event.text(), event.where()),
                new Rehearsal.Waits(
                        LearningKeys.waitingTime(job).toMillis(),
                        LearningKeys.lateWait(job).toMillis()));
    }

    private static Node eventTime(JobFile job, Schema schema, Node label) {
        List<String> others = schema.fields().stream()
                .filter(field ->
                        field.type().equals(DataType.TIMESTAMP) && !field.name().equals(label.text()))
                .map(Field::name)
                .toList();
        if (others.size() == 1) {
            return new Node(label.where(), others.get(0));
        }
        return job.find(Key.HOLDOUT_BY)
                .orElseThrow(() -> label.error("give --event-time, the field that says when each row happened. "
                        + (others.isEmpty()
                                ? "The schema has no other timestamp"
                                : "It may be " + String.join(" or ", others))));
    }

    /** From the entries of {@code --grid}, or else from the job's search; null if neither is asked for. What {@code --set} pins is left out. */
    static @Nullable RateGrid grid(JobFile job, List<String> settings, List<String> entries) {
        Node given = job.find(Key.CHOOSE_ON).orElse(null);
        if (given == null && entries.isEmpty()) {
            if (!job.find(Key.CHOOSE_BY).equals(job.written(Key.CHOOSE_BY))) {
                throw job.error(Key.CHOOSE_BY, "goes with --grid or --choose-on");
            }
            return null;
        }
        double share = given == null ? 1.0 / 3 : given.share();
        if (share == 0 || share == 1) {
            throw job.error(Key.CHOOSE_ON, "must be above 0 and below 1");
        }
        Map<String, List<Node>> grid = entries.isEmpty() ? ofSearch(job) : ofFlags(entries);
        settings.forEach(setting -> grid.remove(setting.replaceFirst("(?s)=.*", "")));
        if (grid.isEmpty()) {
            throw new MillraceException(
                    "there are no rates to choose among. Give some as in --grid lr.alpha=0.1,1,10, or in the job's \"search\"");
        }
        Map<String, Param<?>> rates = LearnablePipeline.rateParamsIn(new StageBuilder(job, List.of()).pipeline());
        Map<String, List<Double>> values = new LinkedHashMap<>();
        grid.forEach((address, nodes) -> values.put(
                address,
                nodes.stream()
                        .map(node -> rate(rates, address, node))
                        .distinct()
                        .toList()));
        Node metric = job.find(Key.CHOOSE_BY).orElse(new Node("--" + Key.CHOOSE_BY, RateGrid.METRICS.get(0)));
        if (!RateGrid.METRICS.contains(metric.text())) {
            throw metric.error("unknown metric " + Text.show(metric.text()) + ". "
                    + Text.suggest(metric.text(), RateGrid.METRICS));
        }
        return new RateGrid(values, share, new Origin.Given<>(metric.text(), metric.where()));
    }

    private static Map<String, List<Node>> ofFlags(List<String> entries) {
        Map<String, List<Node>> grid = new LinkedHashMap<>();
        for (String entry : entries) {
            Node whole = new Node("--grid " + entry, entry);
            String[] sides = entry.split("=", 2);
            if (sides.length < 2) {
                throw whole.error("expected ID.PARAM=VALUES, as in lr.alpha=0.1,1,10");
            }
            Splitter.on(',')
                    .trimResults(CharMatcher.anyOf("[] "))
                    .split(sides[1])
                    .forEach(value -> grid.computeIfAbsent(sides[0], address -> new ArrayList<>())
                            .add(new Node(whole.where(), value)));
        }
        return grid;
    }

    /** Its other params can change only by training. */
    private static Map<String, List<Node>> ofSearch(JobFile job) {
        Map<String, List<Node>> grid = new LinkedHashMap<>();
        job.find(Key.SEARCH)
                .map(search -> search.map().get("grid"))
                .ifPresent(node -> node.map().forEach((address, values) -> {
                    if (Learnable.RATES.contains(address.substring(address.indexOf('.') + 1))) {
                        grid.put(address, values.value() instanceof List ? values.list() : List.of(values));
                    }
                }));
        return grid;
    }

    private static double rate(Map<String, Param<?>> rates, String address, Node value) {
        Param<?> param = rates.get(address);
        if (param == null) {
            throw value.error(LearningKeys.ONLY_RATES
                    + (rates.isEmpty()
                            ? ", and the job has none"
                            : ", as in " + rates.keySet().iterator().next()));
        }
        return value.blame(() -> (Double) param.parse(value.text()));
    }
}
