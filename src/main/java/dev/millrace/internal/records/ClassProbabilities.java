package dev.millrace.internal.records;

import com.google.common.collect.Lists;
import dev.millrace.MillraceException;
import dev.millrace.data.DataType;
import dev.millrace.data.Field;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Text;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.flink.ml.linalg.Vector;
import org.jspecify.annotations.Nullable;

/**
 * The output fields that give probabilities by the name of the class.
 *
 * @param all whether they are added to whatever other fields a prediction has
 * @param positive the class that the job names; null to go by the model's own
 * @param byFlag whether a flag names it, which adds its field even to an output schema
 */
public record ClassProbabilities(boolean all, @Nullable String positive, boolean byFlag) implements Serializable {
    public static final ClassProbabilities NONE = new ClassProbabilities(false, null, false);

    static final String EACH = "probabilities";
    static final String POSITIVE = "positive_probability";

    /** The form of {@link #EACH} that is the same whatever the classes are. */
    private static final DataType<?> LISTED =
            DataType.arrayOf(DataType.recordOf(Schema.parse("label string, probability double")));

    /** One of these fields, in a type that suits every version; null if the name is another. */
    public static @Nullable Field field(String name) {
        return switch (name) {
            case EACH -> Field.of(name, LISTED);
            case POSITIVE -> Field.of(name, DataType.DOUBLE);
            default -> null;
        };
    }

    /** Those to add to the usual fields, or with {@code declared} to those of an output schema. */
    List<Field> added(List<String> classes, boolean declared, @Nullable String remembered) {
        List<Field> fields = new ArrayList<>();
        if (all) {
            fields.add(Field.of(
                    EACH,
                    DataType.recordOf(Schema.of(classes.stream()
                            .map(name -> Field.of(name.isEmpty() ? "(empty)" : name, DataType.DOUBLE))
                            .toList()))));
        }
        if ((all && remembered != null) || (positive != null && (all || byFlag || !declared))) {
            fields.add(Field.of(POSITIVE, DataType.DOUBLE));
        }
        return fields;
    }

    /** From a model's probabilities to the field's value. Without classes, as before training, only the type is checked. */
    Function<Vector, Object> reader(Field field, List<String> classes, @Nullable String remembered) {
        DataType<?> type = field.type();
        if (field.name().equals(POSITIVE)) {
            String name = positive != null ? positive : remembered;
            if (name == null || !type.equals(DataType.DOUBLE)) {
                throw new MillraceException("the field \"" + POSITIVE + "\" "
                        + (name == null ? "needs --positive-class" : "must be double, but is " + type));
            }
            int index = indexOf(name, classes);
            return probabilities -> probabilities.get(index);
        }
        if (type.kind() == DataType.Kind.RECORD
                && type.schema().fields().stream().allMatch(each -> each.type().equals(DataType.DOUBLE))) {
            int[] indices = type.schema().names().stream()
                    .mapToInt(name -> indexOf(name.equals("(empty)") ? "" : name, classes))
                    .toArray();
            return probabilities -> Row.wrap(
                    type.schema(),
                    Arrays.stream(indices).mapToObj(probabilities::get).toArray());
        }
        if (type.kind() == DataType.Kind.ARRAY
                && type.elementType().kind() == DataType.Kind.RECORD
                && Lists.transform(type.elementType().schema().fields(), Field::type)
                        .equals(List.of(DataType.STRING, DataType.DOUBLE))) {
            Schema pair = type.elementType().schema();
            return probabilities -> IntStream.range(0, classes.size())
                    .mapToObj(k -> Row.wrap(pair, new Object[] {classes.get(k), probabilities.get(k)}))
                    .toList();
        }
        throw new MillraceException("the field \"" + EACH + "\" must be a struct with a double for each class, or "
                + LISTED + ", but is " + type);
    }

    private static int indexOf(String name, List<String> classes) {
        int index = Text.indexIn(classes, name);
        if (index < 0 && !classes.isEmpty()) {
            throw new MillraceException(Text.show(name) + " is no class of the label. " + Text.suggest(name, classes));
        }
        return index;
    }
}
