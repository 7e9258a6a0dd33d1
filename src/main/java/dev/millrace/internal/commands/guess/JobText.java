package dev.millrace.internal.commands.guess;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Lists;
import com.google.common.collect.Multimaps;
import com.google.common.collect.Multiset;
import com.google.common.collect.Multisets;
import com.google.common.collect.Sets;
import com.google.common.collect.TreeMultiset;
import dev.millrace.MillraceException;
import dev.millrace.data.DataType;
import dev.millrace.data.Field;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.commands.input.InputSettings;
import dev.millrace.internal.io.UntypedSample;
import dev.millrace.internal.io.values.Dialect;
import dev.millrace.internal.io.values.Numbers;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** A guessed job, as the text of its file and as sentences on what was guessed. */
public final class JobText {

    private static final String KEEP_ADVICE = "If a field is no id or copy after all, give --keep FIELD.";
    private static final int MOST_NAMED = 8;
    private static final int FEW_OF_A_CLASS = 20;

    private final UntypedSample sample;
    private final SchemaGuess guess;
    private final FieldRoles roles;
    private final Schema schema;
    private final StageGuess stages;

    /** The task and the key are guessed unless they are given. */
    public JobText(
            UntypedSample sample,
            Dialect dialect,
            String label,
            @Nullable Boolean classification,
            @Nullable String key,
            List<String> kept) {
        this.sample = sample;
        guess = new SchemaGuess(sample, dialect);
        List<String> paths = Lists.transform(guess.leaves, Leaf::path);
        for (String path : kept) {
            if (!paths.contains(path)) {
                throw new MillraceException(
                        "there is no field " + Text.show(path) + " to keep. " + Text.suggest(path, paths));
            }
        }
        roles = new FieldRoles(
                guess, field(label, "label"), classification, key == null ? null : field(key, "key"), kept);
        check();
        Map<String, Leaf> byPath =
                guess.leaves.stream().collect(Collectors.toMap(Leaf::path, leaf -> leaf, (first, second) -> first));
        schema = used(guess.schema(), "", byPath);
        stages = new StageGuess(roles, schema, sample.estimate());
    }

    /** What was guessed, a sentence on each line. */
    public List<String> guesses() {
        Leaf label = roles.label;
        List<String> lines = new ArrayList<>(List.of("Predicts " + Text.show(label.path()) + ", "
                + (roles.classifies ? "one of " + label.distinct() + " classes" : "a number") + ", with "
                + stages.model() + ". Guessed from "
                + Text.count(sample.records().size(), "row") + "."));
        lines.addAll(roles.classifies ? classes() : List.of());
        lines.add(
                roles.key == null
                        ? "No field identifies a row, so there is no key."
                        : "The key is " + Text.show(roles.key.path()) + ".");
        roles.features.forEach((role, leaves) ->
                lines.add(StringUtils.capitalize(role.plural) + ": " + listed(Lists.transform(leaves, Leaf::path))));
        roles.leftOut.entrySet().stream()
                .collect(Collectors.groupingBy(
                        Map.Entry::getValue,
                        LinkedHashMap::new,
                        Collectors.mapping(Map.Entry::getKey, Collectors.toList())))
                .forEach((why, paths) -> lines.add("Left out, since " + why + ": " + listed(paths)));
        lines.addAll(roles.leavesOutOnAGuess() ? List.of(KEEP_ADVICE) : List.of());
        List<String> gaps = roles.features.values().stream()
                .flatMap(List::stream)
                .filter(leaf -> leaf.depth() == 0 && leaf.values().stream().anyMatch(Objects::isNull))
                .map(Leaf::path)
                .toList();
        lines.addAll(gaps.isEmpty() ? List.of() : List.of("Some values are missing in: " + listed(gaps)));
        UntypedSample.Unreadable unreadable = sample.unreadable();
        if (unreadable != null) {
            boolean tooMany = unreadable.count() > InputSettings.USUAL_MAX_REJECTED * unreadable.of();
            lines.add(String.format(Locale.ROOT, "%,d", unreadable.count()) + " of the "
                    + Text.count(unreadable.of(), "record") + " looked at cannot be read, and train will reject them"
                    + (tooMany ? ". For so many it needs --max-rejected" : "")
                    + ". The first: " + unreadable.why());
        }
        lines.addAll(guess.scalars.notes);
        lines.addAll(roles.notes);
        return lines;
    }

