package dev.millrace.internal.commands;

import dev.millrace.internal.base.Reporter;
import dev.millrace.internal.commands.input.FittedRows;
import dev.millrace.internal.commands.input.Holdout;
import dev.millrace.internal.engine.plan.SplitBy;
import dev.millrace.internal.io.json.FieldDefaults;
import dev.millrace.internal.io.values.ColumnNames;
import dev.millrace.param.ParamMap;
import dev.millrace.pipeline.Pipeline;
import dev.millrace.pipeline.Splitting;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Makes the stages that split their rows do so as the job does: by the time of its holdout, or else by its key.
 *
 * @param pipeline with the params for that
 * @param key the job's, unless the input cannot be read for it
 * @param optionalField the key, if it is read only to keep rows together, so that an input may lack it
 */
record TrainingSplits(
        Pipeline pipeline, @Nullable String key, @Nullable String optionalField) {
    static TrainingSplits of(Training job, Reporter reporter) {
        String key = readableKey(job);
        Holdout holdout = job.holdout();
        String time = holdout == null ? null : holdout.by();
        ParamMap params = Splitting.inherited(job.pipeline(), new SplitBy(key, time));
        params.namesByOwner().forEach((id, names) -> {
            if (names.contains("timeCol")) {
                reporter.note(id + ": its rows are split in the order of \"" + time + "\", as the holdout is");
            }
        });
        boolean isNeeded =
                key == null || FittedRows.readBy(job.pipeline(), job.schema()).contains(key);
        return new TrainingSplits(job.pipeline().copy(params), key, isNeeded ? null : key);
    }

    /** Training files may lack the key that messages have. If the schema requires it, reading it would reject every record. */
    private static @Nullable String readableKey(Training job) {
        String key = job.schemas().key();
        if (key == null
                || job.schemas().grouping() != null
                || !FieldDefaults.isRequired(job.schema().field(key))) {
            return key;
        }
        Collection<String> found = job.input()
                .open(job.schema(), job.schema().names(), job.inputLabel())
                .fields();
        boolean isHeldOutBy = job.holdout() != null && job.holdout().by() == null;
        boolean isThere = found.isEmpty()
                || ColumnNames.find(job.schema().field(key), List.copyOf(found)) >= 0
                || job.input().dialect().fromColumns().containsKey(key);
        return isHeldOutBy || isThere ? key : null;
    }
}
