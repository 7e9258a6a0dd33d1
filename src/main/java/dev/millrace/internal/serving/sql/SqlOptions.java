package dev.millrace.internal.serving.sql;

import com.google.common.primitives.Ints;
import dev.millrace.MillraceException;
import dev.millrace.internal.base.Text;
import dev.millrace.internal.serving.core.ScoringCore;
import dev.millrace.internal.serving.objects.ScoringOptions;
import dev.millrace.internal.storage.store.LoadedVersion;
import dev.millrace.internal.storage.store.Store;
import java.io.Serializable;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.flink.util.TimeUtils;
import org.jspecify.annotations.Nullable;

/**
 * The options of a model in SQL.
 *
 * @param version null for the live one
 * @param fails whether a bad row fails the job, rather than giving nulls and a reason
 */
public record SqlOptions(
        Store store, @Nullable Integer version, boolean fails, int explain, Duration storePoll, ScoringOptions meanings)
        implements Serializable {
    static final String MODELS = "models";
    static final List<String> OPTIONAL = Stream.concat(
                    Stream.of("version", "bad-rows", "explain", "store-poll", "allow-python"),
                    ScoringOptions.NAMES.stream())
            .toList();

    public static SqlOptions of(Map<String, String> given) {
        for (String name : given.keySet()) {
            if (!name.equals(MODELS) && !OPTIONAL.contains(name)) {
                throw new MillraceException("unknown option \"" + name + "\". "
                        + Text.suggest(
                                name,
                                Stream.concat(Stream.of(MODELS), OPTIONAL.stream())
                                        .toList()));
            }
        }
        String models = given.get(MODELS);
        if (models == null) {
            throw new MillraceException("the option \"" + MODELS + "\", the path of the model store, is missing");
        }
        Store store = Store.at(models)
                .allowingPython(value(given, "allow-python", "false", "true|false", "true or false")
                        .equals("true"));
        String version = value(given, "version", "live", "live|[1-9]\\d{0,8}", "live or a version's number");
        String poll = value(
                given,
                "store-poll",
                ScoringCore.usualPoll(store).toMillis() + " ms",
                "(\\d{2,8} ?ms|[1-9]\\d{0,4} ?(s|min))",
                "a time such as 500 ms, 5 s or 1 min");
        ScoringOptions meanings = ScoringOptions.NONE;
        for (String name : ScoringOptions.NAMES) {
            meanings = given.containsKey(name) ? meanings.with(name, given.get(name)) : meanings;
        }
        return new SqlOptions(
                store,
                Ints.tryParse(version),
                value(given, "bad-rows", "null", "null|fail", "null or fail").equals("fail"),
                Integer.parseInt(value(given, "explain", "0", "\\d{1,9}", "a whole number")),
                TimeUtils.parseDuration(poll),
                meanings);
    }

    private static String value(Map<String, String> given, String name, String usual, String pattern, String allowed) {
        String value = given.getOrDefault(name, usual).strip().toLowerCase(Locale.ROOT);
        if (!value.matches(pattern)) {
            throw new MillraceException(
                    "the option \"" + name + "\" must be " + allowed + ", but was " + Text.show(given.get(name)));
        }
        return value;
    }

    /** The same with the version that is live now, unless it has one. */
    public SqlOptions pinned() {
        return new SqlOptions(
                store, version != null ? version : store.requireLive().version(), fails, explain, storePoll, meanings);
    }

    LoadedVersion load() {
        return version == null ? store.loadLive() : store.load(version);
    }
}
