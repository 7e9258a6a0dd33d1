package dev.millrace.internal.commands;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.millrace.MillraceException;
import dev.millrace.data.DataType;
import dev.millrace.data.Field;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Fault;
import dev.millrace.internal.base.Progress;
import dev.millrace.internal.base.Reporter;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.commands.guess.SchemaGuess;
import dev.millrace.internal.commands.input.InputSettings;
import dev.millrace.internal.commands.input.RejectsFile;
import dev.millrace.internal.engine.operators.Locator;
import dev.millrace.internal.engine.operators.ParsedRecord;
import dev.millrace.internal.engine.operators.RecordPosition;
import dev.millrace.internal.engine.operators.Rejects;
import dev.millrace.internal.engine.plan.FieldSelection;
import dev.millrace.internal.engine.plan.FusedFunction;
import dev.millrace.internal.engine.plan.Plan;
import dev.millrace.internal.io.FileRows;
import dev.millrace.internal.io.UntypedSample;
import dev.millrace.internal.io.avro.AvroSchemas;
import dev.millrace.internal.io.json.JsonEncoder;
import dev.millrace.internal.io.kafka.Codecs;
import dev.millrace.internal.io.kafka.TopicWriter;
import dev.millrace.internal.io.kafka.Topics;
import dev.millrace.internal.records.Grouping;
import dev.millrace.internal.records.JobSchemas;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.apache.commons.io.function.Uncheck;
import org.jspecify.annotations.Nullable;

/**
 * The send command's work: put files on a topic, in order, without Flink.
 *
 * <p>With a rate, each message is due at a fixed time after the first, on the monotonic clock. So a slow moment is made
 * up for afterwards, and errors in the waits do not add up.
 *
 * @param schemas null without a job file, when the files' own fields are sent as JSON
 * @param topics its output topic is the one to write
 * @param columns the fields to send; none for all
 * @param rate messages a second; 0 for no limit
 */
