package dev.millrace.internal.commands.jobfile;

import dev.millrace.internal.base.Limits;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.io.values.Dialect;
import dev.millrace.param.ParamType;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.flink.configuration.MemorySize;
import org.jspecify.annotations.Nullable;

/** What a job says about how its input is written, and how large it may be. */
public final class InputKeys {
    private static final Set<Key> OPTIONS = EnumSet.range(Key.FORMAT, Key.NUM_FEATURES);

    private InputKeys() {}

    public static Dialect dialect(JobFile job) {
        Map<String, String> recipes = new HashMap<>();
        job.find(Key.FROM_COLUMNS).ifPresent(node -> {
            List<String> fields = new ArrayList<>(job.schema(Key.SCHEMA).names());
            job.find(Key.LABEL).ifPresent(label -> fields.add(label.text()));
            node.map(fields).forEach((field, recipe) -> recipes.put(field, recipe.text()));
        });
        Set<String> nulls = job.find(Key.NULL_VALUES).stream()
                .flatMap(node -> node.value() instanceof List ? node.list().stream() : Stream.of(node))
                .map(node -> node.value() == null ? "" : node.text())
                .collect(Collectors.toSet());
        Dialect dialect = new Dialect(
                Map.of(),
                job.find(Key.NULL_VALUES).isEmpty() ? null : nulls,
                recipes,
                limits(job),
                Dialect.Layout.OF_SCHEMA);
        if (!job.find(Key.NULL_VALUES).equals(job.written(Key.NULL_VALUES))) {
            dialect = dialect.with(
                    Dialect.NULL_VALUES, job.require(Key.NULL_VALUES).text());
        }
        Node header = job.find(Key.HEADER).orElse(null);
        if (header != null) {
            boolean listed = header.value() instanceof List;
            dialect = dialect.with(Dialect.HEADER, Boolean.toString(!listed && header.as(ParamType.BOOLEAN)))
                    .expecting(listed ? job.names(Key.HEADER) : List.of(), null);
        }
        for (Key key : OPTIONS) {
            Dialect before = dialect;
            dialect = job.find(key)
                    .map(node -> node.blame(() -> before.with(key.toString(), node.text())))
                    .orElse(before);
        }
        return dialect;
    }

    public static Limits limits(JobFile job) {
        Map<String, Node> given = job.find(Key.LIMITS)
                .map(node -> node.map(List.of("record-size", "items", "nesting", "classes", "model-size")))
                .orElse(Map.of());
        Limits usual = Limits.DEFAULT;
        return new Limits(
                (int) amount(given.get("record-size"), usual.recordBytes(), 1 << 30),
                (int) amount(given.get("items"), usual.items(), 1 << 30),
                (int) amount(given.get("nesting"), usual.nesting(), 500),
                (int) amount(given.get("classes"), usual.classes(), 1_000_000),
                amount(given.get("model-size"), usual.modelBytes(), Long.MAX_VALUE));
    }

    private static long amount(@Nullable Node node, long usual, long most) {
        if (node == null) {
            return usual;
        }
        try {
            long amount = MemorySize.parseBytes(
                    node.text().replaceAll("(?i)(?<=[kmg])ib$", "b").replaceAll("[_,](?=\\d{3})", ""));
            if (amount < 1 || amount > most) {
                throw node.error("must be from 1 to " + most + ", but was " + node.text());
            }
            return amount;
        } catch (IllegalArgumentException e) {
            throw node.error("expected a whole number, or a size such as 64 MiB, got " + Text.show(node.text()));
        }
    }
}
