package dev.millrace.internal.commands.guess;

import static java.util.Objects.requireNonNull;

import com.google.common.base.CharMatcher;
import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import dev.millrace.data.DataType;
import dev.millrace.internal.base.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.correlation.SpearmansCorrelation;
import org.jspecify.annotations.Nullable;

/** What each field of a sample is good for, given the label. */
final class FieldRoles {
    enum Role {
        NUMBER("numbers"),
        CATEGORY("categories"),
        TEXT("text"),
        URL("URLs"),
        TIME("times"),
        VECTOR("vectors"),
        TERMS("lists of terms"),
        URLS("lists of URLs"),
        TIMES("lists of times");

        final String plural;

        Role(String plural) {
            this.plural = plural;
        }
    }

    private static final String AN_ID = "it is an id";
    private static final String A_COPY = "it is a copy of the label";
    private static final String ID_WORDS = "id|uid|uuid|guid|key|customerid|userid|sessionid|rownumber|index|unnamed";
    private static final String CODE_WORDS = "id|zip|zipcode|postcode|postal|plz|code|class|category|type|label";
    private static final Pattern URL = Pattern.compile("(?i)(https?://|www\\.)\\S+");
    private static final Pattern HOST = Pattern.compile("(?U)[\\w-]+(\\.[\\w-]+)*\\.\\p{L}{2,}(:\\d+)?(/\\S*)?");
    private static final int MOST_NUMERIC_CLASSES = 20;

    /** Below this many rows, that all values differ or follow the label may be chance. */
    private static final int FEW_ROWS = 20;

    final Leaf label;
    final boolean classifies;
    final @Nullable Leaf key;
    final Map<Role, List<Leaf>> features = new EnumMap<>(Role.class);

    /** By path, why a field is not used. */
    final Map<String, String> leftOut;

    final List<String> notes = new ArrayList<>();
    private final double sampledShare;
    private final List<String> kept;

    /** Without a task or a key, those are guessed too. A field that is to be kept is never an id or a copy of the label. */
    FieldRoles(
            SchemaGuess guess,
            Leaf label,
            @Nullable Boolean classification,
            @Nullable Leaf givenKey,
            List<String> kept) {
        this.kept = kept;
        this.label = label;
        sampledShare = guess.sampledShare;
        classifies = classification != null ? classification : looksLikeClasses(label);
        if (classification == null
                && label.distinct() > 2
                && isWhole(label)
                && (classifies || 10 * label.distinct() <= label.present().size())) {
            notes.add(
                    classifies
                            ? "If the label is an amount rather than a class, give --task regression."
                            : "If the label's numbers only name classes, give --task classification.");
        }
        leftOut = new LinkedHashMap<>(guess.unusable);
        List<Leaf> others = guess.leaves.stream()
                .filter(leaf -> !leaf.path().equals(label.path()))
                .toList();
        key = givenKey != null
                ? givenKey
                : others.stream()
                        .filter(leaf -> guess.schema().has(leaf.path())
                                && isId(leaf)
                                && leaf.present().size() == leaf.values().size())
                        .max(Comparator.comparing((Leaf leaf) -> leaf.isNamed(ID_WORDS))
                                .thenComparing(Leaf::distinct))
                        .orElse(null);
        for (Leaf leaf : others) {
            if (key == null || !key.path().equals(leaf.path())) {
                String objection = objection(leaf);
                if (objection == null) {
                    features.computeIfAbsent(roleOf(leaf), unused -> new ArrayList<>())
                            .add(leaf);
                } else {
                    leftOut.put(leaf.path(), objection);
                }
            }
        }
    }

    /** Whether a field is left out on a guess that the user can overrule. */
    boolean leavesOutOnAGuess() {
        return leftOut.containsValue(AN_ID) || leftOut.containsValue(A_COPY);
    }

    List<Leaf> of(Role role) {
        return features.getOrDefault(role, List.of());
    }

