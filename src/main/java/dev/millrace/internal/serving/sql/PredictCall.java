package dev.millrace.internal.serving.sql;

import dev.millrace.internal.base.Faults;
import java.util.Arrays;
import org.apache.flink.table.catalog.DataTypeFactory;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.functions.FunctionContext;
import org.apache.flink.table.functions.TableFunction;
import org.apache.flink.table.types.inference.TypeInference;

/** One call of the table function, as it has been planned. Public, since generated code calls it. */
public final class PredictCall extends TableFunction<RowData> {
    private final SqlScoring scoring;
    private final int from;
    private final int to;

    /** Needed only as the call is planned. */
    private final transient TypeInference types;

    /** The model's inputs are the arguments within these bounds. */
    public PredictCall(SqlScoring scoring, int from, int to, TypeInference types) {
        this.types = types;
        this.scoring = scoring;
        this.from = from;
        this.to = to;
    }

    @Override
    public TypeInference getTypeInference(DataTypeFactory factory) {
        return types;
    }

    @Override
    public void open(FunctionContext context) {
        scoring.open(context);
    }

    /** Flink calls this for each row. */
    public void eval(Object... arguments) {
        collect(scoring.score(Arrays.copyOfRange(arguments, from, to)));
    }

    @Override
    public void close() {
        Faults.closeAndLog(scoring::close);
    }
}
