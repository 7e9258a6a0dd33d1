package dev.millrace;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.hash.Hashing;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.millrace.support.Shell;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the script of `make data` against a server on loopback, which serves synthetic files. */
class DownloadDataTest {
    private static final String CONTENT = "a,b\n1,2\n";
    private static final String SOURCE = "/owner/repository/abc123/tables/";

    @TempDir
    Path folder;

    private final List<String> requests = new CopyOnWriteArrayList<>();
    private HttpServer server;
    private Path downloaded;

    @BeforeEach
    void startServer() throws IOException {
        downloaded = folder.resolve("my data/set");
        server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        server.createContext(SOURCE, this::answer);
        server.start();
    }

    @AfterEach
    void stopServer() {
        server.stop(0);
    }

    /** Serves CONTENT under every name but two. */
    private void answer(HttpExchange exchange) throws IOException {
        String name = exchange.getRequestURI().getPath().substring(SOURCE.length());
        requests.add(name);
        if (name.equals("absent.csv")) {
            exchange.sendResponseHeaders(404, -1);
        } else {
            exchange.sendResponseHeaders(200, name.equals("cut.csv") ? 1000 : CONTENT.length());
            exchange.getResponseBody().write(CONTENT.getBytes(UTF_8));
            exchange.getResponseBody().flush();
        }
        // If fewer bytes were written than were announced, this throws, and the server drops the connection.
        exchange.getResponseBody().close();
    }

    private String url() {
        return "http://127.0.0.1:" + server.getAddress().getPort();
    }

    private static String sha256(String content) {
        return Hashing.sha256().hashString(content, UTF_8).toString();
    }

    private static String entry(String name, String content) {
        return entry(name, name, "none", content);
    }

    private static String entry(String name, String path, String change, String content) {
        return "{'name': '%s', 'path': '%s', 'change': '%s', 'sha256': '%s'}"
                .formatted(name, path, change, sha256(content));
    }

    private Shell.Result download(String... entries) throws IOException {
        String list = """
                [{'name': 'set', 'repository': 'owner/repository', 'commit': 'abc123', 'folder': 'tables', 'files': [%s]},
                 {'name': 'private', 'unavailable': 'it may not be redistributed', 'files': [{'name': 'secret.csv'}]}]
                """.formatted(String.join(",", entries));
        return Shell.runWith(
                Map.of(
                        "MILLRACE_DATA",
                        folder.resolve("my data").toString(),
                        "MILLRACE_DATA_URL",
                        url(),
                        "no_proxy",
                        "*"),
                "python3",
                "-B",
                "bench/download_data.py",
                Files.writeString(folder.resolve("list.json"), list.replace('\'', '"')));
    }

    @Test
    void filesAreStoredWithTheirChangesAndASecondRunFetchesOnlyWhatIsWrong() throws IOException {
        String[] entries = {
            entry("plain 1.csv", CONTENT),
            entry("packed.csv.gz", "packed.csv", "gzip", CONTENT),
            entry("sub/windows.csv", "windows.csv", "crlf", "a,b\r\n1,2\r\n")
        };
        assertThat(download(entries).ok().out())
                .contains("3 downloaded, 0 already there, 0 failed")
                .contains("private cannot be downloaded: it may not be redistributed");
        assertThat(requests).containsExactly("plain 1.csv", "packed.csv", "windows.csv");
        assertThat(Files.readString(downloaded.resolve("sub/windows.csv"))).isEqualTo("a,b\r\n1,2\r\n");
        try (var packed = new GZIPInputStream(Files.newInputStream(downloaded.resolve("packed.csv.gz")))) {
            assertThat(new String(packed.readAllBytes(), UTF_8)).isEqualTo(CONTENT);
        }

        requests.clear();
        Files.writeString(downloaded.resolve("plain 1.csv"), "damaged");
        assertThat(download(entries).ok().out()).contains("1 downloaded, 2 already there, 0 failed");
        assertThat(requests).containsExactly("plain 1.csv");
        assertThat(Files.readString(downloaded.resolve("plain 1.csv"))).isEqualTo(CONTENT);
    }

    @Test
    void everyFailureIsListedAndLeavesNoFileAndTheOtherFilesStillArrive() throws IOException {
        Shell.Result result = download(
                entry("wrong.csv", "other"),
                entry("absent.csv", CONTENT),
                entry("cut.csv", CONTENT),
                entry("good.csv", CONTENT));
        String source = url() + SOURCE;
        assertThat(result.exit()).isEqualTo(1);
        assertThat(result.err().lines())
                .containsExactly(
                        "error: set/wrong.csv: %swrong.csv: the SHA-256 is %s, but the list says %s"
                                .formatted(source, sha256(CONTENT), sha256("other")),
                        "error: set/absent.csv: " + source + "absent.csv: HTTP Error 404: Not Found",
                        "error: set/cut.csv: " + source + "cut.csv: the download was cut off after 8 bytes");
        try (var files = Files.walk(folder.resolve("my data"))) {
            assertThat(files.filter(Files::isRegularFile)).containsExactly(downloaded.resolve("good.csv"));
        }
    }

    @Test
    void aFaultyListIsRefusedBeforeAnyRequest() throws IOException {
        Map<String, String> messages = Map.of(
                entry("../../out.csv", CONTENT),
                "set/../../out.csv is outside the data folder",
                entry("a.zip", "a", "zip", CONTENT),
                "the change of set/a.zip is not one of none, gzip, crlf",
                "{'name': 'a.csv'}",
                "an entry has no 'sha256'");
        for (var faulty : messages.entrySet()) {
            Shell.Result result = download(entry("good.csv", CONTENT), faulty.getKey());
            assertThat(result.exit()).isEqualTo(1);
            assertThat(result.err()).contains("list.json: " + faulty.getValue());
        }
        assertThat(requests).isEmpty();
    }
}