    /** With further keys, such as the input's path. */
    public String text(Map<String, Object> keys) {
        List<String> lines = new ArrayList<>(Lists.transform(guesses(), YamlText::comment));
        lines.add("schema: >-");
        lines.addAll(YamlText.wrapped(
                "  ",
                "  ",
                Lists.transform(
                        schema.fields(), field -> field.toString().replaceFirst("^(`(?:[^`]|``)*`|[^:]*):", "$1")),
                ""));
        Map<String, Object> all = new LinkedHashMap<>();
        if (roles.key != null) {
            all.put("key", roles.key.path());
        }
        all.put("label", roles.label.path());
        if (roles.classifies && roles.label.distinct() == 2) {
            all.put("positive-class", positiveClass());
        }
        all.putAll(keys);
        if (sample.messageFormat() != null) {
            all.putIfAbsent("in-format", sample.messageFormat());
        }
        all.putAll(new TreeMap<>(guess.dialect().options()));
        all.remove(Dialect.EPOCH, "millis");
        all.replace(Dialect.HEADER, "false", sample.columns());
        // A word for no value is one in every field, so it must not be a class.
        Set<String> nulls = Sets.difference(guess.dialect().nullValues(), Set.copyOf(roles.label.present()));
        all.putAll(nulls.isEmpty() ? Map.of() : Map.of("null-values", List.copyOf(new TreeSet<>(nulls))));
        all.forEach((key, value) -> lines.addAll(YamlText.entry(key, value)));
        lines.addAll(List.of("", "stages:"));
        lines.addAll(stages.lines());
        return String.join("\n", lines) + "\n";
    }

    private List<String> classes() {
        Multiset<String> classes = Multisets.copyHighestCountFirst(TreeMultiset.create(roles.label.present()));
        String counts = "Rows by class: "
                + listed(classes.elementSet().stream()
                        .map(name -> asWritten(name) + " (" + classes.count(name) + ")")
                        .toList());
        long rare = classes.entrySet().stream()
                .filter(each -> (long) each.getCount() * sample.estimate()
                        < (long) FEW_OF_A_CLASS * sample.records().size())
                .count();
        List<String> lines = new ArrayList<>(List.of(counts));
        if (rare > 0) {
            lines.add("With under " + FEW_OF_A_CLASS + " rows, " + (rare == 1 ? "one class is" : rare + " classes are")
                    + " hard to learn and to measure.");
        }
        List<String> alike =
                Multimaps.index(classes.elementSet(), name -> name.toLowerCase(Locale.ROOT)).asMap().values().stream()
                        .filter(spellings -> spellings.size() > 1)
                        .map(spellings -> String.join("/", spellings))
                        .toList();
        if (!alike.isEmpty()) {
            lines.add("Some classes differ only by case: " + listed(alike)
                    + " If they mean the same, spell them alike in the input.");
        }
        List<String> gaps =
                classes.elementSet().stream().filter(guess.scalars::isNoValue).toList();
        if (!gaps.isEmpty()) {
            lines.add("Some classes may mean that the label is missing: " + listed(gaps)
                    + " If so, add them to null-values in the job.");
        }
        return lines;
    }

    private String asWritten(String name) {
        return roles.label.type().isNumeric() ? name.replaceFirst("\\.0$", "") : name;
    }

