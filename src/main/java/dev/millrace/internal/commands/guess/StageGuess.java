package dev.millrace.internal.commands.guess;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Iterables;
import com.google.common.collect.Multiset;
import com.google.common.math.StatsAccumulator;
import dev.millrace.data.Schema;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.commands.guess.FieldRoles.Role;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The stages for some fields, as the lines of a job file. Words and visited sites are many and sparse, and suit a linear
 * model. A table suits boosted trees, which also take missing values and categories as they are.
 */
final class StageGuess {
    /** Beside more single values than this, a text is a part of a table. */
    private static final int MOST_BESIDE_TEXT = 4;

    private static final int WORDS_IN_PROSE = 8;
    private static final int SMALL_TABLE = 2000;
    private static final int FEW_OUTSIDE_LARGEST_CLASS = 100;
    private static final int LARGE_TABLE = 100_000;

    private final List<String> lines = new ArrayList<>();
    private final List<String> parts = new ArrayList<>();
    private final Set<String> taken;
    private final FieldRoles roles;
    private final boolean linear;
    private final String model;

    StageGuess(FieldRoles roles, Schema schema, long rows) {
        this.roles = roles;
        taken = new HashSet<>(schema.names());
        boolean sparse = !roles.of(Role.URLS).isEmpty()
                || !roles.of(Role.TERMS).isEmpty()
                || roles.of(Role.TEXT).stream().anyMatch(leaf -> FieldRoles.meanWords(leaf) >= WORDS_IN_PROSE);
        int single = Stream.of(Role.NUMBER, Role.CATEGORY, Role.URL, Role.TIME)
                .mapToInt(role -> roles.of(role).size())
                .sum();
        linear = single + roles.of(Role.VECTOR).size() == 0
                || (sparse
                        && single <= MOST_BESIDE_TEXT
                        && roles.of(Role.VECTOR).isEmpty());
        if (linear) {
            model = roles.classifies ? "LogisticRegression" : "LinearRegression";
        } else {
            model = roles.classifies ? "BoostedTreesClassifier" : "BoostedTreesRegressor";
        }
        addTerms();
        addTimes();
        addCategories();
        addNumbers();
        roles.of(Role.VECTOR).forEach(leaf -> parts.add(leaf.path()));
        addModel(rows);
    }

    List<String> lines() {
        return lines;
    }

    String model() {
        return model;
    }

    private void addTerms() {
        for (Leaf leaf : roles.of(Role.TEXT)) {
            comment("The words of " + Text.brief(leaf.path()) + (linear ? ", weighted by how rare they are." : "."));
            String words = step(
                    "RegexTokenizer",
                    leaf.path(),
                    leaf,
                    "words",
                    "pattern",
                    "\\p{IsHan}|[\\p{L}\\p{M}\\p{N}&&[^\\p{IsHan}]]+",
                    "gaps",
                    false,
                    "nullAsEmpty",
                    true);
            String hashed = step("HashingTF", words, leaf, "hashed", "binary", true);
            parts.add(linear ? unit(step("IDF", hashed, leaf, "weighted", "minDocFreq", 2), leaf) : hashed);
        }
        for (Leaf leaf : Iterables.concat(roles.of(Role.URLS), roles.of(Role.TERMS))) {
            boolean urls = roles.of(Role.URLS).contains(leaf);
            comment("Which " + (urls ? "sites" : "values") + " occur in " + Text.brief(leaf.path()) + ".");
            String terms = urls ? step("Url2DomainTransformer", leaf.path(), leaf, "domains") : leaf.path();
            parts.add(unit(step("HashingTF", terms, leaf, "hashed", "binary", true, "nullAsEmpty", true), leaf));
        }
    }

    private void addTimes() {
        for (Leaf leaf : Iterables.concat(roles.of(Role.TIMES), roles.of(Role.TIME))) {
            boolean counted = linear || leaf.depth() > 0;
            comment((counted ? "The hour and weekday of " : "The hour, weekday, day, month and date of ")
                    + Text.brief(leaf.path()) + ", in UTC unless timeZone is set.");
            parts.add(
                    counted
                            ? unit(step("VisitTimeFeatures", leaf.path(), leaf, "times"), leaf)
                            : step("DateFeatures", leaf.path(), leaf, "parts"));
        }
    }

    private void addCategories() {
        List<String> columns = new ArrayList<>(roles.of(Role.CATEGORY).isEmpty() ? List.of() : List.of("$categories"));
        roles.of(Role.URL).forEach(leaf -> columns.add(step("Url2DomainTransformer", leaf.path(), leaf, "domain")));
        if (columns.isEmpty()) {
            return;
        }
        comment("$categories are the schema's other strings. A value that is new or missing is no error.");
        if (linear) {
            parts.add(joined("FeatureHasher", columns, "categories"));
            return;
        }
        String ending = ending("_index");
        List<String> indices = columns.stream().map(name -> name + ending).toList();
        stage("categories", "StringIndexer", "inputCols", columns, "outputCols", indices, "handleInvalid", "keep");
        parts.addAll(indices);
    }

