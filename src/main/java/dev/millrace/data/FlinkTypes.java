package dev.millrace.data;

import dev.millrace.MillraceException;
import java.lang.reflect.Type;
import java.util.List;
import java.util.Map;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.common.functions.InvalidTypesException;
import org.apache.flink.api.common.typeinfo.TypeInfoFactory;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.java.typeutils.TypeExtractor;
import org.apache.flink.ml.linalg.DenseVector;
import org.apache.flink.ml.linalg.SparseVector;
import org.apache.flink.ml.linalg.Vector;
import org.slf4j.LoggerFactory;

/** Flink type information for rows and vectors, so that neither ever falls back to Kryo. */
public final class FlinkTypes {
    static {
        for (Class<?> type : List.of(Vector.class, DenseVector.class, SparseVector.class)) {
            try {
                TypeExtractor.registerFactory(type, VectorFactory.class);
            } catch (InvalidTypesException e) {
                LoggerFactory.getLogger(FlinkTypes.class).debug("{} already has a type factory", type, e);
            }
        }
    }

    private FlinkTypes() {}

    /**
     * Makes streams of Flink ML's vectors work, whose own type information fails on Flink 2. Using any stage,
     * {@code DataFrame} or {@code Vectors} has the same effect, so call this method only if a stream of vectors is the
     * first thing that a program builds.
     */
    public static void register() {
        // The static initializer has done it.
    }

    /** Returns Flink's type information for a stream of rows with the given schema. */
    public static TypeInformation<Row> row(Schema schema) {
        return new ValueTypeInfo<>(Row.class, DataType.recordOf(schema));
    }

    /**
     * Returns the schema of a stream that was given its type by {@link #row}.
     *
     * @throws MillraceException if the type information does not come from {@link #row}
     */
    public static Schema schemaOf(TypeInformation<Row> type) {
        if (type instanceof ValueTypeInfo<Row> ours) {
            return ours.type().schema();
        }
        throw new MillraceException(
                "the stream's rows have no schema; give it one with .returns(FlinkTypes.row(schema))");
    }

    /** Not API: Flink instantiates it. */
    @Internal
    public static final class VectorFactory extends TypeInfoFactory<Vector> {
        public VectorFactory() {}

        @Override
        @SuppressWarnings("unchecked") // Only vector classes are registered.
        public TypeInformation<Vector> createTypeInfo(Type type, Map<String, TypeInformation<?>> parameters) {
            return new ValueTypeInfo<>((Class<Vector>) type, DataType.VECTOR);
        }
    }
}
