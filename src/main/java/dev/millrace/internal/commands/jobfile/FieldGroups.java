package dev.millrace.internal.commands.jobfile;

import dev.millrace.data.DataType;
import dev.millrace.data.Schema;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The words that stand for many fields in a list of columns, so that a wide table's are written only in its schema. They
 * leave out the key, the label, and any field that a stage names.
 */
final class FieldGroups {
    private static final Pattern GROUP = Pattern.compile("\\$(numbers|categories)(\\w*)");

    private final JobFile job;
    private final Set<String> named = new HashSet<>();

    FieldGroups(JobFile job) {
        this.job = job;
        named.addAll(Arrays.asList(
                job.text(Key.KEY),
                job.text(Key.LABEL),
                job.written(Key.LABEL).map(Node::text).orElse(null)));
        job.require(Key.STAGES).list().forEach(stage -> collect(stage, false));
    }

    /** The fields that a word stands for, each with whatever follows the word; null if it is no such word. */
    @Nullable
    List<String> expand(Node item) {
        Matcher word = GROUP.matcher(item.value() instanceof String text ? text : "");
        if (!word.matches()) {
            return null;
        }
        Predicate<DataType<?>> fits = word.group(1).equals("numbers")
                ? type -> type.isNumeric() || type.equals(DataType.BOOLEAN)
                : DataType.STRING::equals;
        return paths(job.schema(Key.SCHEMA), "", fits)
                .filter(path -> !named.contains(path))
                .map(path -> path + word.group(2))
                .toList();
    }

    private static Stream<String> paths(Schema schema, String prefix, Predicate<DataType<?>> fits) {
        return schema.fields().stream().flatMap(field -> {
            if (field.type().kind() == DataType.Kind.RECORD) {
                return paths(field.type().schema(), prefix + field.name() + ".", fits);
            }
            return fits.test(field.type()) ? Stream.of(prefix + field.name()) : Stream.empty();
        });
    }

    /** The values of the params that name columns, in nested stages too. */
    private void collect(Node node, boolean isColumn) {
        if (node.value() instanceof String text && isColumn) {
            named.add(text);
        } else if (node.value() instanceof List) {
            node.list().forEach(item -> collect(item, isColumn));
        } else if (node.value() instanceof Map) {
            node.map().forEach((name, member) -> collect(member, name.matches(".*Cols?")));
        }
    }
}
