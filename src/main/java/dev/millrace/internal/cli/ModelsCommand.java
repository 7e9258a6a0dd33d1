package dev.millrace.internal.cli;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Sets;
import com.google.common.collect.Streams;
import com.google.common.primitives.Ints;
import dev.millrace.MillraceException;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.commands.Evaluation;
import dev.millrace.internal.commands.ReportWriting;
import dev.millrace.internal.commands.input.RejectsFile;
import dev.millrace.internal.commands.jobfile.FileJobSettings;
import dev.millrace.internal.commands.jobfile.ImportSettings;
import dev.millrace.internal.commands.jobfile.JobFile;
import dev.millrace.internal.commands.jobfile.Key;
import dev.millrace.internal.commands.jobfile.OutputCheck;
import dev.millrace.internal.engine.plan.VectorSlots;
import dev.millrace.internal.insight.PredictionColumns;
import dev.millrace.internal.storage.store.HistoryEntry;
import dev.millrace.internal.storage.store.LoadedVersion;
import dev.millrace.internal.storage.store.Pruner;
import dev.millrace.internal.storage.store.Store;
import dev.millrace.pipeline.Explainable;
import dev.millrace.pipeline.RunsPython;
import dev.millrace.store.ModelStore;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "models",
        description = "Adds, lists, shows, promotes, rolls back and prunes the versions of a model store.",
        footer = {
            "  millrace models list --models models",
            "  millrace models canary 4 --share 0.05 --models models",
            "  millrace models report --models models --input held-out.jsonl --output report.html"
        })
final class ModelsCommand extends Subcommand {
    private static final Set<Flag> FOR_ADD = EnumSet.of(
            Flag.SCHEMA,
            Flag.KEY,
            Flag.LABEL,
            Flag.NO_PROMOTE,
            Flag.POSITIVE_CLASS,
            Flag.DECIMAL,
            Flag.DATE_ORDER,
            Flag.UNITS,
            Flag.EPOCH,
            Flag.NULL_VALUES);
    private static final List<String> ACTIONS =
            List.of("list", "inspect", "report", "promote", "rollback", "resume", "canary", "shadow", "add", "prune");

    @Parameters(
            index = "0",
            paramLabel = "list|inspect|report|promote|rollback|resume|canary|shadow|add|prune",
            description = "What to do. After a rollback, resume lets a learner go on from the live version.")
    private String action = "";

    @Parameters(
            index = "1",
            arity = "0..1",
            paramLabel = "VERSION",
            description =
                    "Default: for inspect and report the live one, for rollback the one that was live before, and else the newest. For add, the folder of a pipeline that a Java program has saved, or of a version of a store.")
    private @Nullable String subject;

    private @Nullable Integer version;

    @Option(
            names = "--keep",
            paramLabel = "N",
            description =
                    "For prune: how many of the newest versions stay, besides those in service and their trained bases.")
    private @Nullable Integer keep;

    @Option(names = "--models", paramLabel = "DIR", required = true, description = "The model store.")
    private String models = "";

    @Option(
            names = "--share",
            paramLabel = "SHARE",
            description = "For canary: the share of the keys that it serves, such as 0.05.")
    private double share = Double.NaN;

    @Option(names = "--off", description = "For canary and shadow: end the trial.")
    private boolean off;

    @Option(names = "--trees", description = "For inspect: print the trees of a tree model instead.")
    private boolean trees;

    @Option(names = "--json", description = "Print the result as JSON.")
    private boolean json;

    @Option(
            names = "--input",
            paramLabel = "PATH",
            description =
                    "For report: labelled rows; by default those that it was trained on. For add: rows for a drift profile.")
    private @Nullable String input;

    @Option(
            names = "--job",
            paramLabel = "JOB",
            description =
                    "For report: how to read them; by default the job that it was trained with. For add: as for import-spark.")
    private @Nullable String file;

    @Option(names = "--output", paramLabel = "PATH", description = "For report. Default: report-VERSION.html.")
    private @Nullable String output;

    @Option(names = "-D", paramLabel = "KEY=VALUE", description = "A Flink setting.")
    private Map<String, String> settings = new LinkedHashMap<>();

    ModelsCommand() {
        super(Sets.union(EnumSet.of(Flag.PARALLELISM), FOR_ADD));
    }

    @Override
    void run(Console console) {
        if (!ACTIONS.contains(action)) {
            throw new MillraceException("unknown action \"" + action + "\". " + Text.suggest(action, ACTIONS));
        }
        if ((off && !action.equals("canary") && !action.equals("shadow"))
                || (!Double.isNaN(share) && !action.equals("canary"))) {
            throw new MillraceException("--share goes with canary, and --off with canary or shadow");
        }
        boolean adds = action.equals("add");
        if (!action.equals("report") && (output != null || (!adds && (input != null || file != null)))) {
            throw new MillraceException("--input, --job and --output go with report, and the first two also with add");
        }
        for (Flag flag : FOR_ADD) {
            boolean allowed = adds || (flag == Flag.POSITIVE_CLASS && action.equals("report"));
            if (!allowed && commandLine().getParseResult().hasMatchedOption("--" + Text.word(flag))) {
                throw new MillraceException("--" + Text.word(flag) + " goes with add");
            }
        }
        if ((keep != null) != action.equals("prune") || (keep != null && subject != null)) {
            throw new MillraceException("prune needs --keep N and takes no version, and no other action takes --keep");
        }
        if (trees && (json || !action.equals("inspect"))) {
            throw new MillraceException("--trees goes with inspect, and not with --json");
        }
        if (adds) {
            add(console);
            return;
        }
        version = subject == null ? null : Ints.tryParse(subject);
        if (subject != null && version == null) {
            throw new MillraceException("a version is a number, but got " + Text.show(subject));
        }
        act(console);
    }