    private void addNumbers() {
        if (roles.of(Role.NUMBER).isEmpty()) {
            return;
        } else if (!linear) {
            parts.add(0, "$numbers");
            return;
        }
        Map<Boolean, List<String>> byType = roles.of(Role.NUMBER).stream()
                .collect(Collectors.partitioningBy(
                        leaf -> leaf.type().isNumeric(), Collectors.mapping(Leaf::path, Collectors.toList())));
        List<String> numbers = requireNonNull(byType.get(true));
        List<String> flags = requireNonNull(byType.get(false));
        if (!numbers.isEmpty()) {
            comment("The numbers, on one scale, with the median for one that is missing.");
            List<String> filled =
                    numbers.stream().map(name -> unused(name + "_filled")).toList();
            stage("gaps", "Imputer", "inputCols", numbers, "outputCols", filled, "strategy", "median");
            String together = joined("VectorAssembler", filled, "numbers");
            String scaled = unused("scaled");
            stage("scale", "StandardScaler", "inputCol", together, "outputCol", scaled, "withMean", true);
            parts.add(scaled);
        }
        if (!flags.isEmpty()) {
            parts.add(joined("FeatureHasher", flags, "flags"));
        }
    }

    private void addModel(long rows) {
        List<Object> params = new ArrayList<>();
        String features = parts.get(0);
        if (parts.size() > 1 || features.startsWith("$") || !linear) {
            comment(
                    parts.contains("$numbers")
                            ? "$numbers are the schema's numbers and booleans. The trees take a blank one as missing."
                            : "All features in one vector.");
            features = unused("features");
            stage("assemble", "VectorAssembler", "inputCols", parts, "outputCol", features, "handleInvalid", "keep");
        }
        params.addAll(features.equals("features") ? List.of() : List.of("featuresCol", features));
        String label = roles.classifies ? unused("labelIndex") : "$label";
        if (roles.classifies) {
            lines.add("");
            stage("labels", "StringIndexer", "inputCol", "$label", "outputCol", label);
        }
        params.addAll(List.of("labelCol", label));
        for (String output :
                roles.classifies ? List.of("prediction", "probability", "rawPrediction") : List.of("prediction")) {
            params.addAll(taken.contains(output) ? List.of(output + "Col", unused(output)) : List.of());
        }
        if (linear) {
            comment("The penalty suits about " + Text.count(rows, "row") + ". Ten times as many need a tenth of it.");
            double penalty = (roles.classifies
                            ? 0.1
                            : roles.label.present().stream()
                                    .mapToDouble(Double::parseDouble)
                                    .collect(StatsAccumulator::new, StatsAccumulator::add, StatsAccumulator::addAll)
                                    .populationStandardDeviation())
                    / rows;
            params.addAll(List.of(
                    "regParam",
                    BigDecimal.valueOf(penalty).round(new MathContext(1)),
                    "standardization",
                    false,
                    "maxIter",
                    500));
        } else if (rows < SMALL_TABLE || hasRareClasses(rows)) {
            comment((rows < SMALL_TABLE ? "Few rows" : "Rare classes") + " call for few and small trees.");
            params.addAll(List.of(
                    "maxIter",
                    150,
                    "maxDepth",
                    4,
                    "stepSize",
                    0.05,
                    "subsamplingRate",
                    0.8,
                    "minChildWeight",
                    rows < SMALL_TABLE / 10 || hasRareClasses(rows) ? 0.1 : 1));
        } else {
            comment("A tenth of the rows tells when to stop adding trees.");
            params.addAll(List.of(
                    "maxIter",
                    500,
                    "stepSize",
                    rows < LARGE_TABLE && (!roles.classifies || roles.label.distinct() <= 2) ? 0.05 : 0.15,
                    "subsamplingRate",
                    0.8,
                    "featureSamplingRate",
                    0.8,
                    "validationFraction",
                    0.1,
                    "earlyStoppingRounds",
                    30));
        }
        stage("model", model, params.toArray());
    }

    /** So few rows lie outside the largest class that a tenth of them cannot tell when to stop. */
    private boolean hasRareClasses(long rows) {
        Multiset<String> labels = HashMultiset.create(roles.label.present());
        int largest = labels.entrySet().stream()
                .mapToInt(Multiset.Entry::getCount)
                .max()
                .orElse(0);
        return roles.classifies && rows * (1 - (double) largest / labels.size()) < FEW_OUTSIDE_LARGEST_CLASS;
    }

    /** A linear model gets each part at length 1, so that one penalty suits all. */
    private String unit(String column, Leaf of) {
        return linear ? step("Normalizer", column, of, "scaled") : column;
    }

    private String joined(String type, List<String> columns, String name) {
        String output = unused(name);
        stage(name, type, "inputCols", columns, "outputCol", output);
        return output;
    }

    /** A stage from one column to a new one, whose name it returns. */
    private String step(String type, String input, Leaf of, String what, Object... params) {
        String output = unused(of.path().replaceAll("[^\\p{L}\\p{N}]+", "_") + "_" + what);
        stage(
                output,
                type,
                Stream.concat(Stream.of("inputCol", input, "outputCol", output), Arrays.stream(params))
                        .toArray());
        return output;
    }

    private void stage(String id, String type, Object... params) {
        lines.add("  - id: " + id);
        lines.add("    type: " + type);
        List<String> pairs = IntStream.range(0, params.length / 2)
                .mapToObj(i -> params[2 * i] + ": " + YamlText.value(params[2 * i + 1]))
                .toList();
        lines.addAll(YamlText.wrapped("    params: {", "      ", pairs, "}"));
    }

    private void comment(String text) {
        lines.addAll(lines.isEmpty() ? List.of() : List.of(""));
        lines.add("  " + YamlText.comment(text));
    }

    private String unused(String wanted) {
        String name = wanted;
        while (!taken.add(name)) {
            name += "_";
        }
        return name;
    }

    /** One that no column ends in. */
    private String ending(String wanted) {
        return taken.stream().anyMatch(name -> name.endsWith(wanted)) ? ending(wanted + "_") : wanted;
    }
}
