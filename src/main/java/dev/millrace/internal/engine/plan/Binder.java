package dev.millrace.internal.engine.plan;

import static java.util.Objects.requireNonNull;

import dev.millrace.MillraceException;
import dev.millrace.data.Columns;
import dev.millrace.data.DataType;
import dev.millrace.data.Field;
import dev.millrace.data.Input;
import dev.millrace.data.Metadata;
import dev.millrace.data.Output;
import dev.millrace.data.Row;
import dev.millrace.data.RowBuffer;
import dev.millrace.data.RowFunction;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Draws;
import dev.millrace.internal.base.Fault;
import dev.millrace.internal.base.Text;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** Binds steps one after another, giving each output a slot, and noting what each step reads and writes. */
public final class Binder implements Columns {
    /** What one step turned out to do. */
    static final class Bound {
        final String name;
        final List<Column> reads = new ArrayList<>();
        /** Read only to tell rows apart, so it is no fault if they are empty. */
        final List<Column> incidental = new ArrayList<>();

        final List<Slot<?>> writes = new ArrayList<>();
        RowFunction function = row -> {};
        boolean alwaysRuns;

        Bound(String name) {
            this.name = name;
        }
    }

    /** An output's place in the frame. */
    static final class Slot<T> implements Output<T> {
        final int index;
        boolean read = true;

        Slot(int index) {
            this.index = index;
        }

        @Override
        public void set(RowBuffer row, @Nullable T value) {
            ((RowFrame) row).set(index, value);
        }

        @Override
        public boolean isRead() {
            return read;
        }
    }

    /** A step has asked for a column that is not there. */
    private static final class NoColumn extends MillraceException {
        final String column;

        NoColumn(String column, String message) {
            super(message);
            this.column = column;
        }
    }

    private final AbsentLabel absent;
    private @Nullable Step binding;
    private Map<String, Column> visible = new LinkedHashMap<>();
    private Bound current = new Bound("input");
    private final SuspectValues suspects = new SuspectValues();
    private final RowHashes rowHashes = new RowHashes();
    private @Nullable String heldOut;
    private int width;
    private boolean draft;
    private int draws;
    /** The columns that identify a row. */
    private final List<Column> identity;

    private final @Nullable Column id;
    private final @Nullable Column place;

    /** The steps are those that are going to be bound. */
    Binder(Schema input, List<Step> steps) {
        absent = new AbsentLabel(steps);
        input.fields().forEach(this::addSlot);
        Column key = visible.remove(RowKeys.FIELD.name());
        id = visible.remove(RowIds.FIELD.name());
        place = visible.remove(RowPlaces.FIELD.name());
        identity = key != null ? List.of(key) : columns();
    }

    Bound bind(Step step) {
        current = new Bound(step.name());
        binding = step;
        int firstSlot = width;
        try {
            current.function = step.bind(this);
        } catch (NoColumn e) {
            MillraceException error = errorFor(e);
            if (!absent.excuses(step, e.column)) {
                throw error;
            }
            visible.values().removeIf(column -> column.path()[0] >= firstSlot);
            step.fittedColumns().orElseThrow().outputs().forEach(output -> absent.markUnwritten(output, error));
            current = new Bound(step.name());
        } catch (MillraceException e) {
            throw Fault.inStep(step.name(), e);
        }
        return current;
    }

    /**
     * For a stage that makes each output from one input: whether it is to leave an output out, since the input is
     * {@link AbsentLabel absent with the label}. An optional input may be absent for any reason.
     */
    public boolean leavesOut(String input, String output, boolean optional) {
        if (has(input) || !(optional || absent.excuses(requireNonNull(binding), input))) {
            return false;
        }
        absent.markUnwritten(output, errorFor(noColumn(input)));
        return true;
    }

    private MillraceException errorFor(NoColumn lack) {
        return absent.errorFor(lack.column, Fault.inStep(current.name, lack));
    }

    int width() {
        return width;
    }

    List<Column> columns() {
        return List.copyOf(visible.values());
    }

    /** Marks the current step as an unfitted estimator: its inputs are needed, and its outputs lack metadata. */
    public void markUnfitted() {
        current.alwaysRuns = true;
        draft = true;
    }

    void markAlwaysRunning() {
        current.alwaysRuns = true;
    }

    public void select(List<String> names) {
        Map<String, Column> kept = new LinkedHashMap<>();
        for (String name : names) {
            if (kept.put(name, resolve(name)) != null) {
                throw new MillraceException("column \"" + name + "\" is named twice");
            }
        }
        visible = kept;
    }

    /** A number that identifies a row whatever the parallelism: its key if the input has one, else a hash of its values. */
    public ToLongFunction<RowBuffer> rowKey(long seed) {
        current.incidental.addAll(identity);
        // Without the count, a second split with the same seed would see only the numbers that the first let through.
        long salt = ++draws;
        RowKeys.Hasher hasher = new RowKeys.Hasher();
        return row -> {
            List<@Nullable Object> values = new ArrayList<>(identity.size());
            identity.forEach(column -> values.add(column.get(row)));
            return hasher.hash(seed, salt, values);
        };
    }

    /** A seeded random number in [0, 1) for each row. */
    public ToDoubleFunction<RowBuffer> random(long seed) {
        ToLongFunction<RowBuffer> key = rowKey(seed);
        return row -> (key.applyAsLong(row) >>> 11) * 0x1p-53;
    }

