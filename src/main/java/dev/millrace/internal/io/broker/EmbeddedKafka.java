package dev.millrace.internal.io.broker;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.net.InetAddresses;
import dev.millrace.MillraceException;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.net.ServerSocket;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Stream;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import kafka.tools.StorageTool;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Exit;
import org.apache.kafka.common.utils.Time;

/**
 * A single-node KRaft broker on the loopback address.
 *
 * <p>A folder has one broker at a time. Kafka keeps that rule with a lock file, and {@link #start} tries the same lock
 * first, so that it can refuse a folder before Kafka writes there.
 */
public final class EmbeddedKafka implements AutoCloseable {
    private static final String HOST = "127.0.0.1";

    private final KafkaRaftServer server;
    private final int port;

    private EmbeddedKafka(KafkaRaftServer server, int port) {
        this.server = server;
        this.port = port;
    }

    /** Returns when clients can use it. With port 0, any free one is taken. A folder keeps its topics across starts. */
    public static EmbeddedKafka start(int port, Path folder) {
        return start(port, folder, Map.of());
    }

    /** With broker settings that override the ones here, except that {@code listeners} are added to its own. */
    public static EmbeddedKafka start(int port, Path folder, Map<String, String> extra) {
        int brokerPort = free(port);
        Properties settings = settings(brokerPort, free(0), folder);
        String listeners = settings.getProperty("listeners");
        settings.putAll(extra);
        settings.setProperty(
                "listeners", extra.containsKey("listeners") ? listeners + "," + extra.get("listeners") : listeners);
        try {
            prepare(folder, settings);
        } catch (IOException e) {
            throw new MillraceException(folder + ": cannot be used as the broker's folder: " + e, e);
        }
        var server = new KafkaRaftServer(KafkaConfig.fromProps(settings, false), Time.SYSTEM);
        server.startup();
        return new EmbeddedKafka(server, brokerPort);
    }

    /** Kafka ends the process on a fault that it cannot recover from, and says why only in the log. */
    public static void beforeFatalExit(Runnable action) {
        Exit.setHaltProcedure((code, message) -> {
            action.run();
            Runtime.getRuntime().halt(code);
        });
    }

    public String bootstrapServers() {
        return HOST + ":" + port;
    }

    public void awaitShutdown() {
        server.awaitShutdown();
    }

    @Override
    public void close() {
        server.shutdown();
        server.awaitShutdown();
    }

    /** Only what one node needs is set, so that what works here also works on a broker with default settings. */
    private static Properties settings(int port, int controllerPort, Path folder) {
        Properties settings = new Properties();
        settings.setProperty("node.id", "1");
        settings.setProperty("process.roles", "broker,controller");
        settings.setProperty(
                "listeners", "PLAINTEXT://" + HOST + ":" + port + ",CONTROLLER://" + HOST + ":" + controllerPort);
        settings.setProperty("controller.listener.names", "CONTROLLER");
        settings.setProperty("controller.quorum.voters", "1@" + HOST + ":" + controllerPort);
        settings.setProperty("log.dirs", folder.toAbsolutePath().toString());
        settings.setProperty("num.partitions", "2");
        // The folder may be another broker's, whose messages are older than Kafka's default of a week.
        settings.setProperty("log.retention.ms", "-1");
        settings.setProperty("group.initial.rebalance.delay.ms", "0");
        settings.setProperty("log.cleaner.dedupe.buffer.size", Integer.toString(8 << 20));
        for (String internalTopic :
                List.of("offsets.topic", "transaction.state.log", "share.coordinator.state.topic")) {
            settings.setProperty(internalTopic + ".replication.factor", "1");
            settings.setProperty(internalTopic + ".num.partitions", "1");
        }
        settings.setProperty("transaction.state.log.min.isr", "1");
        settings.setProperty("share.coordinator.state.topic.min.isr", "1");
        return settings;
    }

    private static int free(int port) {
        try (ServerSocket socket = new ServerSocket(port, 1, InetAddresses.forString(HOST))) {
            return socket.getLocalPort();
        } catch (IOException | IllegalArgumentException e) {
            throw new MillraceException("cannot listen on " + HOST + ":" + port + ": " + e.getMessage(), e);
        }
    }

    private static void prepare(Path folder, Properties settings) throws IOException {
        if (folder.toAbsolutePath().toString().contains(",")) {
            throw new MillraceException(folder + ": Kafka cannot use a folder with a comma in its path");
        }
        if (Files.exists(Files.createDirectories(folder).resolve("meta.properties"))) {
            requireUnused(folder);
            return;
        }
        try (Stream<Path> entries = Files.list(folder)) {
            if (entries.findAny().isPresent()) {
                throw new MillraceException(folder + ": is not empty, and is not a broker's folder");
            }
        }
        Path config = Files.createTempFile("millrace-kafka-", ".properties");
        try (OutputStream out = Files.newOutputStream(config)) {
            settings.store(out, null);
            String[] format = {"format", "--cluster-id=" + Uuid.randomUuid(), "--config=" + config};
            if (StorageTool.execute(format, new PrintStream(OutputStream.nullOutputStream(), false, UTF_8)) != 0) {
                throw new IOException("Kafka could not format it");
            }
        } finally {
            Files.delete(config);
        }
    }

    /** Kafka would find its lock taken only after it had begun to write there. */
    private static void requireUnused(Path folder) throws IOException {
        try (FileChannel file =
                FileChannel.open(folder.resolve(".lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
            if (file.tryLock() == null) {
                throw new OverlappingFileLockException();
            }
        } catch (OverlappingFileLockException e) {
            throw new MillraceException(folder + ": is in use by another broker", e);
        }
    }
}
