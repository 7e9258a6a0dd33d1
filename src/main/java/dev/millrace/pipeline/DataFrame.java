package dev.millrace.pipeline;

import dev.millrace.EngineException;
import dev.millrace.MillraceException;
import dev.millrace.data.BadRow;
import dev.millrace.data.DataType;
import dev.millrace.data.FlinkTypes;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Origin;
import dev.millrace.internal.engine.operators.CollectJob;
import dev.millrace.internal.engine.operators.MemorySource;
import dev.millrace.internal.engine.operators.PlannedInput;
import dev.millrace.internal.engine.operators.RangeSource;
import dev.millrace.internal.engine.operators.ReadPolicy;
import dev.millrace.internal.engine.operators.StreamSource;
import dev.millrace.internal.engine.operators.Tables;
import dev.millrace.internal.engine.operators.WriteJob;
import dev.millrace.internal.engine.plan.FieldSelection;
import dev.millrace.internal.engine.plan.Step;
import dev.millrace.internal.engine.rounds.RoundsJob;
import dev.millrace.internal.io.FileRows;
import dev.millrace.internal.io.FolderFormat;
import dev.millrace.internal.io.libsvm.Libsvm;
import dev.millrace.internal.io.objects.ObjectReader;
import dev.millrace.internal.io.objects.ObjectSchemas;
import dev.millrace.internal.io.objects.ObjectSource;
import dev.millrace.internal.io.values.Dialect;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.table.api.Table;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.flink.util.function.SerializableFunction;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * A schema and a lazy stream of rows. A DataFrame is immutable: an operation such as {@link #select} checks the schema
 * at once, and returns a new DataFrame without reading a row.
 *
 * <pre>{@code
 * StreamExecutionEnvironment env = StreamExecutionEnvironment.getExecutionEnvironment();
 * DataFrame people = DataFrame.readCsv(env, Schema.parse("name string, age int not null"), "people.csv");
 * List<Row> adults = people.filter(row -> row.getInt("age") >= 18).select("name").collect();
 * }</pre>
 *
 * <p>An action, such as {@link #collect}, {@link #count} or {@link #show()}, runs a Flink job of its own, and leaves
 * the environment's other streams alone. All the operations and stages between a source and an action run as one
 * chained operator.
 */
public final class DataFrame {
    static {
        FlinkTypes.register();
    }

    private final PlannedInput feed;
    private final Schema schema;

    private DataFrame(PlannedInput feed) {
        this.feed = feed;
        this.schema = feed.plan().schema();
    }

    /**
     * Returns a DataFrame of rows in memory. The rows travel inside the job, so they suit small data.
     *
     * @throws MillraceException if a row does not fit the schema
     */
    public static DataFrame of(StreamExecutionEnvironment env, Schema schema, List<Row> rows) {
        return new DataFrame(PlannedInput.of(env, new MemorySource(schema, rows)));
    }

    /**
     * Returns a DataFrame of the given rows, which travel inside the job.
     *
     * @throws MillraceException if a row does not fit the schema
     */
    public static DataFrame of(StreamExecutionEnvironment env, Schema schema, Row... rows) {
        return of(env, schema, List.of(rows));
    }

    /** Returns a DataFrame with one long column, {@code id}, that counts from 0 up to but not including the end. */
    public static DataFrame range(StreamExecutionEnvironment env, long end) {
        return range(env, 0, end);
    }

    /**
     * Returns a DataFrame with one long column, {@code id}, that counts from the start up to but not including the end.
     * There are no rows unless the start is below the end.
     */
    public static DataFrame range(StreamExecutionEnvironment env, long start, long end) {
        return start < end
                ? new DataFrame(PlannedInput.of(env, new RangeSource(start, end)))
                : of(env, RangeSource.SCHEMA);
    }

    /**
     * Returns the rows of a table that only ever gains rows. A column of the type that {@link #toTable} gives a vector
     * becomes a vector again.
     *
     * @throws MillraceException if the table updates or deletes rows, or has a column of a type that a DataFrame cannot
     *     hold
     */
    public static DataFrame fromTable(StreamTableEnvironment tables, Table table) {
        return fromDataStream(Tables.toRows(tables, table));
    }

    /**
     * Returns the records of a stream as rows. The stream may hold POJOs, Java records, Avro records, tuples, Flink's
     * rows, or Millrace's rows with the type {@link FlinkTypes#row}. A field that no column can hold, such as a map, is
     * left out.
     *
     * @throws MillraceException if the stream's type does not tell which fields its records have
     */
    @SuppressWarnings("unchecked") // The class is compared first.
    public static DataFrame fromDataStream(DataStream<?> stream) {
        if (stream.getType().getTypeClass() == Row.class) {
            DataStream<Row> rows = (DataStream<Row>) stream;
            return new DataFrame(PlannedInput.of(
                    rows.getExecutionEnvironment(), new StreamSource(rows, FlinkTypes.schemaOf(rows.getType()))));
        }
        return fromDataStream(stream, requireFields(ObjectSchemas.of(stream.getType()), stream.getType()));
    }

    /**
     * Returns the records of a stream as rows of the given schema, for objects whose type does not tell their fields,
     * such as maps. Fields are found by name. An object that does not fit the schema is a bad row when the job runs.
     */
    public static DataFrame fromDataStream(DataStream<?> stream, Schema schema) {
        return new DataFrame(PlannedInput.of(stream.getExecutionEnvironment(), new ObjectSource<>(stream, schema)));
    }

    /**
     * Returns a DataFrame of POJOs, Java records or Avro records in memory.
     *
     * @throws MillraceException if the class does not tell which fields its objects have, or an object cannot be read
     */
    public static <T> DataFrame of(StreamExecutionEnvironment env, Class<T> type, List<? extends T> objects) {
        Schema schema =
                requireFields(ObjectSchemas.of(type, objects.isEmpty() ? null : objects.get(0)), type.getName());
        ObjectReader reader = new ObjectReader(schema, FieldSelection.all());
        return of(
                env,
                schema,
                IntStream.range(0, objects.size())
                        .mapToObj(i -> ((Origin) () -> "row " + (i + 1)).blame(() -> reader.read(objects.get(i))))
                        .toList());
    }

    private static Schema requireFields(@Nullable Schema found, Object type) {
        if (found == null) {
            throw new MillraceException(
                    type
                            + " does not tell which fields its objects have. Use a POJO, a record or an Avro record, or call fromDataStream with a schema");
        }
        return found;
    }

    /**
     * Returns the rows of a JSON Lines file, or of a folder of such files. A bad line fails the job that reads it, with
     * its file and line number.
     *
     * @throws MillraceException if the path holds no readable input
     */
    public static DataFrame readJson(StreamExecutionEnvironment env, Schema schema, String path) {
        return read(env, schema, path, Map.of(Dialect.FORMAT, "json"));
    }

    /**
     * Returns the rows of a CSV file with a header, or of a folder of such files. Columns are found by name. The header
     * shows the separator: comma, semicolon or tab.
     *
     * @throws MillraceException if the path holds no readable input
     */
    public static DataFrame readCsv(StreamExecutionEnvironment env, Schema schema, String path) {
        return read(env, schema, path, Map.of(Dialect.FORMAT, "csv"));
    }

    /**
     * Returns the rows of LIBSVM text, as the columns {@code label} and {@code features}. This call reads the whole
     * input once, in this process, to find the size of the vectors.
     *
     * @throws MillraceException if the path holds no readable input
     */
    public static DataFrame readLibsvm(StreamExecutionEnvironment env, String path) {
        return readLibsvm(env, path, Libsvm.widthOf(path, Dialect.UNKNOWN));
    }

    /**
     * Returns the rows of LIBSVM text, as the columns {@code label} and {@code features}, with vectors of the given
     * size. That saves a pass over the input.
     *
     * @throws MillraceException if the path holds no readable input, or the size is below 1
     */
    public static DataFrame readLibsvm(StreamExecutionEnvironment env, String path, int numFeatures) {
        return read(
                env,
                Libsvm.schema(numFeatures),
                path,
                Map.of(Dialect.FORMAT, "libsvm", Dialect.NUM_FEATURES, Integer.toString(numFeatures)));
    }

    /**
     * Returns the rows of a file, a folder or a glob, in any input format. The files are listed now, and their rows are
     * read when a job runs.
     *
     * @param options what the files do not show themselves, under the names that job files use, such as
     *     {@code encoding}
     * @throws MillraceException if the path holds no readable input, or an option's name or value is unknown
     */
    public static DataFrame read(
            StreamExecutionEnvironment env, Schema schema, String path, Map<String, String> options) {
        Dialect dialect = Dialect.UNKNOWN;
        for (Map.Entry<String, String> option : options.entrySet()) {
            dialect = dialect.with(option.getKey(), option.getValue());
        }
        FileRows files = new FileRows(path, schema, dialect, true);
        files.notes().forEach(LoggerFactory.getLogger(DataFrame.class)::warn);
        return new DataFrame(PlannedInput.of(env, files));
    }

    public Schema schema() {
        return schema;
    }

    /**
     * Returns a DataFrame with only the named columns, or paths such as {@code visits.url}, in the given order.
     *
     * @throws MillraceException if a column does not exist, or is named twice
     */
    public DataFrame select(String... columns) {
        return then(List.of(Step.select(List.of(columns))));
    }

    /** Returns a DataFrame without the named columns. As in Spark, an unknown name is ignored. */
    public DataFrame drop(String... columns) {
        return select(schema.names().stream()
                .filter(name -> !List.of(columns).contains(name))
                .toArray(String[]::new));
    }

    /**
     * Returns a DataFrame in which a column is added or replaced. The function computes the column from the whole row.
     *
     * @throws MillraceException if the name is empty
     */
    public <T> DataFrame withColumn(String name, DataType<T> type, SerializableFunction<Row, @Nullable T> function) {
        return then(List.of(FrameSteps.withColumn(name, type, function)));
    }

    /**
     * Returns a DataFrame in which a column is added or replaced. The function computes the column from one input
     * column, so that the other columns need not be read. A null input gives null, without a call of the function.
     *
     * @throws MillraceException if the name is empty, or the input column does not exist or has another type
     */
    public <I, T> DataFrame withColumn(
            String name,
            DataType<T> type,
            String input,
            DataType<I> inputType,
            SerializableFunction<I, @Nullable T> function) {
        return then(List.of(FrameSteps.withColumn(name, type, input, inputType, function)));
    }

    /**
     * Returns a DataFrame in which a column has a new name.
     *
     * @throws MillraceException if the column does not exist, or the new name is empty or taken
     */
    public DataFrame withColumnRenamed(String from, String to) {
        return then(List.of(FrameSteps.rename(from, to)));
    }

    /** Returns a DataFrame with only the rows for which the condition is true. */
    public DataFrame filter(SerializableFunction<Row, Boolean> condition) {
        return then(List.of(FrameSteps.filter(condition)));
    }

    /**
     * Returns one part for each weight. The parts share no row, and have about the proportions of the weights. A seed
     * picks the same rows at any parallelism. Rows from memory are drawn by position. Other rows are drawn by their
     * values, so equal rows stay together.
     *
     * @throws MillraceException if a weight is negative or not finite, or no weight is above 0
     */
    public DataFrame[] randomSplit(double[] weights, long seed) {
        return FrameSteps.randomSplit(weights, seed).stream()
                .map(step -> then(List.of(step)))
                .toArray(DataFrame[]::new);
    }

    /**
     * Returns a stratified sample. Each row is kept with the chance that the map gives for the row's value in the
     * column. A row whose value is not in the map is dropped.
     *
     * @throws MillraceException if the column does not exist, a key does not fit the column's type, or a chance is not
     *     from 0 to 1
     */
    public DataFrame sampleBy(String column, Map<?, Double> fractions, long seed) {
        return then(List.of(FrameSteps.sampleBy(column, fractions, seed)));
    }

    /**
     * Runs a Flink job, and returns the number of rows.
     *
     * @throws MillraceException if the input never ends, or a row cannot be read or is refused by a stage
     * @throws EngineException if the cluster cannot run the job, or the job fails for a reason other than its input
     */
    public long count() {
        return FrameSteps.countBy(select().feed).values().stream()
                .mapToLong(Long::longValue)
                .sum();
    }

    /**
     * Runs a Flink job, and returns the number of rows for each value of a column, most frequent first. Null is a value
     * too.
     *
     * @throws MillraceException if the column does not exist, the input never ends, or a row cannot be read or is
     *     refused by a stage
     * @throws EngineException if the cluster cannot run the job, or the job fails for a reason other than its input
     */
    public Map<@Nullable Object, Long> countBy(String column) {
        Map<@Nullable Object, Long> counts = new LinkedHashMap<>();
        FrameSteps.countBy(select(column).feed).entrySet().stream()
                .sorted(Map.Entry.<Row, Long>comparingByValue()
                        .reversed()
                        .thenComparing(entry -> entry.getKey().toString()))
                .forEachOrdered(entry -> counts.put(entry.getKey().get(0), entry.getValue()));
        return counts;
    }

    /**
     * Runs a Flink job, and returns all rows. Rows from memory or from files come in the order of the input.
     *
     * @throws MillraceException if the input never ends, or a row cannot be read or is refused by a stage
     * @throws EngineException if the cluster cannot run the job, or the job fails for a reason other than its input
     */
    public List<Row> collect() {
        return CollectJob.take(feed, CollectJob.ALL);
    }

    /**
     * Runs a Flink job, and returns at most this many of the first rows. On an endless stream, waits for that many rows
     * to arrive. A count of 0 or less gives no rows, and runs no job.
     *
     * @throws MillraceException if a row cannot be read, or is refused by a stage
     * @throws EngineException if the cluster cannot run the job, or the job fails for a reason other than its input
     */
    public List<Row> take(int count) {
        return count <= 0 ? List.of() : CollectJob.take(feed, count);
    }

    /**
     * Runs a Flink job that writes the rows into a new folder on any Flink file system. The folder appears whole or not
     * at all.
     *
     * @param format "json" for JSON Lines, "csv", "avro" or "parquet"
     * @throws MillraceException if the format is unknown, the folder is taken or cannot be written, the input never
     *     ends, or a row cannot be read or is refused by a stage
     * @throws EngineException if the cluster cannot run the job, or the job fails for a reason other than its input
     */
    public void write(String folder, String format) {
        write(FolderFormat.named(format).at(folder, false));
    }

    /**
     * Writes as {@link #write(String, String)} does, but in place of an earlier output, if there is one.
     *
     * @throws MillraceException if the folder holds anything but an earlier output, or for any other reason that
     *     {@code write} has
     * @throws EngineException if the cluster cannot run the job, or the job fails for a reason other than its input
     */
    public void overwrite(String folder, String format) {
        write(FolderFormat.named(format).at(folder, true));
    }

    private void write(WriteJob.Target target) {
        WriteJob.run(feed, "write", ReadPolicy.STRICT, target, RoundsJob.Observer.LOG, report -> {});
    }

    /**
     * Runs a Flink job, and prints the first 20 rows to standard output, with cells cut to 20 characters.
     *
     * @throws MillraceException if a row cannot be read, or is refused by a stage
     * @throws EngineException if the cluster cannot run the job, or the job fails for a reason other than its input
     */
    public void show() {
        show(20);
    }

    /**
     * Runs a Flink job, and prints this many rows to standard output, with cells cut to 20 characters.
     *
     * @throws MillraceException if a row cannot be read, or is refused by a stage
     * @throws EngineException if the cluster cannot run the job, or the job fails for a reason other than its input
     */
    public void show(int rows) {
        show(rows, true);
    }

    /**
     * Runs a Flink job, and prints this many rows to standard output, with cells either whole or cut to 20 characters.
     *
     * @throws MillraceException if a row cannot be read, or is refused by a stage
     * @throws EngineException if the cluster cannot run the job, or the job fails for a reason other than its input
     */
    public void show(int rows, boolean truncate) {
        show(rows, truncate ? 20 : 0, false);
    }

    /**
     * Runs a Flink job, and prints this many rows to standard output.
     *
     * @param truncate the most characters in a cell, or 0 for no limit
     * @param vertical whether each column gets a line of its own, rather than a place in a table
     * @throws MillraceException if a row cannot be read, or is refused by a stage
     * @throws EngineException if the cluster cannot run the job, or the job fails for a reason other than its input
     */
    public void show(int rows, int truncate, boolean vertical) {
        System.out.println(showString(rows, truncate, vertical));
    }

    /**
     * Runs a Flink job, and returns the text that {@link #show(int, int, boolean)} prints.
     *
     * @throws MillraceException if a row cannot be read, or is refused by a stage
     * @throws EngineException if the cluster cannot run the job, or the job fails for a reason other than its input
     */
    public String showString(int rows, int truncate, boolean vertical) {
        int shown = Math.max(0, Math.min(rows, CollectJob.ALL - 1));
        return Display.rows(schema, take(shown + 1), shown, truncate, vertical);
    }

    /** Prints the columns to standard output as a tree, in Spark's layout. Runs no job. */
    public void printSchema() {
        System.out.println(Display.tree(schema));
    }

    /**
     * Returns the rows as a table of Flink SQL. A vector becomes {@code ROW<size, indices, values>}, whose indices are
     * null if the vector is dense.
     */
    public Table toTable(StreamTableEnvironment tables) {
        return Tables.toTable(tables, toDataStream(), schema);
    }

    /**
     * Returns the rows as a stream, for a job that the caller runs. A row that cannot be read, or that a stage refuses,
     * fails that job.
     */
    public DataStream<Row> toDataStream() {
        return feed.toDataStream();
    }

    /**
     * The rows of a DataFrame, and beside them the bad rows: the records of its source that could not be read, or that
     * a stage has refused.
     */
    public record Streams(DataStream<Row> rows, DataStream<BadRow<Row>> badRows) {}

    /**
     * Returns the rows as a stream, and the bad rows as a second stream, so that a bad row does not fail the job. A row
     * that a stage drops on purpose is in neither stream.
     */
    public Streams toDataStreamWithBadRows() {
        var tag = new org.apache.flink.util.OutputTag<>(
                "bad rows", BadRow.type(FlinkTypes.row(feed.plan().input())));
        DataStream<Row> rows = feed.toDataStream(tag);
        return new Streams(
                rows,
                new DataStream<>(
                        feed.env(),
                        new org.apache.flink.streaming.api.transformations.SideOutputTransformation<>(
                                rows.getTransformation(), tag)));
    }

    @Override
    public String toString() {
        return "DataFrame[" + schema + "]";
    }

    PlannedInput planned() {
        return feed;
    }

    DataFrame then(List<Step> steps) {
        return new DataFrame(feed.with(feed.plan().then(steps)));
    }
}
