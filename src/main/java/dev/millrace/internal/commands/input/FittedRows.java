package dev.millrace.internal.commands.input;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Strings;
import com.google.common.collect.Iterables;
import dev.millrace.MillraceException;
import dev.millrace.data.RowBuffer;
import dev.millrace.data.Schema;
import dev.millrace.internal.catalog.Stages;
import dev.millrace.internal.engine.plan.Column;
import dev.millrace.internal.engine.plan.HashSample;
import dev.millrace.internal.engine.plan.Plan;
import dev.millrace.internal.engine.plan.RowHashes;
import dev.millrace.internal.engine.plan.RowTest;
import dev.millrace.internal.insight.PredictionColumns;
import dev.millrace.pipeline.Pipeline;
import dev.millrace.pipeline.PipelineStage;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * What a version remembers of the rows that it was fitted on, so that they can be recognised in any file and in any order. A row
 * goes by the fields that the model reads. The label is not among those, so leaving out recognised rows favours no class.
 *
 * @param key null if the rows had none
 */
public record FittedRows(List<String> fields, @Nullable String key, RowHashes hashes) {
    /** Among the files of a version. */
    public static final String FILE = "fitted-rows.bin";

    private static final int FORMAT = 1;

    /** The columns of these params say how a row is used, and may differ when it comes again. */
    private static final List<String> ROLES =
            List.of("labelCol", "weightCol", "validationIndicatorCol", "foldCol", "groupCol", "timeCol");

    /** Where rows repeat by chance, the fitted ones are not looked for unless a share as small as this would show. */
    private static final double SHARE_THAT_MUST_SHOW = 0.25;

    /** Whether some rows include fitted ones. */
    public enum Finding {
        NONE,
        SOME,
        /** Equal rows are so common that it cannot be told. */
        UNCLEAR
    }

    /** The input fields by which a pipeline's rows go, whether it is fitted or not. */
    public static List<String> fieldsOf(PipelineStage<?> pipeline, Schema schema, @Nullable String label) {
        Set<String> roles = new HashSet<>(Collections.singleton(label));
        // A job's search is its one stage, and is not among those that it comes down to.
        List<PipelineStage<?>> outermost = pipeline instanceof Pipeline unfitted ? unfitted.getStages() : List.of();
        for (PipelineStage<?> stage : Iterables.concat(outermost, Stages.within(pipeline))) {
            ROLES.stream()
                    .filter(stage::hasParam)
                    .forEach(name -> stage.get(stage.getParam(name)).ifPresent(column -> roles.add(column.toString())));
        }
        return readBy(pipeline, schema).stream()
                .filter(name -> !roles.contains(name))
                .sorted()
                .toList();
    }

    /** The input fields that a pipeline needs, to be fitted or to predict. */
    public static List<String> readBy(PipelineStage<?> pipeline, Schema schema) {
        List<String> wanted = PredictionColumns.stageOf(pipeline) == null
                ? List.of()
                : List.of(PredictionColumns.of(pipeline).prediction());
        return Plan.of(schema).then(Stages.steps(pipeline)).select(wanted).reads().leaves(schema).stream()
                .map(Column::name)
                .toList();
    }

    /** Whether a row equals a fitted one. */
    public RowTest hasRow() {
        return test(hashes.rows(), fields, true);
    }

    /** Whether a row is known to equal no fitted one. Of a large fit, that is known only for a sample. */
    public RowTest lacksRow() {
        return test(hashes.rows(), fields, false);
    }

    public RowTest hasKey() {
        return test(hashes.keys(), List.of(requireNonNull(key)), true);
    }

    public RowTest lacksKey() {
        return test(hashes.keys(), List.of(requireNonNull(key)), false);
    }

    private static RowTest test(HashSample sample, List<String> columns, boolean contained) {
        return binder -> {
            ToLongFunction<RowBuffer> hashOf = RowHashes.of(binder, columns);
            return row -> {
                long hash = hashOf.applyAsLong(row);
                return sample.covers(hash) && sample.contains(hash) == contained;
            };
        };
    }

    /**
     * From how many of some rows pass {@link #hasRow} and {@link #lacksRow}. With few distinct values, a fresh row often equals a
     * fitted one. The chance that it equals none is the share of the fitted rows that occurred once (Good and Turing's estimate).
     */
    public Finding find(long rows, long equal, long different) {
        HashSample sample = hashes.rows();
        if (equal == 0 || !sample.hasRepeats()) {
            return equal == 0 ? Finding.NONE : Finding.SOME;
        }
        double chance = (double) sample.singles() / sample.added();
        double expected = rows * chance;
        double noise = 3 * Math.sqrt(expected * (1 - chance) * (1 + 2.0 * rows / sample.added()));
        // Far more different rows than expected show that the repeats were copies, and no chance.
        boolean copies = different > expected + noise + SHARE_THAT_MUST_SHOW * (equal + different);
        if (different < expected - noise || copies) {
            return Finding.SOME;
        }
        return noise < SHARE_THAT_MUST_SHOW * expected ? Finding.NONE : Finding.UNCLEAR;
    }

    public byte[] toBytes() {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (DataOutputStream out = new DataOutputStream(bytes)) {
            out.writeInt(FORMAT);
            out.writeInt(fields.size());
            for (String field : fields) {
                out.writeUTF(field);
            }
            out.writeUTF(Strings.nullToEmpty(key));
            hashes.rows().write(out);
            hashes.keys().write(out);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    /** Null if a version's files have none, or one of a later format. */
    public static @Nullable FittedRows in(Map<String, byte[]> files) {
        byte[] bytes = files.get(FILE);
        if (bytes == null) {
            return null;
        }
        try (DataInputStream in = new DataInputStream(new ByteArrayInputStream(bytes))) {
            if (in.readInt() != FORMAT) {
                return null;
            }
            List<String> fields = new ArrayList<>();
            for (int left = in.readInt(); left > 0; left--) {
                fields.add(in.readUTF());
            }
            return new FittedRows(
                    fields, Strings.emptyToNull(in.readUTF()), new RowHashes(HashSample.read(in), HashSample.read(in)));
        } catch (IOException e) {
            throw new MillraceException(FILE + " is damaged: " + e, e);
        }
    }
}
