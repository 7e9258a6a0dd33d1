package dev.millrace.internal.serving.core;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.internal.engine.plan.SuspectValues;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import org.junit.jupiter.api.Test;

class SuspectWarningsTest {
    private final SuspectValues values = new SuspectValues();
    private final SuspectValues.Tally missing = values.tally(SuspectValues.Kind.MISSING, "x");
    private final SuspectWarnings warnings = new SuspectWarnings(values);

    private List<String> score(int messages, IntPredicate lacksField) {
        List<String> lines = new ArrayList<>();
        for (int i = 0; i < messages; i++) {
            if (lacksField.test(i)) {
                missing.count();
            }
            warnings.count(lines::add);
        }
        return lines;
    }

    @Test
    void aFieldThatGoesMissingLateIsReportedWithinAThousandMessages() {
        assertThat(score(2_000_000, i -> false)).isEmpty();
        assertThat(score(1000, i -> true)).containsExactly("field \"x\" has no value in 1,000 of 2,001,000 messages");
    }

    @Test
    void aFieldThatWasOftenMissingIsReportedOnceWhenItStopsAltogether() {
        assertThat(score(2_000_000, i -> i % 10 == 9)).hasSize(6);
        assertThat(score(100_000, i -> true))
                .containsExactly("field \"x\" has no value in 201,000 of 2,001,000 messages");
    }
}
