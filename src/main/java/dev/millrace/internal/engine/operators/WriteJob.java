package dev.millrace.internal.engine.operators;

import static java.util.Objects.requireNonNull;

import dev.millrace.MillraceException;
import dev.millrace.data.Row;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.OwnFiles;
import dev.millrace.internal.base.Storage;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.apache.flink.api.dag.Transformation;
import org.apache.flink.core.fs.FileStatus;
import org.apache.flink.core.fs.FileSystem;
import org.apache.flink.core.fs.Path;
import org.apache.flink.util.IOUtils;
import org.jspecify.annotations.Nullable;

/**
 * Has the tasks write an input's rows into a folder, which appears whole or not at all. They write into a hidden folder beside
 * it, and name their finished files to the client. The client deletes all others, which a failed attempt has left, and renames
 * the folder. The files' names sort in the order of the input.
 */
public final class WriteJob {
    private record Written(List<String> files, ReadReport report) implements Serializable {}

    /** Where and how to write. The ending is that of each file. */
    public record Target(String location, boolean overwrite, String ending, RowWriter.Factory format) {}

    private WriteJob() {}

    /** The check gets the account of the whole input, and throws to keep the folder from appearing. */
    public static void run(
            PlannedInput planned,
            String action,
            ReadPolicy policy,
            Target target,
            Rejects.Receiver rejects,
            Consumer<ReadReport> check) {
        Transformation<ParsedRecord> input = planned.open();
        Graphs.requireBounded(input, action);
        Path folder = Storage.behindLink(Storage.path(target.location));
        Path draft = Storage.scratchBeside(folder);
        List<Written> written = new ArrayList<>();
        try {
            new OutputFolder(target, planned.plan().schema()).requireReplaceable(folder);
            try {
                draft.getFileSystem().mkdirs(draft);
                ClientJob.run(
                        planned.env(),
                        "Millrace " + action,
                        Graphs.append(input, "Write", Graphs.BYTES, new Writing(planned, policy, draft, target)),
                        new ClientJob.Listener() {
                            @Override
                            public void started() {
                                written.clear();
                                rejects.reset();
                            }

                            @Override
                            public boolean received(Object message) {
                                if (message instanceof Rejects run) {
                                    rejects.rejected(run);
                                } else if (message instanceof ReadProgress sofar) {
                                    rejects.reading(sofar);
                                } else {
                                    written.add((Written) message);
                                }
                                return true;
                            }
                        });
                check.accept(written.stream().map(Written::report).reduce(new ReadReport(), ReadReport::merge));
                commit(
                        draft,
                        folder,
                        written.stream().flatMap(each -> each.files.stream()).collect(Collectors.toSet()),
                        planned.plan().schema(),
                        target);
            } finally {
                Storage.delete(draft);
            }
        } catch (IOException e) {
            throw new MillraceException(target.location + ": cannot be written: " + e.getMessage(), e);
        }
    }

    private static void commit(Path draft, Path folder, Set<String> files, Schema schema, Target target)
            throws IOException {
        FileSystem system = folder.getFileSystem();
        for (FileStatus file : Storage.list(draft)) {
            if (!files.contains(file.getPath().getName())) {
                Storage.delete(file.getPath());
            }
        }
        if (Storage.list(draft).size() < files.size()) {
            throw new IOException(
                    "the client does not see the files that the TaskManagers have written. Use a folder that they all share");
        } else if (files.isEmpty()) {
            Path only = new Path(draft, OutputFolder.partName(0, 0, target.ending));
            target.format
                    .open(schema, system.create(only, FileSystem.WriteMode.NO_OVERWRITE))
                    .close();
        }
        OwnFiles.replace(folder, draft, new OutputFolder(target, schema)::requireReplaceable);
        // Last, since an object store renames file by file.
        Storage.write(new Path(folder, OutputFolder.DONE), new byte[0]);
    }

    private static final class Writing extends ReadingOperator {
        private final Path folder;
        private final String ending;
        private final RowWriter.Factory format;
        private final List<String> files = new ArrayList<>();
        private final Set<Integer> splits = new HashSet<>();
        private Schema schema = Schema.of();
        private transient @Nullable RowWriter writer;
        private int split;
        /** Whether splits take turns, as a topic's partitions do. They then share a file. */
        private boolean interleaved;

        Writing(PlannedInput planned, ReadPolicy policy, Path folder, Target target) {
            super(planned.plan(), planned.source().locator(), policy);
            this.folder = folder;
            ending = target.ending;
            format = target.format;
        }

        @Override
        protected void prepare(Schema results) {
            schema = results;
        }

        @Override
        protected void accept(Row row, RecordPosition place) throws IOException {
            if (writer == null || (place.split() != split && !interleaved)) {
                split = place.split();
                interleaved = !splits.add(split);
                if (!interleaved) {
                    finishFile();
                    String name = OutputFolder.partName(split, index(), ending);
                    files.add(name);
                    writer = format.open(
                            schema,
                            new BufferedOutputStream(
                                    folder.getFileSystem()
                                            .create(new Path(folder, name), FileSystem.WriteMode.NO_OVERWRITE),
                                    1 << 16));
                }
            }
            requireNonNull(writer).write(row);
        }

        @Override
        protected void inputEnded(ReadReport report) throws IOException {
            finishFile();
            send(new Written(files, report));
        }

        private void finishFile() throws IOException {
            RowWriter open = writer;
            writer = null;
            if (open != null) {
                open.close();
            }
        }

        @Override
        public void close() throws Exception {
            IOUtils.closeQuietly(writer);
            super.close();
        }
    }
}
