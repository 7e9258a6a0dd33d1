package dev.millrace.internal.serving.sql;

import com.google.common.collect.Maps;
import dev.millrace.MillraceException;
import dev.millrace.internal.base.Faults;
import java.io.Serializable;
import java.time.ZoneId;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.ConfigOptions;
import org.apache.flink.table.api.ValidationException;
import org.apache.flink.table.api.config.TableConfigOptions;
import org.apache.flink.table.catalog.ResolvedCatalogModel;
import org.apache.flink.table.catalog.ResolvedSchema;
import org.apache.flink.table.data.GenericRowData;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.factories.ModelProviderFactory;
import org.apache.flink.table.functions.FunctionContext;
import org.apache.flink.table.functions.PredictFunction;
import org.apache.flink.table.functions.SpecializedFunction;
import org.apache.flink.table.functions.UserDefinedFunction;
import org.apache.flink.table.ml.ModelProvider;
import org.apache.flink.table.ml.PredictRuntimeProvider;
import org.apache.flink.table.types.DataType;
import org.apache.flink.table.types.logical.LogicalType;
import org.apache.flink.table.types.logical.RowType;

/** The provider 'millrace' of CREATE MODEL. Flink finds it as a service. */
public final class MillraceModels implements ModelProviderFactory {
    private record Provider(String name, SqlOptions options, RowType inputs, RowType outputs)
            implements PredictRuntimeProvider, Serializable {
        @Override
        public PredictFunction createPredictFunction(ModelProvider.Context context) {
            return new Untyped(this);
        }

        @Override
        public ModelProvider copy() {
            return this;
        }
    }

    /** Flink tells the types of a call's columns only to a function that asks to be specialized. This one cannot score without them. */
    public static final class Untyped extends PredictFunction implements SpecializedFunction {
        private final Provider model;

        private Untyped(Provider model) {
            this.model = model;
        }

        @Override
        public UserDefinedFunction specialize(SpecializedContext context) {
            List<LogicalType> columns = context.getCallContext().getArgumentDataTypes().stream()
                    .map(DataType::getLogicalType)
                    .toList();
            String zone = context.getConfiguration().get(TableConfigOptions.LOCAL_TIME_ZONE);
            ZoneId session = zone.equals(TableConfigOptions.LOCAL_TIME_ZONE.defaultValue())
                    ? ZoneId.systemDefault()
                    : ZoneId.of(zone);
            try {
                return new Predicting(
                        new SqlScoring(model.options, new SqlInputs(model.inputs, columns, session), model.outputs));
            } catch (MillraceException e) {
                throw refusal(model.name, e);
            }
        }

        @Override
        public Collection<RowData> predict(RowData input) {
            throw new MillraceException(
                    "this Flink does not tell ML_PREDICT the types of its columns; use the table function dev.millrace.sql.Predict");
        }
    }

    /** Public, since generated code calls it. */
    public static final class Predicting extends PredictFunction {
        private final SqlScoring scoring;

        Predicting(SqlScoring scoring) {
            this.scoring = scoring;
        }

        @Override
        public void open(FunctionContext context) {
            scoring.open(context);
        }

        @Override
        public Collection<RowData> predict(RowData input) {
            GenericRowData row = (GenericRowData) input;
            return List.of(scoring.score(
                    IntStream.range(0, row.getArity()).mapToObj(row::getField).toArray()));
        }

        @Override
        public void close() {
            Faults.closeAndLog(scoring::close);
        }
    }

    public MillraceModels() {}

    @Override
    public ModelProvider createModelProvider(ModelProviderFactory.Context context) {
        ResolvedCatalogModel model = context.getCatalogModel();
        String name = context.getObjectIdentifier().getObjectName();
        try {
            // The task is Flink's own note about a model.
            Provider provider = new Provider(
                    name,
                    SqlOptions.of(
                            Maps.filterKeys(model.getOptions(), key -> !key.equals("provider") && !key.equals("task"))),
                    rowOf(model.getResolvedInputSchema()),
                    rowOf(model.getResolvedOutputSchema()));
            var unused = new SqlScoring(provider.options, SqlInputs.of(provider.inputs), provider.outputs);
            return provider;
        } catch (MillraceException e) {
            throw refusal(name, e);
        }
    }

    private static ValidationException refusal(String model, MillraceException cause) {
        return new ValidationException("model " + model + ": " + cause.getMessage(), cause);
    }

    private static RowType rowOf(ResolvedSchema schema) {
        return (RowType) schema.toPhysicalRowDataType().getLogicalType();
    }

    @Override
    public String factoryIdentifier() {
        return "millrace";
    }

    @Override
    public Set<ConfigOption<?>> requiredOptions() {
        return Set.of(text(SqlOptions.MODELS));
    }

    @Override
    public Set<ConfigOption<?>> optionalOptions() {
        return SqlOptions.OPTIONAL.stream().map(MillraceModels::text).collect(Collectors.toSet());
    }

    private static ConfigOption<String> text(String name) {
        return ConfigOptions.key(name).stringType().noDefaultValue();
    }
}
