package dev.millrace.internal.io.kafka;

import java.util.Arrays;
import java.util.Optional;
import java.util.regex.Pattern;

/** What to do about a fault, by the marks that it leaves in a message or a stack trace. */
public enum KafkaAdvice {
    TRANSACTIONAL_ID(
            "TransactionalIdAuthorizationException",
            true,
            "Grant Write and Describe on the transactional ids that start with \"millrace-\"."),
    GROUP(
            "GroupAuthorizationException",
            true,
            "Grant Read on the consumer group, whose name starts with \"millrace-\" unless the job sets one."),
    TOPIC(
            "TopicAuthorizationException",
            true,
            "Grant Read on the input topic, and Read, Write and DescribeConfigs on the output topics; also Create, unless they exist."),
    LOGIN(
            "(Sasl|Ssl)AuthenticationException",
            true,
            "Check the credentials and the certificates under \"kafka\" in the job file."),
    REGISTRY_LOGIN(
            "schema registry at \\S+ answered 40[13]",
            true,
            "Check \"user\" and \"password\" under \"schema-registry\", and that they may read schemas and register the output's."),
    REGISTRY_CONFLICT(
            "schema registry at \\S+ answered (409|422)",
            false,
            "Change the output schema or the subject's compatibility level, or write to another topic."),
    REGISTRY(
            "schema registry at ",
            false,
            "Check the registry and any proxy in front of it. No message is blamed for this."),
    TRANSACTION_TIMEOUT(
            "transaction\\.max\\.timeout\\.ms",
            true,
            "Set \"producer.transaction.timeout.ms\" under \"kafka\" to at most the broker's limit."),
    TOPIC_LAYOUT(
            "PolicyViolationException|InvalidReplicationFactorException|InvalidPartitionsException",
            false,
            "Give --partitions, --replicas and --min-insync-replicas that the brokers allow, or create the topic yourself."),
    TOO_FEW_REPLICAS(
            "NotEnoughReplicas",
            false,
            "An output topic has fewer replicas in sync than its min.insync.replicas. The job goes on once enough brokers are up."),
    TOPIC_RULES(
            "RecordTooLargeException|InvalidRecordException",
            false,
            "An output topic refused a message. Its settings are read again at a restart, given DescribeConfigs."),
    FENCED(
            "ProducerFencedException|InvalidProducerEpochException",
            false,
            "A transaction timed out, or another job uses a copy of this --state."),
    KAFKA_SILENT(
            "kafka\\.common\\.errors\\.TimeoutException",
            false,
            "Check that the brokers are up, and that the TaskManagers can reach them."),
    MEMORY("OutOfMemoryError", false, "Give the TaskManagers more memory."),
    CHECKPOINT(
            "Exceeded checkpoint tolerable failure threshold",
            false,
            "Check that the --state folder can be written, and that the job keeps up with its input."),
    TASK_MANAGER(
            "TaskManager with id|RemoteTransportException|NoResourceAvailableException",
            false,
            "A TaskManager was lost. The job goes on once there are enough task slots.");

    private final Pattern mark;
    private final boolean refusal;
    private final String text;

    KafkaAdvice(String mark, boolean refusal, String text) {
        this.mark = Pattern.compile(mark);
        this.refusal = refusal;
        this.text = text;
    }

    public static Optional<KafkaAdvice> on(String fault) {
        return Arrays.stream(values())
                .filter(advice -> advice.mark.matcher(fault).find())
                .findFirst();
    }

    /** A message with any advice on the fault after it. */
    public static String appendTo(String message, String fault) {
        return on(fault)
                .filter(advice -> !message.endsWith(advice.text))
                .map(advice -> message.replaceFirst("\\.?\\s*$", ". ") + advice.text)
                .orElse(message);
    }

    /** Whether the fault lasts until someone changes a setting. */
    public boolean isRefusal() {
        return refusal;
    }
}