    /** The one that says yes, or else the rarer one. */
    private String positiveClass() {
        Multiset<String> classes = TreeMultiset.create(roles.label.present());
        String name = classes.elementSet().stream()
                .filter(each -> each.matches("(?i)true|yes|y|1\\.0"))
                .findFirst()
                .orElse(Collections.min(classes.elementSet(), Comparator.comparingInt(classes::count)));
        return asWritten(name);
    }

    private Leaf field(String path, String what) {
        List<Leaf> single = guess.leaves.stream()
                .filter(leaf -> leaf.depth() == 0
                        && !leaf.type().equals(DataType.VECTOR)
                        && (what.equals("label") || guess.schema().has(leaf.path())))
                .toList();
        boolean headerless = !sample.columns().isEmpty()
                && sample.columns().stream().anyMatch(name -> Numbers.plain(name.strip()) != null);
        return single.stream()
                .filter(leaf -> leaf.path().equals(path))
                .findFirst()
                .orElseThrow(() -> new MillraceException("there is no field " + Text.show(path)
                        + " of single values to be the " + what + ". "
                        + Text.suggest(
                                path, single.stream().map(Leaf::path).limit(100).toList())
                        + (headerless
                                ? " If the table has no header, give --no-header; its columns are then c1, c2 and so on."
                                : "")));
    }

    private void check() {
        Leaf label = roles.label;
        String problem = problemOf(label);
        if (problem != null) {
            throw new MillraceException("the label " + Text.show(label.path()) + " " + problem);
        } else if (roles.features.isEmpty()) {
            throw new MillraceException("no field is left to predict from"
                    + roles.leftOut.entrySet().stream()
                            .limit(MOST_NAMED)
                            .map(each -> "; " + Text.show(each.getKey()) + ": " + each.getValue())
                            .collect(Collectors.joining())
                    + (roles.leavesOutOnAGuess() ? ". " + KEEP_ADVICE : ""));
        }
    }

    /** Returns why the field cannot be the label, or null if it can. */
    private @Nullable String problemOf(Leaf label) {
        int present = label.present().size();
        if (label.distinct() < 2) {
            return "has " + (present == 0 ? "no value" : "only one value") + " in "
                    + Text.count(label.values().size(), "row");
        } else if (label.type().equals(DataType.TIMESTAMP)) {
            return "is a time, which cannot be predicted";
        } else if (!roles.classifies && !label.type().isNumeric()) {
            return "is not a number, so it cannot be that of a regression";
        } else if (roles.classifies && present >= 20 && label.distinct() > 0.9 * present) {
            return "has " + Text.count(label.distinct(), "distinct value") + " in " + Text.count(present, "row")
                    + ". Is it an id rather than a class?";
        } else if (roles.key != null && roles.key.path().equals(label.path())) {
            return "cannot also be the key";
        }
        return null;
    }

    private Schema used(Schema fields, String prefix, Map<String, Leaf> byPath) {
        return Schema.of(fields.fields().stream()
                .flatMap(field -> Stream.ofNullable(used(field.type(), prefix + field.name(), byPath))
                        .map(type -> Field.of(field.name(), type)))
                .toList());
    }

    private @Nullable DataType<?> used(DataType<?> type, String path, Map<String, Leaf> byPath) {
        if (type.kind() == DataType.Kind.ARRAY) {
            DataType<?> element = used(type.elementType(), path, byPath);
            return element == null ? null : DataType.arrayOf(element);
        } else if (type.kind() == DataType.Kind.RECORD) {
            Schema fields = used(type.schema(), path + ".", byPath);
            return fields.size() == 0 ? null : DataType.recordOf(fields);
        }
        return roles.typeOf(requireNonNull(byPath.get(path)));
    }

    private static String listed(List<String> names) {
        return names.stream()
                        .limit(MOST_NAMED)
                        .map(name -> name.contains(", ") ? Text.show(name) : Text.brief(name))
                        .collect(Collectors.joining(", "))
                + (names.size() > MOST_NAMED ? " and " + (names.size() - MOST_NAMED) + " more." : ".");
    }
}
