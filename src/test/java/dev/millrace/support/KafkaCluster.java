package dev.millrace.support;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.util.concurrent.Futures;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import kafka.tools.StorageTool;
import org.apache.flink.util.FileUtils;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartitionInfo;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.config.ConfigResource;

/**
 * Three brokers as separate processes. As on stock brokers, a new topic gets one partition and one replica by default. Broker 1 is also the
 * controller, so it must stay up.
 */
public final class KafkaCluster implements AutoCloseable {
    private final Path folder;
    private final String id = Uuid.randomUuid().toString();
    private final int controllerPort = Shell.freePort();
    private final List<Integer> ports = new ArrayList<>();
    private final Map<Integer, Shell> processes = new HashMap<>();

    public KafkaCluster(Path folder) throws IOException {
        this.folder = Files.createDirectories(folder);
        while (ports.size() < 3) {
            int port = Shell.freePort();
            if (port != controllerPort && !ports.contains(port)) {
                ports.add(port);
            }
        }
        try {
            start(1, 2, 3);
        } catch (IOException | RuntimeException e) {
            close();
            throw e;
        }
    }

    public String servers() {
        return ports.stream().map(port -> "127.0.0.1:" + port).collect(Collectors.joining(","));
    }

    /** Returns once the cluster lists them. */
    public void start(int... brokers) throws IOException {
        for (int broker : brokers) {
            Path settings = Files.writeString(folder.resolve(broker + ".properties"), settingsOf(broker));
            String[] format = {"format", "--ignore-formatted", "--cluster-id=" + id, "--config=" + settings};
            assertThat(StorageTool.execute(format, new PrintStream(OutputStream.nullOutputStream())))
                    .isZero();
            processes.put(
                    broker,
                    Shell.java(
                            Map.of(),
                            "-Dlog4j.configuration=file:config/flink-log4j.properties",
                            "-Dlog.file=" + folder.resolve(broker + ".log"),
                            "-cp",
                            "target/lib/kafka/*:target/millrace-job.jar:target/lib/flink/*",
                            "kafka.Kafka",
                            settings));
        }
        awaitLiveBrokers();
    }

    private String settingsOf(int broker) {
        return """
                node.id=%d
                process.roles=%s
                listeners=PLAINTEXT://127.0.0.1:%d%s
                listener.security.protocol.map=PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT
                controller.listener.names=CONTROLLER
                controller.quorum.voters=1@127.0.0.1:%d
                log.dirs=%s
                broker.heartbeat.interval.ms=500
                broker.session.timeout.ms=4000
                offsets.topic.num.partitions=3
                transaction.state.log.num.partitions=3
                log.cleaner.dedupe.buffer.size=8388608
                """.formatted(
                        broker,
                        broker == 1 ? "broker,controller" : "broker",
                        ports.get(broker - 1),
                        broker == 1 ? ",CONTROLLER://127.0.0.1:" + controllerPort : "",
                        controllerPort,
                        disk(broker));
    }

    /** With SIGKILL. Returns once the cluster has noticed. */
    public void kill(int broker) throws IOException {
        processes.remove(broker).close();
        awaitLiveBrokers();
    }

    public void eraseDisk(int broker) throws IOException {
        FileUtils.deleteDirectory(disk(broker).toFile());
    }

    private Path disk(int broker) {
        return folder.resolve("disk-" + broker).toAbsolutePath();
    }

    private void awaitLiveBrokers() {
        ScoringFixture.eventually(() ->
                processes.keySet().stream().allMatch(broker -> Shell.isListening(ports.get(broker - 1)))
                        && ask(admin -> admin.describeCluster().nodes()).size() == processes.size());
    }

    public void create(String topic, int partitions, int replicas, int minInSync) {
        ask(admin -> admin.createTopics(List.of(new NewTopic(topic, partitions, (short) replicas)
                        .configs(Map.of("min.insync.replicas", Integer.toString(minInSync)))))
                .all());
        ScoringFixture.eventually(() -> ask(admin -> admin.listTopics().names()).contains(topic));
    }

    public List<TopicPartitionInfo> partitionsOf(String topic) {
        return ask(admin -> admin.describeTopics(List.of(topic)).allTopicNames())
                .get(topic)
                .partitions();
    }

    /** Its partitions, replicas and min.insync.replicas. */
    public List<Integer> layoutOf(String topic) {
        var resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
        List<TopicPartitionInfo> partitions = partitionsOf(topic);
        return List.of(
                partitions.size(),
                partitions.get(0).replicas().size(),
                Integer.valueOf(
                        ask(admin -> admin.describeConfigs(List.of(resource)).all())
                                .get(resource)
                                .get("min.insync.replicas")
                                .value()));
    }

    public <T> T ask(Function<Admin, KafkaFuture<T>> question) {
        try (Admin admin = Admin.create(Map.<String, Object>of("bootstrap.servers", servers()))) {
            return Futures.getUnchecked(question.apply(admin));
        }
    }

    @Override
    public void close() throws IOException {
        for (Shell process : processes.values()) {
            process.close();
        }
    }
}
