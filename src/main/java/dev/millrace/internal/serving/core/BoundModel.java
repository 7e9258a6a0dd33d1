package dev.millrace.internal.serving.core;

import com.google.common.collect.ObjectArrays;
import dev.millrace.MillraceException;
import dev.millrace.data.DataType;
import dev.millrace.data.Input;
import dev.millrace.data.Row;
import dev.millrace.data.RowBuffer;
import dev.millrace.internal.base.RowFaults;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.engine.plan.Batcher;
import dev.millrace.internal.engine.plan.FusedFunction;
import dev.millrace.internal.engine.plan.MissingFields;
import dev.millrace.internal.engine.plan.Plan;
import dev.millrace.internal.engine.plan.RowFrame;
import dev.millrace.internal.engine.plan.Step;
import dev.millrace.internal.engine.plan.SuspectValues;
import dev.millrace.internal.insight.PredictionColumns;
import dev.millrace.internal.records.JobSchemas;
import dev.millrace.internal.storage.store.Lineage;
import dev.millrace.internal.storage.store.LoadedVersion;
import dev.millrace.pipeline.Predictor;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.flink.ml.linalg.Vector;
import org.jspecify.annotations.Nullable;

/** One model, from a message to its prediction. For one thread at a time. */
final class BoundModel<M, R> implements CandidateRunner.Model<PendingMessage<M>, BoundModel.Outcome<R>> {
    /**
     * A prediction as it is sent, or else why there is none.
     *
     * @param answer the predicted class or number
     */
    record Outcome<R>(@Nullable R prediction, @Nullable Object answer, boolean isClass, String failure) {
        static <R> Outcome<R> failed(String reason) {
            return new Outcome<>(null, null, false, reason);
        }
    }

    final FusedFunction function;

    /** Each model decodes for itself, since it may read other fields. */
    final MessageFormat.Codec<M, R> codec;

    private final String predicted;
    private final boolean discrete;
    private final MissingFields missing;

    /** Null if no answers are sent. */
    private @Nullable Function<RowBuffer, byte[]> answers;

    private final BiConsumer<SuspectValues.Tally, M> findLookalike;

    private final SuspectWarnings suspects;

    /** The watchers see the model's columns. */
    BoundModel(
            JobSchemas schemas,
            MessageFormat<M, R> messages,
            LoadedVersion release,
            ServedAnswer.Role role,
            Step... watchers) {
        MessageFormat<M, R> format = messages.forVersion(release);
        PredictionColumns predictor = PredictionColumns.of(release.model());
        boolean judged = format.sendsAnswers() && predictor.task() != Predictor.Task.CLUSTERING;
        Plan plan = schemas.plan(
                release, judged ? ObjectArrays.concat(watchers, answering(release, predictor, role)) : watchers);
        function = plan.bind();
        codec = format.bind(plan.input(), function.reads(), function.schema(), role == ServedAnswer.Role.SHADOW);
        predicted = schemas.predictedField(predictor, release.provenance().label());
        discrete = predictor.isDiscrete();
        missing = function.missingFields();
        suspects = new SuspectWarnings(function.suspects());
        findLookalike =
                (field, message) -> MissingFields.noteLookalike(field, codec.fieldsOf(message), schemas.input());
    }

    /** Keeps hold of the model's own columns, which the output may leave out. The last binding is the one that scores. */
    private Step answering(LoadedVersion release, PredictionColumns predictor, ServedAnswer.Role role) {
        Lineage lineage = release.provenance().lineage();
        int base = lineage == null ? release.version() : lineage.baseVersion();
        return Step.watching("answer", binder -> {
            Input<Number> prediction = binder.numericInput(predictor.prediction());
            Input<Vector> probabilities =
                    predictor.probability() == null ? null : binder.input(predictor.probability(), DataType.VECTOR);
            answers = row -> ServedAnswer.encode(
                    role,
                    release.version(),
                    base,
                    prediction.require(row).doubleValue(),
                    probabilities == null ? null : probabilities.get(row));
            return row -> {};
        });
    }

    void countMissingFields(Row row, M message) {
        missing.count(row, message, findLookalike);
    }

    /** For a caller that has no client to report to. {@link SuspectWarnings} says when it warns of missing and unseen values. */
    Outcome<R> scoreAlone(M message, Consumer<String> warnings) {
        Outcome<R> outcome;
        try {
            Row row = codec.decode(message);
            countMissingFields(row, message);
            outcome = encode(message, function.apply(row));
        } catch (MillraceException e) {
            return Outcome.failed(Text.describe(e));
        }
        suspects.count(warnings);
        return outcome;
    }

    Outcome<R> encode(M message, RowFrame frame) {
        try {
            Row result = frame.resultOrThrow();
            if (result == null) {
                return Outcome.failed(frame.describeDrop());
            }
            return new Outcome<>(
                    codec.encode(message, result, answers == null ? null : answers.apply(frame)),
                    result.schema().has(predicted) ? result.get(predicted) : null,
                    discrete,
                    "");
        } catch (RuntimeException | StackOverflowError e) {
            return Outcome.failed(RowFaults.reason(e));
        }
    }

    @Override
    public List<Outcome<R>> score(List<PendingMessage<M>> batch) {
        List<Outcome<R>> outcomes = new ArrayList<>(Collections.nCopies(batch.size(), Outcome.failed("")));
        Batcher<Integer> batcher = new Batcher<>(
                function, (i, frame) -> outcomes.set(i, encode(batch.get(i).message(), frame)));
        for (int i = 0; i < batch.size(); i++) {
            Row row;
            try {
                row = codec.decode(batch.get(i).message());
            } catch (RuntimeException | StackOverflowError e) {
                outcomes.set(i, Outcome.failed(RowFaults.reason(e)));
                continue;
            }
            batcher.add(row, i);
        }
        batcher.flush();
        return outcomes;
    }

    @Override
    public void close() {
        function.close();
    }
}
