package dev.millrace.internal.storage.saved;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import com.google.common.primitives.Doubles;
import dev.millrace.MillraceException;
import dev.millrace.internal.base.Reflection;
import java.io.IOException;
import java.lang.reflect.Array;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.avro.Schema;
import org.apache.avro.Schema.Field;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.Decoder;
import org.apache.avro.io.Encoder;
import org.apache.avro.io.ResolvingDecoder;
import org.apache.flink.ml.linalg.DenseVector;
import org.apache.flink.ml.linalg.SparseVector;
import org.apache.flink.ml.linalg.Vector;
import org.jspecify.annotations.Nullable;

/**
 * The Avro form of one Java type in a model's data. Avro's own reflection cannot build records, and would load classes
 * that a file names.
 */
record AvroCodec(Schema schema, Writer writer, Reader reader) {
    interface Writer {
        void write(Object value, Encoder out) throws IOException;
    }

    interface Reader {
        @Nullable
        Object read(Decoder in) throws IOException;
    }

    private record VectorData(int size, int @Nullable [] indices, double[] values) {}

    /** @param name for the Avro record, if the type is or holds one */
    static AvroCodec of(Type type, String name) {
        if (type == double.class || type == Double.class) {
            return primitive(Schema.Type.DOUBLE, (value, out) -> out.writeDouble((Double) value), Decoder::readDouble);
        } else if (type == int.class || type == Integer.class) {
            return primitive(Schema.Type.INT, (value, out) -> out.writeInt((Integer) value), Decoder::readInt);
        } else if (type == long.class || type == Long.class) {
            return primitive(Schema.Type.LONG, (value, out) -> out.writeLong((Long) value), Decoder::readLong);
        } else if (type == float.class || type == Float.class) {
            return primitive(Schema.Type.FLOAT, (value, out) -> out.writeFloat((Float) value), Decoder::readFloat);
        } else if (type == boolean.class || type == Boolean.class) {
            return primitive(
                    Schema.Type.BOOLEAN, (value, out) -> out.writeBoolean((Boolean) value), Decoder::readBoolean);
        } else if (type == String.class) {
            return primitive(Schema.Type.STRING, (value, out) -> out.writeString((String) value), Decoder::readString);
        } else if (type instanceof Class<?> choices && choices.isEnum()) {
            Map<String, ?> byName =
                    Maps.uniqueIndex(List.of(choices.getEnumConstants()), each -> ((Enum<?>) each).name());
            return of(String.class, name)
                    .convert(each -> ((Enum<?>) each).name(), each -> requireNonNull(byName.get(each)));
        } else if (type == byte[].class) {
            return primitive(
                    Schema.Type.BYTES,
                    (value, out) -> out.writeBytes((byte[]) value),
                    in -> in.readBytes(null).array());
        } else if (type == double[].class) {
            return doubles();
        } else if (type == Vector.class || type == DenseVector.class || type == SparseVector.class) {
            return vector(name);
        } else if (type instanceof Class<?> array && array.isArray()) {
            return array(array.componentType(), name);
        } else if (type instanceof Class<?> record && record.isRecord()) {
            return record(record, name);
        } else if (type instanceof ParameterizedType list && list.getRawType() == List.class) {
            return list(of(list.getActualTypeArguments()[0], name));
        } else if (type instanceof ParameterizedType map && map.getRawType() == Map.class) {
            return map(
                    of(map.getActualTypeArguments()[0], name + "_key"),
                    of(map.getActualTypeArguments()[1], name + "_value"),
                    name);
        }
        throw new MillraceException("model data cannot hold a " + type.getTypeName()
                + "; use numbers, booleans, strings, vectors, and arrays, lists, maps and records of them");
    }

    private static AvroCodec primitive(Schema.Type type, Writer writer, Reader reader) {
        return new AvroCodec(Schema.create(type), writer, reader);
    }

    /** Coefficients come in millions, so they are not boxed. */
    private static final int RUN = 4096;

    private static AvroCodec doubles() {
        Writer writer = (value, out) -> {
            out.writeArrayStart();
            out.setItemCount(((double[]) value).length);
            // Avro's doubles are little-endian, so an array of them can be copied as memory.
            ByteBuffer bytes = ByteBuffer.allocate(RUN * Double.BYTES).order(ByteOrder.LITTLE_ENDIAN);
            for (int at = 0; at < ((double[]) value).length; at += RUN) {
                int count = Math.min(RUN, ((double[]) value).length - at);
                bytes.asDoubleBuffer().put((double[]) value, at, count);
                out.writeFixed(bytes.array(), 0, count * Double.BYTES);
            }
            out.writeArrayEnd();
        };
        return new AvroCodec(Schema.createArray(Schema.create(Schema.Type.DOUBLE)), writer, in -> {
            List<double[]> runs = new ArrayList<>();
            for (long left = in.readArrayStart(); left > 0; left = in.arrayNext()) {
                for (; left > 0; left -= RUN) {
                    runs.add(readDoubles(in, (int) Math.min(RUN, left)));
                }
            }
            return Doubles.concat(runs.toArray(double[][]::new));
        });
    }

    /** A decoder that resolves another schema has to see each value. */
    private static double[] readDoubles(Decoder in, int count) throws IOException {
        double[] run = new double[count];
        if (in instanceof BinaryDecoder) {
            byte[] bytes = new byte[count * Double.BYTES];
            in.readFixed(bytes);
            ByteBuffer.wrap(bytes)
                    .order(ByteOrder.LITTLE_ENDIAN)
                    .asDoubleBuffer()
                    .get(run);
            return run;
        }
        for (int i = 0; i < count; i++) {
            run[i] = in.readDouble();
        }
        return run;
    }

