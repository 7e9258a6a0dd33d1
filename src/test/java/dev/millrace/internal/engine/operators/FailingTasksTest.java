package dev.millrace.internal.engine.operators;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.millrace.EngineException;
import dev.millrace.data.Columns;
import dev.millrace.data.DataType;
import dev.millrace.data.Row;
import dev.millrace.data.RowBuffer;
import dev.millrace.data.RowFunction;
import dev.millrace.data.Schema;
import dev.millrace.pipeline.DataFrame;
import dev.millrace.pipeline.Transformer;
import dev.millrace.support.Flink;
import java.util.Map;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.junit.jupiter.api.Test;

/** Flink ends a TaskManager if an operator throws while its task closes after a failure. */
class FailingTasksTest {
    public static final class FailsTwice extends Transformer<FailsTwice> {
        @Override
        protected RowFunction bind(Columns columns) {
            columns.output("y", DataType.DOUBLE);
            return new RowFunction() {
                private boolean used;

                @Override
                public void apply(RowBuffer row) {
                    used = true;
                    throw new EngineException("the first fault", null);
                }

                @Override
                public void close() {
                    if (used) {
                        throw new IllegalStateException("the second fault");
                    }
                }
            };
        }
    }

    @Test
    void theSinkForTheClientClosesBeforeItHasOpened() {
        assertThatCode(new ClientSink.Factory("results").getOperator()::close).doesNotThrowAnyException();
    }

    @Test
    void aStageThatFailsAndThenFailsToCloseLeavesTheTaskManagerToTheNextJob() throws Exception {
        try (MiniCluster cluster = Flink.start(1)) {
            DataFrame rows = DataFrame.of(Flink.env(cluster, 1, Map.of()), Schema.parse("x int"), Row.of(1));
            assertThatThrownBy(() -> new FailsTwice().transform(rows).collect()).hasMessage("the first fault");
            assertThat(rows.collect()).hasSize(1);
        }
    }
}