    /** The type that the schema gives a field; null if it is left out. Numbers that only name things become text. */
    @Nullable
    DataType<?> typeOf(Leaf leaf) {
        if (leaf.path().equals(label.path())) {
            return classifies
                            && isWhole(label)
                            && numbers(label).allMatch(number -> number == (int) number)
                            && of(Role.VECTOR).isEmpty()
                    ? DataType.INT
                    : label.type();
        }
        boolean names = (key != null && key.path().equals(leaf.path()))
                || (!leftOut.containsKey(leaf.path())
                        && Set.of(Role.CATEGORY, Role.TERMS).contains(roleOf(leaf)));
        if (leftOut.containsKey(leaf.path())) {
            return null;
        }
        return names ? DataType.STRING : leaf.type();
    }

    static double meanWords(Leaf leaf) {
        return leaf.present().stream()
                .mapToInt(text -> 1 + CharMatcher.whitespace().countIn(text))
                .average()
                .orElse(0);
    }

    private static boolean looksLikeClasses(Leaf label) {
        long distinct = label.distinct();
        return !label.type().isNumeric()
                || distinct <= 2
                || isCode(label)
                || (isWhole(label)
                        && distinct <= MOST_NUMERIC_CLASSES
                        && 3 * distinct <= label.present().size());
    }

    private @Nullable String objection(Leaf leaf) {
        int present = leaf.present().size();
        if (present == 0 || (present < 3 && leaf.values().size() >= FEW_ROWS)) {
            return present == 0 ? "it is empty" : "it is nearly always empty";
        } else if (leaf.depth() == 0
                && leaf.distinct() == 1
                && present == leaf.values().size()) {
            return "it is constant";
        } else if (leaf.depth() > 1
                || (leaf.depth() == 1
                        && (leaf.type().equals(DataType.VECTOR)
                                || (leaf.type().isNumeric() && !(isWhole(leaf) && leaf.isNamed(ID_WORDS)))))) {
            return "no stage takes such a list";
        } else if (isId(leaf)) {
            return AN_ID;
        }
        return leaf.depth() == 0 && copiesTheLabel(leaf) ? A_COPY : null;
    }

    private static Role roleOf(Leaf leaf) {
        boolean listed = leaf.depth() > 0;
        if (leaf.type().equals(DataType.VECTOR)) {
            return Role.VECTOR;
        } else if (leaf.type().equals(DataType.TIMESTAMP)) {
            return listed ? Role.TIMES : Role.TIME;
        } else if (isUrl(leaf)) {
            return listed ? Role.URLS : Role.URL;
        } else if (listed) {
            return Role.TERMS;
        } else if (!leaf.type().equals(DataType.STRING)) {
            return (isWhole(leaf) && leaf.isNamed("id")) || isCode(leaf) ? Role.CATEGORY : Role.NUMBER;
        }
        return isText(leaf) ? Role.TEXT : Role.CATEGORY;
    }

    /** Whole numbers that repeat, under a name that says that they stand for things. */
    private static boolean isCode(Leaf leaf) {
        return leaf.isNamed(CODE_WORDS)
                && !leaf.isNamed("count|num|number|total|size|line|rate|score")
                && isWhole(leaf)
                && 5 * leaf.distinct() <= leaf.present().size();
    }

    private static boolean isText(Leaf leaf) {
        double variety = (double) leaf.distinct() / Math.max(1, leaf.present().size());
        // A script without spaces shows only in the length.
        boolean unspaced = leaf.present().stream()
                                .filter(text ->
                                        text.codePoints().anyMatch(Character::isIdeographic) && text.length() > 10)
                                .count()
                        * 2
                > leaf.present().size();
        return (variety > 0.5 && (meanWords(leaf) >= 2 || unspaced)) || (leaf.distinct() > 100 && meanWords(leaf) >= 5);
    }

    private static boolean isUrl(Leaf leaf) {
        Pattern form = leaf.isNamed("url|uri|host|hostname|domain|site|website|referr?er|link")
                ? Pattern.compile(URL + "|" + HOST)
                : URL;
        return leaf.type().equals(DataType.STRING)
                && leaf.present().stream()
                                .filter(text -> text.length() < 4000
                                        && form.matcher(text).matches())
                                .count()
                        > 0.7 * leaf.present().size();
    }

