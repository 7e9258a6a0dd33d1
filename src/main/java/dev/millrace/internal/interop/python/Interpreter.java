package dev.millrace.internal.interop.python;

import com.google.common.base.Splitter;
import com.google.common.base.Strings;
import com.google.common.collect.Iterables;
import dev.millrace.MillraceException;
import java.io.File;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/**
 * Finds the Python to run.
 *
 * <p>Any thread may call it. An interpreter's version is asked for inside the concurrent map's {@code computeIfAbsent},
 * so threads that ask at once start one process. A failure is not remembered.
 */
public final class Interpreter {
    private static final String VARIABLE = "MILLRACE_PYTHON";
    private static final String ADVICE = "Install scikit-learn (on Debian, python3-sklearn), and if need be set "
            + VARIABLE + " or the param \"python\".";
    /** The scikit-learn of each interpreter that has one. Asking takes a second. */
    private static final Map<String, String> VERSIONS = new ConcurrentHashMap<>();

    private Interpreter() {}

    /** The given one unless it is empty, else the one in the environment, else the first on the PATH that has scikit-learn. */
    public static String find(String given) {
        String chosen = given.isEmpty() ? Strings.nullToEmpty(System.getenv(VARIABLE)) : given;
        if (!chosen.isEmpty()) {
            sklearnVersion(chosen);
            return chosen;
        }
        List<String> candidates = Splitter.on(File.pathSeparator)
                .omitEmptyStrings()
                .splitToStream(Strings.nullToEmpty(System.getenv("PATH")) + File.pathSeparator + "/usr/bin")
                .flatMap(folder -> Stream.of(new File(folder, "python3"), new File(folder, "python")))
                .filter(File::canExecute)
                .map(File::getPath)
                .distinct()
                .toList();
        return candidates.stream()
                .filter(VERSIONS::containsKey)
                .findFirst()
                .or(() -> candidates.stream().filter(Interpreter::hasSklearn).findFirst())
                .orElseThrow(() -> new MillraceException(
                        "no Python that can import sklearn was found among " + candidates + ". " + ADVICE));
    }

    public static String sklearnVersion(String python) {
        return VERSIONS.computeIfAbsent(python, unused -> {
            try (PythonProcess process = new PythonProcess(python)) {
                return process.configure(Map.of());
            } catch (PythonProcess.Failure e) {
                String last = e.getMessage() == null
                        ? ""
                        : Iterables.getLast(e.getMessage().lines().toList(), "");
                throw new MillraceException("the Python " + python + " cannot be used: " + last + ". " + ADVICE, e);
            }
        });
    }

    private static boolean hasSklearn(String python) {
        try {
            return !sklearnVersion(python).isEmpty();
        } catch (MillraceException e) {
            return false;
        }
    }
}
