package dev.millrace.internal.io.objects;

import com.google.common.collect.Lists;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Reflection;
import dev.millrace.internal.io.avro.AvroSchemas;
import java.lang.reflect.Method;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.apache.commons.lang3.ClassUtils;
import org.apache.commons.lang3.reflect.MethodUtils;
import org.jspecify.annotations.Nullable;

/**
 * Reads Avro's records without naming its classes. A user's job may have its own copy of Avro, or Flink's renamed one, and a
 * record of that copy is no instance of ours.
 */
final class AvroObjects {
    private static final ClassValue<Optional<Method[]>> METHODS = new ClassValue<>() {
        @Override
        protected Optional<Method[]> computeValue(Class<?> type) {
            return ClassUtils.getAllInterfaces(type).stream()
                    .filter(each -> each.getName().endsWith("avro.generic.IndexedRecord"))
                    .findFirst()
                    .map(indexed -> new Method[] {
                        MethodUtils.getAccessibleMethod(indexed, "getSchema"),
                        MethodUtils.getAccessibleMethod(indexed, "get", int.class)
                    });
        }
    };

    private AvroObjects() {}

    static boolean isRecord(Class<?> type) {
        return METHODS.get(type).isPresent();
    }

    /** Its text is the schema's JSON. */
    static Object schemaOf(Object record) {
        return Reflection.call(METHODS.get(record.getClass()).orElseThrow()[0], record);
    }

    /** Of a generated class; null for a generic record, whose class does not tell. */
    static @Nullable Schema columnsOf(Class<?> type) {
        Method schema = MethodUtils.getAccessibleMethod(type, "getClassSchema");
        return schema == null
                ? null
                : AvroSchemas.usableFields(Reflection.call(schema, null).toString());
    }

    /** For records of the same schema as this one; null if that has no such field. */
    static @Nullable UnaryOperator<@Nullable Object> getter(Object example, String name) {
        org.apache.avro.Schema.Field field =
                AvroSchemas.read(schemaOf(example).toString()).getField(name);
        if (field == null) {
            return null;
        }
        Method get = METHODS.get(example.getClass()).orElseThrow()[1];
        UnaryOperator<@Nullable Object> meaning = meaningOf(field.schema());
        return record -> meaning.apply(Reflection.call(get, record, field.pos()));
    }

    /** A generic record holds times and decimals as they are stored. */
    private static UnaryOperator<@Nullable Object> meaningOf(org.apache.avro.Schema declared) {
        org.apache.avro.Schema type = !declared.isUnion()
                ? declared
                : declared.getTypes().stream()
                        .filter(branch -> !branch.isNullable())
                        .findFirst()
                        .orElse(declared);
        String logical = Objects.toString(type.getProp("logicalType"), "");
        if (type.getType() == org.apache.avro.Schema.Type.ARRAY) {
            UnaryOperator<@Nullable Object> each = meaningOf(type.getElementType());
            return value -> value instanceof List<?> items ? Lists.transform(items, each::apply) : value;
        } else if (logical.equals("decimal")) {
            int scale = type.getObjectProp("scale") instanceof Integer digits ? digits : 0;
            return value -> {
                byte[] unscaled = ObjectReader.bytesOf(value);
                return unscaled == null ? value : new BigDecimal(new BigInteger(unscaled), scale);
            };
        } else if (logical.contains("timestamp") || logical.equals("date")) {
            ChronoUnit unit = AvroSchemas.unitOf(logical);
            return value -> value instanceof Number count ? Instant.EPOCH.plus(count.longValue(), unit) : value;
        }
        return value -> value;
    }
}