    /** Nearly all its values differ, and it is a name rather than an amount. */
    private boolean isId(Leaf leaf) {
        int present = leaf.present().size();
        boolean named = leaf.isNamed(ID_WORDS);
        if (kept.contains(leaf.path())
                || leaf.distinct() < (named ? 0.5 : 0.9) * present
                || present < (named ? 2 : FEW_ROWS)) {
            return false;
        } else if (leaf.type().equals(DataType.STRING)) {
            return named || (!isText(leaf) && !isUrl(leaf));
        }
        return leaf.depth() == 0 && isWhole(leaf) && (named || numbersTheRows(leaf));
    }

    /** A table may just be sorted by an amount. Numbers of rows also rise, but often by one, as far as the sample has both rows. */
    private boolean numbersTheRows(Leaf leaf) {
        double[] numbers = numbers(leaf).toArray();
        double[] steps = IntStream.range(1, numbers.length)
                .mapToDouble(i -> numbers[i] - numbers[i - 1])
                .toArray();
        boolean byOne = Arrays.stream(steps).filter(step -> step == 1).count() >= 0.2 * sampledShare * steps.length;
        return numbers.length == leaf.values().size()
                && Arrays.stream(steps).allMatch(step -> step > 0)
                && (leaf.isNamed("no|nr|number|serial") || (byOne && !leaf.isNamed("year|age")));
    }

    /** It is the label under other names, or in another unit. One that has more values and gives the label away gets a note. */
    private boolean copiesTheLabel(Leaf leaf) {
        int[] rows = IntStream.range(0, leaf.values().size())
                .filter(i -> label.values().get(i) != null)
                .toArray();
        if (rows.length < FEW_ROWS || kept.contains(leaf.path()) || leaf.type().equals(DataType.VECTOR)) {
            return false;
        } else if (!classifies) {
            int[] both = Arrays.stream(rows)
                    .filter(i -> label.type().isNumeric()
                            && leaf.type().isNumeric()
                            && leaf.values().get(i) != null)
                    .toArray();
            Function<Leaf, double[]> column = each -> Arrays.stream(both)
                    .mapToDouble(
                            i -> Double.parseDouble(requireNonNull(each.values().get(i))))
                    .toArray();
            return both.length >= FEW_ROWS
                    && Math.abs(new SpearmansCorrelation().correlation(column.apply(leaf), column.apply(label)))
                            > 0.99999;
        }
        Map<String, Multiset<String>> byValue = new HashMap<>();
        Multiset<String> all = HashMultiset.create();
        for (int i : rows) {
            byValue.computeIfAbsent(String.valueOf(leaf.values().get(i)), unused -> HashMultiset.create())
                    .add(String.valueOf(label.values().get(i)));
            all.add(String.valueOf(label.values().get(i)));
        }
        ToIntFunction<Multiset<String>> wrong = labels -> labels.size()
                - labels.entrySet().stream()
                        .mapToInt(Multiset.Entry::getCount)
                        .max()
                        .orElse(0);
        boolean determines = byValue.values().stream().mapToInt(wrong).sum() <= 0.01 * wrong.applyAsInt(all)
                && 10 * byValue.size() <= rows.length;
        if (determines && byValue.size() > all.elementSet().size() + 1) {
            notes.add(
                    Text.show(leaf.path())
                            + " gives the label away. Unless it is known at the time of a prediction, remove it from the schema and from any stage that names it.");
        }
        return determines && byValue.size() <= all.elementSet().size() + 1;
    }

    private static boolean isWhole(Leaf leaf) {
        return leaf.type().isNumeric() && numbers(leaf).allMatch(number -> number == Math.rint(number));
    }

    private static DoubleStream numbers(Leaf leaf) {
        return leaf.present().stream().mapToDouble(Double::parseDouble);
    }
}
