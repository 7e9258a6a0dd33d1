package dev.millrace.internal.serving;

import dev.millrace.internal.base.Reporter;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.io.kafka.ClientSettings;
import dev.millrace.internal.io.kafka.KafkaAdvice;
import dev.millrace.internal.serving.FailureHistory.Failure;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.flink.configuration.ReadableConfig;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.runtime.util.EnvironmentInformation;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Tells the user the root cause of each restart of a job, and what to do about it.
 *
 * <p>Invariant: each fault is reported once, since the time of the last is moved on under this object's lock. Other threads read the last cause
 * and the count of refusals without the lock, so a JobManager that does not answer cannot hold them up.
 */
final class Restarts {
    private static final Pattern CAUSE =
            Pattern.compile("(?m)(?:\\A|^Caused by: )(?:\\S+SerializedThrowable: )*([\\w.$]+)(.*)");

    private final ClientSettings secrets;
    private final Reporter reporter;
    private @Nullable FailureHistory history;
    private long reportedUpTo;
    private volatile @Nullable String lastCause;
    private volatile int refusals;

    Restarts(JobClient job, ReadableConfig cluster, ClientSettings secrets, Reporter reporter) {
        this.secrets = secrets;
        this.reporter = reporter;
        try {
            history = FailureHistory.of(job, cluster);
        } catch (Exception | LinkageError e) {
            doWithoutHistory(e);
        }
    }

    /** The job works all the same, so a Flink that hides its history is no reason to end it. */
    private void doWithoutHistory(Throwable why) {
        history = null;
        reporter.warn(
                "Flink " + EnvironmentInformation.getVersion() + " does not tell why a job restarts ("
                        + Text.describe(why)
                        + "). Look for faults in its web interface or its logs, since a drain that Kafka refuses will not give up");
    }

    private List<Failure> failures() throws InterruptedException {
        try {
            return history == null ? List.of() : history.read();
        } catch (InterruptedException e) {
            throw e;
        } catch (LinkageError | ClassCastException e) {
            doWithoutHistory(e);
        } catch (Exception e) {
            LoggerFactory.getLogger(Restarts.class).debug("The JobManager did not answer, and is asked again soon", e);
        }
        return List.of();
    }

    synchronized void reportNew() throws InterruptedException {
        List<Failure> fresh = failures().stream()
                // One that ends the job is reported as the command's error.
                .filter(failure ->
                        failure.time() > reportedUpTo && !failure.stackTrace().contains("SuppressRestartsException"))
                .sorted(Comparator.comparingLong(Failure::time))
                .toList();
        for (Failure failure : fresh) {
            reportedUpTo = failure.time();
            lastCause = secrets.strikeFrom(explain(failure.stackTrace()));
            refusals = KafkaAdvice.on(failure.stackTrace())
                            .filter(KafkaAdvice::isRefusal)
                            .isPresent()
                    ? refusals + 1
                    : 0;
            reporter.warn("restarting after a fault: " + lastCause);
        }
    }

    Optional<String> lastCause() {
        return Optional.ofNullable(lastCause);
    }

    /** How many of the latest restarts, in a row, came from a refusal that waiting will not mend. */
    int refusals() {
        return refusals;
    }

    /** Our own message if the trace has one, and else the innermost cause. */
    static String explain(String stackTrace) {
        String cause = "";
        for (Matcher found = CAUSE.matcher(stackTrace); found.find(); ) {
            String type = found.group(1);
            if (type.startsWith("dev.millrace.")) {
                return KafkaAdvice.appendTo(found.group(2).replaceFirst("^: ", ""), stackTrace);
            }
            cause = type.substring(type.lastIndexOf('.') + 1) + found.group(2);
        }
        return KafkaAdvice.appendTo(cause, stackTrace);
    }
}
