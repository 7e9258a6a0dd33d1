package dev.millrace.internal.commands.input;

import dev.millrace.data.DataType;
import dev.millrace.data.Output;
import dev.millrace.data.RowBuffer;
import dev.millrace.internal.base.Tallies;
import dev.millrace.internal.engine.plan.Plan;
import dev.millrace.internal.engine.plan.RowTest;
import dev.millrace.internal.engine.plan.Step;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** Counts an input's rows by which of some tests they pass, in one job. A set of tests is a mask of their bits. */
public final class RowCensus {
    private static final String PASSED = "\0passed";

    private final List<RowTest> tests = new ArrayList<>();
    private Map<Integer, Long> counts = Map.of();

    /** Returns the bit of the test. */
    public int add(RowTest test) {
        tests.add(test);
        return 1 << (tests.size() - 1);
    }

    public boolean isEmpty() {
        return tests.isEmpty();
    }

    /** Counts the results of a plan. */
    public void take(JobInput input, Plan rows, StreamExecutionEnvironment env) {
        List<RowTest> all = List.copyOf(tests);
        Plan plan = rows.then(Step.of("census", binder -> {
                    List<Predicate<RowBuffer>> bound =
                            all.stream().map(test -> test.bind(binder)).toList();
                    Output<Integer> output = binder.output(PASSED, DataType.INT);
                    return row -> {
                        int passed = 0;
                        for (int i = 0; i < bound.size(); i++) {
                            passed |= bound.get(i).test(row) ? 1 << i : 0;
                        }
                        output.set(row, passed);
                    };
                }))
                .select(List.of(PASSED));
        counts = input.analyze(
                env,
                plan,
                "census",
                data -> data.aggregate(
                        HashMap<Integer, Long>::new,
                        (sofar, row) -> sofar.merge((int) row.getDouble(PASSED), 1L, Long::sum),
                        Tallies::add));
    }

    /** How many rows pass all of some tests. */
    public long passing(int mask) {
        return counts.entrySet().stream()
                .filter(each -> (each.getKey() & mask) == mask)
                .mapToLong(Map.Entry::getValue)
                .sum();
    }

    /** At least one test, as one. */
    public RowTest allOf(int mask) {
        return IntStream.range(0, tests.size())
                .filter(i -> (mask >> i & 1) == 1)
                .mapToObj(tests::get)
                .reduce(RowTest::and)
                .orElseThrow();
    }
}
