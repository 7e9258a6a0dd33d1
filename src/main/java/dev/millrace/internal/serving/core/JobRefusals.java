package dev.millrace.internal.serving.core;

import dev.millrace.internal.base.Text;
import dev.millrace.internal.storage.store.RefusedVersions;
import dev.millrace.internal.storage.store.Store;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.commons.lang3.StringUtils;
import org.apache.flink.metrics.MetricGroup;
import org.slf4j.LoggerFactory;

/** Records in the store which versions one job refuses, for `models list` to show. For one thread at a time. */
public final class JobRefusals {
    private static final int LONGEST_NAME = 160;

    private final RefusedVersions records;
    private final String job;
    private final String jobId;

    /** What is recorded for the versions that were last looked at: a reason, or nothing. */
    private final Map<Integer, Optional<String>> recorded = new HashMap<>();

    /** The part is that of the job which uses the store. */
    public JobRefusals(Store store, String part, MetricGroup metrics) {
        records = new RefusedVersions(store);
        Map<String, String> names = metrics.getAllVariables();
        // A query's name may be its whole text.
        String name = StringUtils.abbreviateMiddle(
                StringUtils.normalizeSpace(names.getOrDefault("<job_name>", "")), "...", LONGEST_NAME);
        job = "the job \"" + name + "\" (" + part + ")";
        jobId = names.getOrDefault("<job_id>", "");
    }

    /** Lets it forget all other versions. */
    public void lookAt(List<Integer> versions) {
        recorded.keySet().retainAll(versions);
    }

    /** Without a reason, the job takes the version. A job needs no right to write to its store. */
    public void record(int version, Optional<String> reason) {
        if (Thread.currentThread().isInterrupted() || reason.equals(recorded.put(version, reason))) {
            return;
        }
        try {
            if (reason.isPresent()) {
                records.add(version, new RefusedVersions.Refusal(job, jobId, Text.now(), reason.get()));
            } else {
                records.remove(version, job);
            }
        } catch (IOException e) {
            LoggerFactory.getLogger(JobRefusals.class)
                    .warn("Could not record in the store whether version {} is refused", version, e);
        }
    }
}