    /** The same by the row's {@link RowIds id}, if the input has those. */
    public ToDoubleFunction<RowBuffer> randomById(long seed) {
        Column column = id;
        if (column == null) {
            return random(seed);
        }
        current.incidental.add(column);
        long salt = Draws.mix(seed, 0);
        return row -> Draws.uniform(Draws.bitsOf(column.getOrNan(row)), salt);
    }

    /** The row's {@link RowPlaces place} in the input. */
    Input<Object> place() {
        if (place == null) {
            throw new MillraceException("only an estimator that implements LearnsInOrder can read its rows in order");
        }
        current.incidental.add(place);
        return place;
    }

    /** All visible columns, as one row. */
    public Function<RowBuffer, Row> wholeRow() {
        Schema schema = schema();
        List<Column> columns = columns();
        current.reads.addAll(columns);
        return row ->
                Row.wrap(schema, columns.stream().map(column -> column.get(row)).toArray());
    }

    public void rename(String from, String to) {
        Column column = resolve(from);
        if (!from.equals(to) && visible.containsKey(to)) {
            throw new MillraceException("column \"" + to + "\" already exists");
        }
        Map<String, Column> renamed = new LinkedHashMap<>();
        Column moved =
                new Column(new Field(to, column.type(), column.field().nullable(), column.metadata()), column.path());
        visible.forEach((name, each) -> renamed.put(name.equals(from) ? to : name, name.equals(from) ? moved : each));
        renamed.putIfAbsent(to, moved);
        visible = renamed;
    }

    /** An output that takes the place of any column of that name. */
    public <T> Output<T> overwrite(Field field) {
        Slot<T> slot = new Slot<>(addSlot(field));
        current.writes.add(slot);
        return slot;
    }

    @Override
    public Schema schema() {
        return Schema.of(visible.values().stream().map(Column::field).toList());
    }

    @Override
    public boolean has(String name) {
        return find(name) != null;
    }

    @Override
    public Input<Object> input(String name) {
        Column column = resolve(name);
        current.reads.add(column);
        return column;
    }

    /** A column that is read only to tell rows apart, so that it is no fault if it is empty. */
    Input<Object> incidentalInput(String name) {
        Column column = resolve(name);
        current.incidental.add(column);
        return column;
    }

    @Override
    public <T> Input<T> input(String name, DataType<T> type) {
        Input<Object> input = input(name);
        return narrow(input, input.type().equals(type), type.toString());
    }

    @Override
    public Input<Number> numericInput(String name) {
        Input<Object> input = input(name);
        return narrow(input, input.type().isNumeric(), "numeric");
    }

    @Override
    public <T> Output<T> output(String name, DataType<T> type, Metadata metadata) {
        Column taken = visible.get(name);
        if (taken != null) {
            throw new MillraceException(
                    "output column \"" + name + "\" (" + type + ") already exists, as " + taken.type());
        }
        return overwrite(Field.of(name, type).withMetadata(metadata));
    }

    @Override
    public Consumer<RowBuffer> dropper() {
        current.alwaysRuns = true;
        Drop drop = new Drop(current.name, "");
        return row -> ((RowFrame) row).droppedBy = drop;
    }

    /** The means to drop a row for the value of a column, with a reason. */
    public BiConsumer<RowBuffer, String> dropperFor(String column) {
        current.alwaysRuns = true;
        Drop drop = new Drop(current.name, column);
        return (row, reason) -> {
            ((RowFrame) row).droppedBy = drop;
            ((RowFrame) row).dropReason = reason;
        };
    }

    /** Where steps count the doubtful values that they let through. */
    public SuspectValues suspects() {
        return suspects;
    }

    RowHashes rowHashes() {
        return rowHashes;
    }

    /** Says that the rows from here on are those that a search has kept from the fit, in words that follow "the". */
    public void markHeldOut(String rows) {
        heldOut = rows;
    }

    /** Null outside a search's held-out rows. */
    public @Nullable String heldOut() {
        return heldOut;
    }

    @Override
    public boolean isDraft() {
        return draft;
    }

    @SuppressWarnings("unchecked") // The caller has compared the types.
    private static <T> Input<T> narrow(Input<?> input, boolean fits, String expected) {
        if (!fits) {
            throw input.wrongType(expected);
        }
        return (Input<T>) input;
    }

    private int addSlot(Field field) {
        visible.put(field.name(), new Column(field, new int[] {width}));
        return width++;
    }

    private Column resolve(String name) {
        Column column = find(name);
        if (column == null) {
            throw noColumn(name);
        }
        return column;
    }

    private NoColumn noColumn(String name) {
        List<String> known = new ArrayList<>();
        visible.values().forEach(each -> listPaths(each, known));
        return new NoColumn(name, "there is no column \"" + name + "\". " + Text.suggest(name, known));
    }

    private static void listPaths(Column column, List<String> paths) {
        paths.add(column.name());
        Schema nested = column.nested();
        for (int i = 0; nested != null && i < nested.size(); i++) {
            listPaths(column.child(i), paths);
        }
    }

    /** A column whose own name has a dot wins over a path of the same spelling. */
    private @Nullable Column find(String name) {
        Column column = visible.get(name);
        for (int dot = name.lastIndexOf('.'); column == null && dot > 0; dot = name.lastIndexOf('.', dot - 1)) {
            Column parent = find(name.substring(0, dot));
            Schema nested = parent == null ? null : parent.nested();
            if (parent != null && nested != null && nested.has(name.substring(dot + 1))) {
                column = parent.child(nested.indexOf(name.substring(dot + 1)));
            }
        }
        return column;
    }
}
