package dev.millrace.internal.commands.jobfile;

import dev.millrace.data.DataType;
import dev.millrace.data.Field;
import dev.millrace.data.Schema;
import dev.millrace.internal.commands.ImportFacts;
import dev.millrace.internal.commands.Importing;
import dev.millrace.pipeline.PipelineStage;
import dev.millrace.pipeline.Transformer;
import java.util.ArrayList;
import java.util.List;

/** Reads the keys of {@code import-spark} and {@code models add}. */
public record ImportSettings(JobFile job) {
    /** With {@code sampled}, the input is read for a drift profile. */
    public Importing importing(boolean sampled) {
        Schema given = job.find(Key.SCHEMA).isPresent() ? job.schema(Key.SCHEMA) : Schema.of();
        String key = job.text(Key.KEY);
        Schema schema = key == null || given.has(key) ? given : given.with(Field.of(key, DataType.STRING));
        List<Transformer<?>> front = new ArrayList<>();
        if (job.find(Key.STAGES).isPresent()) {
            StageBuilder stages = new StageBuilder(job, List.of());
            stages.check(schema);
            for (PipelineStage<?> stage : stages.pipeline().getStages()) {
                if (!(stage instanceof Transformer<?> transformer)) {
                    throw job.error(
                            Key.STAGES,
                            stage
                                    + " would have to be fitted; only transformers can run in front of an imported model");
                }
                front.add(transformer);
            }
        }
        var facts = new ImportFacts(
                schema,
                job.isWritten(),
                key,
                job.text(Key.LABEL),
                job.text(Key.POSITIVE_CLASS),
                job.find(Key.GROUP)
                        .map(node -> JobSettings.grouping(node, schema, key))
                        .orElse(null));
        return new Importing(
                facts,
                InputKeys.dialect(job),
                front,
                new JobSettings(job).store(),
                !job.isOn(Key.NO_PROMOTE),
                sampled ? new JobSettings(job).input(Key.INPUT) : null);
    }
}