public record Sending(
        InputSettings input,
        @Nullable JobSchemas schemas,
        @Nullable String label,
        @Nullable String key,
        Topics topics,
        Codecs codecs,
        List<String> columns,
        double rate) {
    public record Result(long sent, long rejected) {}

    public Result run(Reporter reporter) throws IOException {
        if (input.topics() != null) {
            throw new MillraceException("send reads files, not a topic");
        }
        FileRows files = open();
        files.notes().forEach(reporter::warn);
        boolean asWritten = columns.isEmpty() && files.areAll(Text.word(codecs.in()));
        if (!asWritten && codecs.in().isLog()) {
            throw new MillraceException("the job takes lines of the format " + Text.word(codecs.in())
                    + ", so only whole lines of such a log can be sent");
        }
        Plan plan = Plan.of(files.schema());
        List<String> sent = columns.isEmpty() ? files.schema().names() : columns;
        Plan keys = plan.select(key == null ? List.of() : List.of(key));
        Result result;
        try (FusedFunction chosen = plan.select(sent).bind();
                FusedFunction keyOf = keys.bind();
                Locator.Finder texts = files.locator().finder();
                RejectsFile rejects = new RejectsFile(input.rejects());
                TopicWriter topic = new TopicWriter(topics, reporter::warn)) {
            Function<Row, byte[]> encoder = asWritten ? null : encoder(chosen.schema());
            Sender sender = new Sender(topic, files.locator(), rejects, reporter);
            // Without a job, a JSON record goes as it is, whatever types the sample has suggested.
            FieldSelection reads = asWritten && schemas == null
                    ? keyOf.reads()
                    : FieldSelection.union(List.of(chosen.reads(), keyOf.reads()));
            files.forEach(
                    reads,
                    record -> sender.send(
                            record,
                            row -> key == null
                                    ? null
                                    : requireNonNull(keyOf.apply(row).resultOrThrow())
                                            .get(0),
                            row -> encoder != null
                                    ? encoder.apply(
                                            requireNonNull(chosen.apply(row).resultOrThrow()))
                                    : requireNonNull(Uncheck.get(() -> texts.find(record.place()))
                                                    .text())
                                            .getBytes(UTF_8)));
            result = sender.finish();
        }
        long all = result.sent() + result.rejected();
        if (all == 0 || result.rejected() > input.maxRejected() * all) {
            throw new MillraceException(input.location() + ": "
                    + (all == 0
                            ? "there are no records in it"
                            : result.rejected() + " of " + Text.count(all, "record")
                                    + " were rejected, more than the share of " + input.maxRejected()
                                    + " that --max-rejected allows. The others have been sent"));
        }
        return result;
    }

    private FileRows open() {
        if (schemas == null) {
            InputSettings numbered = input.numberingColumns();
            SchemaGuess guess =
                    new SchemaGuess(UntypedSample.ofFiles(numbered.location(), numbered.dialect()), numbered.dialect());
            Schema schema = Schema.of(guess.schema().fields().stream()
                    .map(field -> field.name().equals(key) ? Field.of(field.name(), DataType.STRING) : field)
                    .toList());
            return new FileRows(input.location(), schema, guess.dialect(), false);
        }
        Grouping grouping = schemas.grouping();
        Schema whole = grouping == null ? schemas.labelled(label) : grouping.eventSchema(schemas.labelled(label));
        Schema schema = codecs.in().isAvro() && !codecs.writers().isEmpty()
                ? AvroSchemas.parse(codecs.writers().get(0))
                : whole;
        return new FileRows(input.location(), schema, input.dialect().expecting(whole.names(), label), false);
    }

    private Function<Row, byte[]> encoder(Schema schema) {
        if (!codecs.in().isAvro()) {
            return new JsonEncoder(true)::encode;
        } else if (!columns.isEmpty() && codecs.in() != Codecs.Format.AVRO_CONFLUENT) {
            throw new MillraceException(
                    "--columns needs JSON or a schema registry, since the job reads Avro of one fixed schema");
        }
        String writer = columns.isEmpty() && !codecs.writers().isEmpty()
                ? codecs.writers().get(0)
                : AvroSchemas.of(schema, "Message").toString();
        return new Codecs(codecs.in(), codecs.in(), List.of(), writer, codecs.registry(), codecs.dialect())
                .encoder(AvroSchemas.parse(writer), topics.out());
    }

    /** Paces the messages, and keeps account of the records. */
    private final class Sender {
        private final TopicWriter topic;
        private final Locator locator;
        private final RejectsFile file;
        private final Reporter reporter;
        private final Map<Integer, Double> shares = new HashMap<>();
        private Rejects rejects = new Rejects(0);
        private long start;
        private long nextReport;
        private long sent;
        private long rejected;

        Sender(TopicWriter topic, Locator locator, RejectsFile file, Reporter reporter) {
            this.topic = topic;
            this.locator = locator;
            this.file = file;
            this.reporter = reporter;
        }

        /** A record without a key gets its number, by which its prediction can be found. */
        void send(ParsedRecord record, Function<Row, @Nullable Object> keyOf, Function<Row, byte[]> valueOf) {
            Row row = record.row();
            if (row == null) {
                reject(record.place(), record.problem(), record.field());
                return;
            }
            try {
                byte[] value = valueOf.apply(row);
                awaitTurn(record.place());
                topic.send(
                        String.valueOf(Objects.requireNonNullElse(keyOf.apply(row), sent + rejected + 1))
                                .getBytes(UTF_8),
                        value);
                sent++;
            } catch (MillraceException e) {
                reject(record.place(), Text.describe(e), Fault.fieldOf(e));
            }
        }

        private void awaitTurn(RecordPosition place) {
            long now = System.nanoTime();
            start = sent == 0 ? now : start;
            if (sent == 0 || now - nextReport > 0) {
                nextReport = now + TimeUnit.MILLISECONDS.toNanos(100);
                shares.put(place.split(), locator.shareBefore(place));
                reporter.progress(Progress.rows(
                        "sending",
                        sent,
                        shares.values().stream().mapToDouble(share -> share).sum()));
            }
            if (rate > 0) {
                Uninterruptibles.sleepUninterruptibly(start + (long) (sent * 1e9 / rate) - now, TimeUnit.NANOSECONDS);
            }
        }

        private void reject(RecordPosition place, String reason, String field) {
            if (!rejects.continuesWith(place)) {
                flush(place.split());
            }
            rejects.add(place, reason, field);
            rejected++;
        }

        private void flush(int nextSplit) {
            if (!rejects.positions().isEmpty()) {
                file.add(rejects);
            }
            rejects = new Rejects(nextSplit);
        }

        Result finish() {
            flush(0);
            file.write(rejected, locator, reporter);
            return new Result(sent, rejected);
        }
    }
}