    private void add(Console console) {
        if (subject == null) {
            throw new MillraceException("add needs the folder of a saved pipeline");
        }
        JobFile job = withFlags(file == null ? JobFile.empty() : JobFile.read(file));
        if (input != null) {
            new OutputCheck(job).readingModel(subject).writingRejects();
        }
        console.print(
                new ImportSettings(job)
                        .importing(input != null)
                        .fromSaved(subject, () -> FlinkSetup.environment(job, settings), console),
                json);
    }

    private void act(Console console) {
        ModelStore versions = ModelStore.open(models);
        Store store = Store.at(models);
        store.requireExists();
        StoreReport report = new StoreReport(store, console, json);
        switch (action) {
            case "list" -> report.list();
            case "inspect" -> {
                if (trees) {
                    console.print(treesOf(shown(store)));
                } else {
                    report.inspect(shown(store));
                }
            }
            case "report" -> writeReport(shown(store), console);
            case "resume" -> {
                if (version != null) {
                    throw new MillraceException(
                            "resume takes no version: a learner goes on from the live one. Choose that with rollback");
                }
                report.changed(store.history().resume());
                console.note(
                        "A learner goes on from that version, without what it has learned since, and may make new versions live.");
            }
            case "prune" -> {
                List<Integer> removed = new Pruner(store, console::warn).prune(requireNonNull(keep));
                console.print(Map.of("removed", removed.isEmpty() && !json ? "none" : removed), json);
            }
            default -> {
                if (action.equals("promote") && version == null) {
                    warnOfLearnedAfterRollback(store, console);
                }
                change(
                        versions,
                        version != null || off || action.equals("rollback") ? version : Integer.valueOf(newest(store)));
                report.changed(store.requireLive());
            }
        }
    }

    /** The newest version may be the very one that was rolled back. */
    private static void warnOfLearnedAfterRollback(Store store, Console console) {
        boolean rolledBack = Streams.findLast(
                        store.history().entries().stream().filter(HistoryEntry::setsTheLiveVersion))
                .filter(entry -> entry.action() == HistoryEntry.Action.ROLLBACK)
                .isPresent();
        int newest = newest(store);
        if (rolledBack && store.lineage(newest) != null) {
            console.warn(
                    "version " + newest
                            + " is the learner's newest, and may have learned what the rollback was to undo."
                            + " To let the learner go on from a version, roll back to that one, and run `millrace models resume`");
        }
    }

    /** The version is null for the end of a trial, and for a rollback by one step. */
    private void change(ModelStore versions, @Nullable Integer chosen) {
        switch (action + (off || chosen == null ? " without" : "")) {
            case "promote" -> versions.promote(requireNonNull(chosen));
            case "rollback" -> versions.rollBackTo(requireNonNull(chosen));
            case "canary" -> {
                if (!(share > 0 && share <= 1)) {
                    throw new MillraceException("a canary needs a --share above 0 and at most 1");
                }
                versions.startCanary(requireNonNull(chosen), share);
            }
            case "shadow" -> versions.startShadow(requireNonNull(chosen));
            case "canary without" -> versions.endCanary();
            case "shadow without" -> versions.endShadow();
            default -> versions.rollBack();
        }
    }

    private static String treesOf(LoadedVersion release) {
        if (PredictionColumns.stageOf(release.model()) instanceof Explainable.Trees model) {
            String features =
                    String.valueOf(PredictionColumns.of(release.model()).features());
            VectorSlots slots = VectorSlots.of(release.model()
                    .transformSchema(release.provenance().schema())
                    .field(features)
                    .metadata());
            return Pattern.compile("feature (\\d+)")
                    .matcher(model.toDebugString().stripTrailing())
                    .replaceAll(found -> Matcher.quoteReplacement(found.group()
                            + slots.nameAt(Integer.parseInt(found.group(1)))
                                    .map(name -> " " + Text.show(name))
                                    .orElse("")));
        }
        throw new MillraceException("version " + release.version() + " is no model of trees");
    }

    private LoadedVersion shown(Store store) {
        if (version != null) {
            return store.verify(version);
        }
        return store.live().isEmpty()
                ? store.verify(newest(store))
                : store.withLive(live -> store.verify(live.version()));
    }

    private void writeReport(LoadedVersion release, Console console) {
        JobFile job = withFlags(file != null ? JobFile.read(file) : JobFile.ofTraining(release.provenance()));
        String path = output != null ? output : "report-" + release.version() + ".html";
        if (output == null) {
            ReportWriting.requireAbsentOrOwn(path);
        }
        job.override(
                Key.INPUT,
                input != null ? input : release.provenance().training().get("inputPath"));
        new OutputCheck(job)
                .writingRejects()
                .writingRejects(RejectsFile.OF_HOLDOUT)
                .writing(path);
        Function<String, Evaluation> settingsFor = rows -> {
            RunsPython.admit(release.model(), job.isOn(Key.ALLOW_PYTHON));
            return new FileJobSettings(job.override(Key.INPUT, rows)).evaluation();
        };
        new ReportWriting(Store.at(models), settingsFor, FlinkSetup.environment(job, settings), console)
                .run(release, input, path);
        console.print(Map.of("report", path), json);
    }

    private static int newest(Store store) {
        return store.versions().stream()
                .max(Integer::compare)
                .orElseThrow(() -> new MillraceException(store + ": the store has no versions"));
    }
}
