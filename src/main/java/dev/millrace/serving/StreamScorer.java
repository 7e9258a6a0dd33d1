package dev.millrace.serving;

import dev.millrace.data.BadRow;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.io.objects.ObjectSchemas;
import dev.millrace.internal.serving.core.ScoringCore;
import dev.millrace.internal.serving.objects.ObjectMessages;
import dev.millrace.internal.serving.objects.OwnStreamListener;
import dev.millrace.internal.serving.objects.RefusalPrinter;
import dev.millrace.store.ModelStore;
import java.util.List;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.util.OutputTag;
import org.jspecify.annotations.Nullable;

/**
 * Scores a stream of your own with whatever is live in a store, and follows the store's changes.
 *
 * <pre>{@code
 * ScoredStreams<Click> scored = new StreamScorer(ModelStore.open("models")).score(clicks);
 * scored.predictions().print();
 * scored.badRows().print();
 * env.execute();
 * }</pre>
 *
 * <p>Each subtask looks at the store itself, so subtasks may switch to a new version at slightly different times. This
 * object only holds settings, and is not thread-safe.
 */
public final class StreamScorer extends StoreScorer<StreamScorer> {
    private static final String USUAL_UID = "millrace-score";

    private @Nullable String uid;
    private List<String> outputs = List.of();

    /** Takes the store whose versions are to score. Nothing is read until {@link #score}. */
    public StreamScorer(ModelStore models) {
        super(models);
    }

    /**
     * Sets the operator's id, by which a savepoint finds the operator's models. The default id counts the job's calls
     * of {@link #score}. Returns this scorer.
     */
    public StreamScorer setUid(String value) {
        uid = value;
        return this;
    }

    /**
     * Chooses the fields of a prediction, in place of the usual output record. Each name is a field of that record, or
     * a column of the pipeline. Returns this scorer.
     */
    public StreamScorer setOutputs(String... names) {
        outputs = List.of(names);
        return this;
    }

    /**
     * Adds the scoring operator to the stream's job, and returns the streams of its results. The caller runs the job.
     * The stream may hold POJOs, Java records, Avro records, tuples, maps or rows. The fields of a prediction are fixed
     * now, and a later version that gives other fields is refused.
     *
     * @throws dev.millrace.MillraceException if the store has no live version that can be loaded, or that version does
     *     not fit the records or the settings
     */
    public <T> ScoredStreams<T> score(DataStream<T> stream) {
        TypeInformation<T> type = stream.getType();
        Schema given = ObjectSchemas.of(type);
        List<String> names = outputs;
        ObjectMessages<StreamRecord<T>> format = ObjectMessages.plan(
                store.loadLive(),
                given,
                key,
                explain,
                options,
                (usual, columns) -> names.isEmpty()
                        ? null
                        : Schema.of(names.stream()
                                .map(name -> ObjectMessages.find(name, usual, columns))
                                .toList()),
                record -> given != null && record.getValue() instanceof Row row ? row.as(given) : record.getValue());
        StreamExecutionEnvironment env = stream.getExecutionEnvironment();
        String id = uid != null ? uid : unusedUid(env);
        env.registerJobListener(new RefusalPrinter(store, storePoll, id));
        TypeInformation<Scored<T>> results = Scored.type(type, format.output());
        OutputTag<BadRow<T>> bad = new OutputTag<>(id + " bad rows", BadRow.type(type));
        OutputTag<Scored<T>> shadow = new OutputTag<>(id + " shadow", results);
        var listener =
                new OwnStreamListener(id, env.getConfiguration().get(CheckpointingOptions.CHECKPOINTS_DIRECTORY));
        var operator = new OwnStreamOperator<>(
                new ScoringCore<>(store, format.schemas(), format, storePoll, trialTimeout), listener, bad, shadow);
        SingleOutputStreamOperator<Scored<T>> scored =
                stream.transform(id, results, operator).uid(id);
        return new ScoredStreams<>(scored, scored.getSideOutput(bad), scored.getSideOutput(shadow), format.output());
    }

    private static String unusedUid(StreamExecutionEnvironment env) {
        long earlier = env.getTransformations().stream()
                .filter(each -> String.valueOf(each.getUid()).startsWith(USUAL_UID))
                .count();
        return USUAL_UID + "-" + (earlier + 1);
    }
}
