package dev.millrace.internal.serving.objects;

import dev.millrace.MillraceException;
import dev.millrace.internal.base.Threads;
import dev.millrace.internal.storage.store.RefusedVersions;
import dev.millrace.internal.storage.store.Store;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.flink.api.common.JobExecutionResult;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.core.execution.JobListener;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Tells the client of a user's job, for as long as it runs, of each version that the job refuses. The tasks leave those
 * in the store.
 *
 * <p>Each job gets one background thread, which alone knows what has been printed, so each reason for refusing a
 * version is printed once. The thread looks once more after the job has ended, and then stops.
 */
public record RefusalPrinter(Store store, Duration poll, String uid) implements JobListener {
    private static final Duration SHORTEST_PAUSE = Duration.ofSeconds(1);

    @Override
    public void onJobSubmitted(@Nullable JobClient job, @Nullable Throwable failure) {
        if (job == null) {
            return;
        }
        ScheduledExecutorService thread = Threads.scheduler("millrace-refusals");
        Map<Integer, Set<String>> printed = new HashMap<>();
        long pause = Math.max(poll.toMillis(), SHORTEST_PAUSE.toMillis());
        Runnable look = () -> {
            if (hasEnded(job)) {
                thread.shutdown();
            }
            try {
                print(job.getJobID().toString(), printed);
            } catch (MillraceException e) {
                LoggerFactory.getLogger(RefusalPrinter.class).debug("Could not look for refused versions", e);
            }
        };
        var unused = thread.scheduleWithFixedDelay(look, pause, pause, TimeUnit.MILLISECONDS);
    }

    private void print(String jobId, Map<Integer, Set<String>> printed) {
        RefusedVersions records = new RefusedVersions(store);
        List<Integer> versions = records.versions();
        printed.keySet().retainAll(versions);
        for (int version : versions) {
            for (RefusedVersions.Refusal refusal : records.of(version)) {
                if (refusal.jobId().equals(jobId)
                        && refusal.job().endsWith("(" + uid + ")")
                        && printed.computeIfAbsent(version, any -> new HashSet<>())
                                .add(refusal.reason())) {
                    // The log of `flink run` is a file that nobody watches.
                    System.err.println("warning: " + refusal.describe(version));
                }
            }
        }
    }

    /** A cluster that does not answer in time may be failing over. Any other failure means that this client cannot reach the job again. */
    private static boolean hasEnded(JobClient job) {
        try {
            return job.getJobStatus().get(1, TimeUnit.MINUTES).isGloballyTerminalState();
        } catch (TimeoutException e) {
            return false;
        } catch (ExecutionException | RuntimeException e) {
            return true;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return true;
        }
    }

    @Override
    public void onJobExecuted(@Nullable JobExecutionResult result, @Nullable Throwable failure) {}
}