    private static AvroCodec list(AvroCodec element) {
        Writer writer = (value, out) -> {
            out.writeArrayStart();
            out.setItemCount(((Collection<?>) value).size());
            for (Object item : (Collection<?>) value) {
                out.startItem();
                element.writer.write(item, out);
            }
            out.writeArrayEnd();
        };
        return new AvroCodec(Schema.createArray(element.schema), writer, in -> {
            List<@Nullable Object> items = new ArrayList<>();
            for (long count = in.readArrayStart(); count > 0; count = in.arrayNext()) {
                for (long i = 0; i < count; i++) {
                    items.add(element.reader.read(in));
                }
            }
            return Collections.unmodifiableList(items);
        });
    }

    private static AvroCodec array(Class<?> component, String name) {
        return list(of(component, name))
                .convert(
                        array -> IntStream.range(0, Array.getLength(array))
                                .mapToObj(i -> Array.get(array, i))
                                .toList(),
                        list -> {
                            List<?> items = (List<?>) list;
                            Object array = Array.newInstance(component, items.size());
                            for (int i = 0; i < items.size(); i++) {
                                Array.set(array, i, items.get(i));
                            }
                            return array;
                        });
    }

    /** A list of entries, since Avro's own maps have only string keys. */
    private static AvroCodec map(AvroCodec key, AvroCodec value, String name) {
        return list(fields(name, List.of("key", "value"), List.of(key, value)))
                .convert(
                        map -> ((Map<?, ?>) map)
                                .entrySet().stream()
                                        .map(entry -> new Object[] {entry.getKey(), entry.getValue()})
                                        .toList(),
                        entries -> {
                            Map<Object, Object> map = new LinkedHashMap<>();
                            ((List<?>) entries).forEach(entry -> map.put(((Object[]) entry)[0], ((Object[]) entry)[1]));
                            return Collections.unmodifiableMap(map);
                        });
    }

    private static AvroCodec vector(String name) {
        return record(VectorData.class, name)
                .convert(
                        vector -> vector instanceof SparseVector sparse
                                ? new VectorData(sparse.n, sparse.indices, sparse.values)
                                : new VectorData(((Vector) vector).size(), null, ((Vector) vector).toArray()),
                        read -> {
                            VectorData data = (VectorData) read;
                            return data.indices() == null
                                    ? new DenseVector(data.values())
                                    : new SparseVector(data.size(), data.indices(), data.values());
                        });
    }

    private static AvroCodec record(Class<?> type, String name) {
        List<RecordComponent> parts = List.of(type.getRecordComponents());
        List<AvroCodec> codecs = new ArrayList<>();
        for (RecordComponent part : parts) {
            AvroCodec codec = of(part.getGenericType(), name + "_" + part.getName());
            codecs.add(part.getAnnotatedType().isAnnotationPresent(Nullable.class) ? codec.orNull() : codec);
        }
        Class<?>[] signature = parts.stream().map(RecordComponent::getType).toArray(Class<?>[]::new);
        return fields(name, parts.stream().map(RecordComponent::getName).toList(), codecs)
                .convert(
                        record -> parts.stream()
                                .map(part -> Reflection.call(part.getAccessor(), record))
                                .toArray(),
                        values -> Reflection.create(type, signature, (Object[]) values));
    }

    /** An Avro record, as an array of its values. A nullable field may be absent from an older file. */
    private static AvroCodec fields(String name, List<String> names, List<AvroCodec> codecs) {
        List<Field> fields = new ArrayList<>();
        for (int i = 0; i < names.size(); i++) {
            Schema schema = codecs.get(i).schema;
            fields.add(new Field(names.get(i), schema, null, schema.isNullable() ? Field.NULL_DEFAULT_VALUE : null));
        }
        Schema schema = Schema.createRecord(name, null, null, false, fields);
        Writer writer = (values, out) -> {
            for (Field field : fields) {
                Object value = ((Object[]) values)[field.pos()];
                if (value == null && !field.schema().isNullable()) {
                    throw new MillraceException(
                            "\"" + field.name() + "\" in the model's data is null, but not marked @Nullable");
                }
                codecs.get(field.pos()).writer.write(value, out);
            }
        };
        return new AvroCodec(schema, writer, in -> {
            @Nullable Object[] values = new Object[fields.size()];
            for (Field field :
                    in instanceof ResolvingDecoder resolving ? List.of(resolving.readFieldOrder()) : fields) {
                values[field.pos()] = codecs.get(field.pos()).reader.read(in);
            }
            return values;
        });
    }

    private AvroCodec orNull() {
        Writer nullable = (value, out) -> {
            out.writeIndex(value == null ? 0 : 1);
            if (value != null) {
                writer.write(value, out);
            }
        };
        return new AvroCodec(Schema.createUnion(Schema.create(Schema.Type.NULL), schema), nullable, in -> {
            if (in.readIndex() == 1) {
                return reader.read(in);
            }
            in.readNull();
            return null;
        });
    }

    private AvroCodec convert(UnaryOperator<Object> beforeWrite, UnaryOperator<Object> afterRead) {
        return new AvroCodec(
                schema,
                (value, out) -> writer.write(beforeWrite.apply(value), out),
                in -> afterRead.apply(requireNonNull(reader.read(in))));
    }
}
