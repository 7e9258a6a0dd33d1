package dev.millrace.sql;

import com.google.common.base.Splitter;
import com.google.common.base.Strings;
import dev.millrace.MillraceException;
import dev.millrace.data.DataType;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.engine.operators.Tables;
import dev.millrace.internal.serving.sql.PredictCall;
import dev.millrace.internal.serving.sql.SqlInputs;
import dev.millrace.internal.serving.sql.SqlOptions;
import dev.millrace.internal.serving.sql.SqlScoring;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.commons.lang3.StringUtils;
import org.apache.flink.table.api.DataTypes;
import org.apache.flink.table.api.ValidationException;
import org.apache.flink.table.catalog.DataTypeFactory;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.functions.FunctionContext;
import org.apache.flink.table.functions.FunctionDefinition;
import org.apache.flink.table.functions.SpecializedFunction;
import org.apache.flink.table.functions.TableFunction;
import org.apache.flink.table.functions.UserDefinedFunction;
import org.apache.flink.table.types.inference.ArgumentCount;
import org.apache.flink.table.types.inference.CallContext;
import org.apache.flink.table.types.inference.ConstantArgumentCount;
import org.apache.flink.table.types.inference.InputTypeStrategy;
import org.apache.flink.table.types.inference.Signature;
import org.apache.flink.table.types.inference.TypeInference;
import org.apache.flink.table.types.inference.TypeStrategies;
import org.apache.flink.table.types.logical.LogicalType;
import org.apache.flink.table.types.logical.LogicalTypeRoot;
import org.apache.flink.table.types.logical.RowType;
import org.apache.flink.table.types.utils.DataTypeUtils;

/**
 * A table function that scores a row, for batch mode and for updating input, where Flink cannot plan
 * {@code ML_PREDICT}.
 *
 * <pre>{@code
 * tables.executeSql("CREATE FUNCTION predict AS 'dev.millrace.sql.Predict'");
 * Table scored = tables.sqlQuery(
 *         "SELECT * FROM people, LATERAL TABLE(predict('models', 'age, city', age, city))");
 * }</pre>
 *
 * <p>The arguments are the store's path, the names of the inputs, a value for each name, and optionally the options, as
 * in {@code 'version=3; bad-rows=fail; output=label,probability'}. Arguments that do not fit the model fail the
 * planning of the query with Flink's {@code ValidationException}.
 *
 * <p>A query keeps the version that is live when the query is planned, so a row that is retracted gets the prediction
 * that it had.
 */
public final class Predict extends TableFunction<RowData> implements SpecializedFunction {
    /** The path and the names come before the values. */
    private static final int FIRST_VALUE = 2;

    /** What the literals of a call say. */
    private record Call(SqlOptions options, SqlInputs inputs, List<String> outputs) {
        static Call of(CallContext call) {
            List<String> names = namesIn(literal(call, 1, "the names of the inputs"));
            int end = FIRST_VALUE + names.size();
            int count = call.getArgumentDataTypes().size();
            if (count != end && count != end + 1) {
                throw new MillraceException("the names " + names + " need " + Text.count(names.size(), "value")
                        + ", but the call has " + (count - FIRST_VALUE));
            }
            Map<String, String> options =
                    new HashMap<>(Map.of("models", literal(call, 0, "the path of the model store")));
            for (String option : Splitter.on(';')
                    .trimResults()
                    .omitEmptyStrings()
                    .split(count > end ? literal(call, end, "the options") : "")) {
                options.put(StringUtils.substringBefore(option, "=").strip(), StringUtils.substringAfter(option, "="));
            }
            List<String> outputs = namesIn(Strings.nullToEmpty(options.remove("output")));
            LogicalType[] types = call.getArgumentDataTypes().subList(FIRST_VALUE, end).stream()
                    .map(type -> type.getLogicalType())
                    .toArray(LogicalType[]::new);
            return new Call(
                    SqlOptions.of(options).pinned(),
                    SqlInputs.of(RowType.of(types, names.toArray(String[]::new))),
                    outputs);
        }

