package dev.millrace.feature;

import dev.millrace.MillraceException;
import dev.millrace.data.Columns;
import dev.millrace.data.Input;
import dev.millrace.data.Output;
import dev.millrace.data.RowFunction;
import dev.millrace.internal.base.Build;
import dev.millrace.internal.base.Text;
import dev.millrace.param.Constraint;
import dev.millrace.param.HasInputCol;
import dev.millrace.param.HasInputCols;
import dev.millrace.param.HasOutputCol;
import dev.millrace.param.HasOutputCols;
import dev.millrace.param.Param;
import dev.millrace.param.ParamType;
import dev.millrace.pipeline.Transformer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/** Leaves stop words out of arrays of words. The lists are Flink ML's, which are the same as Spark's. */
public final class StopWordsRemover extends Transformer<StopWordsRemover>
        implements HasInputCol<StopWordsRemover>,
                HasOutputCol<StopWordsRemover>,
                HasInputCols<StopWordsRemover>,
                HasOutputCols<StopWordsRemover> {
    private static final Constraint<String> LANGUAGES = Constraint.oneOf(
            "danish",
            "dutch",
            "english",
            "finnish",
            "french",
            "german",
            "hungarian",
            "italian",
            "norwegian",
            "portuguese",
            "russian",
            "spanish",
            "swedish",
            "turkish");
    private static final Map<String, List<String>> LISTS = new ConcurrentHashMap<>();

    public StopWordsRemover() {}

    /**
     * Returns the built-in stop words of a language, such as "english".
     *
     * @throws MillraceException if there is no list for the language
     */
    public static List<String> loadDefaultStopWords(String language) {
        if (!LANGUAGES.allows(language)) {
            throw new MillraceException("the language must be " + LANGUAGES + ", but was " + Text.show(language));
        }
        return LISTS.computeIfAbsent(language, name -> {
            return Build.resource("/org/apache/flink/ml/feature/stopwords/" + name + ".txt")
                    .lines()
                    .toList();
        });
    }

    public Param<String> language() {
        return Param.of(this, "language", ParamType.STRING, "whose list is the default of stopWords")
                .withDefault("english")
                .where(LANGUAGES);
    }

    public StopWordsRemover setLanguage(String value) {
        return set(language(), value);
    }

    public String getLanguage() {
        return getOrDefault(language());
    }

    public Param<List<String>> stopWords() {
        return Param.of(this, "stopWords", ParamType.listOf(ParamType.STRING), "the words to leave out")
                .withDefault(loadDefaultStopWords(getLanguage()));
    }

    public StopWordsRemover setStopWords(String... values) {
        return set(stopWords(), List.of(values));
    }

    public List<String> getStopWords() {
        return getOrDefault(stopWords());
    }

    public StopWordsRemover setStopWords(List<String> values) {
        return set(stopWords(), values);
    }

    public Param<Boolean> caseSensitive() {
        return Param.of(this, "caseSensitive", ParamType.BOOLEAN, "whether case matters")
                .withDefault(false);
    }

    public StopWordsRemover setCaseSensitive(boolean value) {
        return set(caseSensitive(), value);
    }

    public boolean getCaseSensitive() {
        return getOrDefault(caseSensitive());
    }

    public Param<String> locale() {
        return Param.of(this, "locale", ParamType.STRING, "whose rules of case apply, when case does not matter")
                .withDefault("en_US");
    }

    public StopWordsRemover setLocale(String value) {
        return set(locale(), value);
    }

    public String getLocale() {
        return getOrDefault(locale());
    }

    @Override
    protected RowFunction bind(Columns columns) {
        Locale locale = Locale.forLanguageTag(getLocale().replace('_', '-'));
        UnaryOperator<String> fold = getCaseSensitive() ? word -> word : word -> word.toLowerCase(locale);
        Set<String> stop = getStopWords().stream().map(fold).collect(Collectors.toSet());
        List<Inputs.Pair> pairs = Inputs.pairs(this);
        return Inputs.eachPair(columns, pairs, i -> {
            Inputs.Pair pair = pairs.get(i);
            Input<List<String>> input = columns.input(pair.input(), Inputs.STRINGS);
            Output<List<String>> output = columns.output(pair.output(), Inputs.STRINGS);
            return row -> {
                List<String> words = input.require(row);
                List<String> kept = new ArrayList<>(words.size());
                for (String word : words) {
                    if (word == null || !stop.contains(fold.apply(word))) {
                        kept.add(word);
                    }
                }
                output.set(row, Collections.unmodifiableList(kept));
            };
        });
    }
}
