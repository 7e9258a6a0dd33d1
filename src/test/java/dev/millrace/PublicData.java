package dev.millrace;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** The public data that config/data.json lists and `make data` downloads. docs/data.md describes it. */
public final class PublicData {
    static final Path LIST = Path.of("config/data.json");

    private PublicData() {}

    /**
     * Returns a file or a folder of the data, and skips the test with a reason if any listed file of it is absent.
     *
     * @throws IllegalArgumentException if the list has no such file, because nobody else could then run the test
     */
    public static Path file(String name) {
        String chosen = System.getenv("MILLRACE_DATA");
        return file(Path.of(chosen == null || chosen.isEmpty() ? "data" : chosen), name);
    }

    static Path file(Path folder, String name) {
        boolean isListed = false;
        for (JsonNode set : sets()) {
            for (JsonNode entry : set.get("files")) {
                Path file = Path.of(set.get("name").asText(), entry.get("name").asText());
                if (file.startsWith(name)) {
                    isListed = true;
                    assumeTrue(Files.exists(folder.resolve(file)), () -> skipReason(set, name));
                }
            }
        }
        if (!isListed) {
            throw new IllegalArgumentException(LIST + " does not list " + name + ". Add it, as docs/data.md describes");
        }
        return folder.resolve(name).toAbsolutePath().normalize();
    }

    static JsonNode sets() {
        try {
            return new ObjectMapper().readTree(LIST.toFile());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static String skipReason(JsonNode set, String name) {
        return set.has("unavailable")
                ? "needs " + name + ", which `make data` cannot download: "
                        + set.get("unavailable").asText()
                : "needs the public data " + name + ": run `make data`";
    }
}