        private static List<String> namesIn(String text) {
            return Splitter.on(',').trimResults().omitEmptyStrings().splitToList(text);
        }

        private static String literal(CallContext call, int position, String meaning) {
            return (call.isArgumentLiteral(position)
                                    && call.getArgumentDataTypes()
                                            .get(position)
                                            .getLogicalType()
                                            .is(org.apache.flink.table.types.logical.LogicalTypeFamily.CHARACTER_STRING)
                            ? call.getArgumentValue(position, String.class)
                            : Optional.<String>empty())
                    .orElseThrow(() -> new MillraceException(
                            "argument " + (position + 1) + ", " + meaning + ", must be a text in quotes"));
        }

        org.apache.flink.table.types.DataType resultType(DataTypeFactory types) {
            var row = Tables.typeInfo(DataType.recordOf(SqlScoring.outputsOf(options, inputs, outputs)));
            return DataTypeUtils.toInternalDataType(DataTypes.of(row).toDataType(types));
        }
    }

    /** Any arguments, in the planner's own forms. */
    private static final class AnyValues implements InputTypeStrategy {
        @Override
        public ArgumentCount getArgumentCount() {
            return ConstantArgumentCount.from(FIRST_VALUE + 1);
        }

        @Override
        public Optional<List<org.apache.flink.table.types.DataType>> inferInputTypes(
                CallContext call, boolean throwOnFailure) {
            return Optional.of(call.getArgumentDataTypes().stream()
                    // Flink declares a processing time NOT NULL, and then passes one that is not.
                    .map(type -> type.getLogicalType().is(LogicalTypeRoot.TIMESTAMP_WITH_LOCAL_TIME_ZONE)
                            ? type.nullable()
                            : type)
                    .map(DataTypeUtils::toInternalDataType)
                    .toList());
        }

        @Override
        public List<Signature> getExpectedSignatures(FunctionDefinition definition) {
            return List.of(Signature.of(
                    Signature.Argument.of("'STORE'"),
                    Signature.Argument.of("'NAME, ...'"),
                    Signature.Argument.of("VALUE, ..."),
                    Signature.Argument.of("['OPTIONS']")));
        }
    }

    /** The class has no fields, since a compiled plan can name only such a function. */
    public Predict() {}

    @Override
    public TypeInference getTypeInference(DataTypeFactory types) {
        return TypeInference.newBuilder()
                .inputTypeStrategy(new AnyValues())
                .outputTypeStrategy(
                        call -> Optional.of(explained(() -> Call.of(call).resultType(types))))
                .build();
    }

    @Override
    public UserDefinedFunction specialize(SpecializedContext context) {
        return explained(() -> {
            Call call = Call.of(context.getCallContext());
            var results = context.getCallContext().getOutputDataType().orElseThrow();
            TypeInference types = TypeInference.newBuilder()
                    .inputTypeStrategy(new AnyValues())
                    .outputTypeStrategy(TypeStrategies.explicit(DataTypeUtils.toInternalDataType(results)))
                    .build();
            return new PredictCall(
                    new SqlScoring(call.options, call.inputs, (RowType) results.getLogicalType()),
                    FIRST_VALUE,
                    FIRST_VALUE + call.inputs.given().size(),
                    types);
        });
    }

    /** Flink shows the message of only this kind of error. */
    private static <T> T explained(Supplier<T> planning) {
        try {
            return planning.get();
        } catch (MillraceException e) {
            throw new ValidationException(e.getMessage(), e);
        }
    }

    @Override
    public void open(FunctionContext context) {}

    /**
     * Exists only because Flink looks for a method of this name. Flink calls the function that {@link #specialize}
     * returns instead.
     *
     * @throws MillraceException always
     */
    @SuppressWarnings("DoNotCallSuggester") // It has been part of the API.
    public void eval(Object... arguments) {
        throw new MillraceException("the function has not been specialized for its call");
    }

    @Override
    public void close() {}
}
