package dev.millrace.support;

import dev.millrace.data.Row;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.apache.flink.api.common.JobID;
import org.apache.flink.metrics.Metric;
import org.apache.flink.runtime.clusterframework.types.ResourceID;
import org.apache.flink.runtime.executiongraph.ExecutionAttemptID;
import org.apache.flink.runtime.metrics.groups.TaskManagerMetricGroup;
import org.apache.flink.runtime.metrics.util.TestingMetricRegistry;
import org.apache.flink.runtime.operators.testutils.MockEnvironment;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.util.OneInputStreamOperatorTestHarness;

/** Flink's harness for an operator, with its metrics in view. */
public final class MetricHarness {
    private MetricHarness() {}

    /** Each metric is put into the map, under the name that is made of its identifier. */
    public static OneInputStreamOperatorTestHarness<Row, Row> of(
            OneInputStreamOperator<Row, Row> operator, UnaryOperator<String> naming, Map<String, Metric> metrics)
            throws Exception {
        var registry = TestingMetricRegistry.builder()
                .setRegisterConsumer(
                        (metric, name, group) -> metrics.put(naming.apply(group.getMetricIdentifier(name)), metric))
                .build();
        var tasks = TaskManagerMetricGroup.createTaskManagerMetricGroup(registry, "host", ResourceID.generate())
                .addJob(new JobID(), "job")
                .addTask(ExecutionAttemptID.randomId(), "task");
        return new OneInputStreamOperatorTestHarness<>(
                operator, MockEnvironment.builder().setMetricGroup(tasks).build());
    }
}
