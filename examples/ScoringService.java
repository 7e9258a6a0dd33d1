package examples;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.millrace.MillraceException;
import dev.millrace.serving.LiveScorer;
import dev.millrace.store.ModelStore;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.concurrent.Executors;

/** Answers each POST of a JSON record with its prediction. The arguments are the model store and the port. */
public final class ScoringService {
    private static final int MOST_BYTES = 1 << 20;

    private ScoringService() {}

    public static void main(String[] args) throws IOException {
        // Without this, the JDK's server holds each answer back for tens of milliseconds.
        System.setProperty("sun.net.httpserver.nodelay", "true");
        // docs:start
        LiveScorer scorer = LiveScorer.builder(ModelStore.open(args[0])).start();

        var address = new InetSocketAddress(InetAddress.getLoopbackAddress(), Integer.parseInt(args[1]));
        HttpServer server = HttpServer.create(address, 0);
        server.setExecutor(Executors.newFixedThreadPool(8));
        server.createContext("/score", request -> {
            byte[] record = request.getRequestBody().readNBytes(MOST_BYTES + 1);
            try {
                if (record.length > MOST_BYTES) {
                    refuse(request, 413, "a record may have at most " + MOST_BYTES + " bytes");
                } else {
                    answer(request, 200, "application/json", scorer.scoreJson(record));
                }
            } catch (MillraceException e) {
                refuse(request, 400, e.getMessage());
            } catch (RuntimeException e) {
                refuse(request, 500, e.toString());
            }
        });
        server.start();
        // docs:end
        System.out.println("version " + scorer.version() + " at http://127.0.0.1:"
                + server.getAddress().getPort() + "/score");
    }

    private static void refuse(HttpExchange request, int status, String reason) throws IOException {
        answer(request, status, "text/plain; charset=utf-8", (reason + "\n").getBytes(UTF_8));
    }

    private static void answer(HttpExchange request, int status, String type, byte[] body) throws IOException {
        try (request) {
            request.getResponseHeaders().set("Content-Type", type);
            request.sendResponseHeaders(status, body.length);
            request.getResponseBody().write(body);
        }
    }
}
