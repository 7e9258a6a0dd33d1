package dev.millrace.internal.serving.objects;

import dev.millrace.MillraceException;
import dev.millrace.data.DataType;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Origin;
import dev.millrace.internal.catalog.Stages;
import dev.millrace.internal.engine.plan.AbsentLabel;
import dev.millrace.internal.engine.plan.Column;
import dev.millrace.internal.engine.plan.Plan;
import dev.millrace.internal.insight.PredictionColumns;
import dev.millrace.internal.records.JobSchemas;
import dev.millrace.internal.storage.store.LoadedVersion;
import java.util.List;

/** Holds a stream's fields to the types that a model was trained on. A stage might take another type, and index or hash it wrongly. */
final class TrainedTypes {
    private TrainedTypes() {}

    /** Fails if a field that the model reads is missing from the input, or has another type there. */
    static void requireFit(Schema input, LoadedVersion release) {
        Schema trained = release.provenance().schema();
        String label = JobSchemas.inputLabel(release);
        Schema unlabelled = new JobSchemas(trained, null, label, null, null, 0).unlabelled(label);
        Plan predicting = Plan.of(unlabelled)
                .then(Stages.steps(release.model()))
                .select(List.of(PredictionColumns.of(release.model()).prediction()));
        for (Column read : AbsentLabel.hidingSources(predicting).reads().leaves(unlabelled)) {
            DataType<?> given = ((Origin) () ->
                            "version " + release.version() + " reads \"" + read.name() + "\" (" + read.type() + ")")
                    .blame(() -> Plan.of(input)
                            .select(List.of(read.name()))
                            .schema()
                            .field(0)
                            .type());
            if (!given.toString()
                    .replace(" not null", "")
                    .equals(read.type().toString().replace(" not null", ""))) {
                throw new MillraceException("version " + release.version() + " was trained on \"" + read.name()
                        + "\" as " + read.type() + ", but the input has it as " + given);
            }
        }
    }
}
