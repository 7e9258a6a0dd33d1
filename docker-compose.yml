# Kafka, a Flink session cluster, a first model from synthetic clickstreams, and the scorer.
# Run `make build` first. See docs/operations.md.
name: millrace

x-flink: &flink
  build: docker
  environment:
    FLINK_PROPERTIES: |
      jobmanager.rpc.address: jobmanager
      rest.address: jobmanager
      web.submit.enable: false
      taskmanager.memory.process.size: 2304m
      taskmanager.memory.managed.size: 64m
      taskmanager.numberOfTaskSlots: 2
      parallelism.default: 2
      heartbeat.interval: 2s
  volumes:
    - data:/data
    - ./target/millrace-job.jar:/millrace/millrace-job.jar:ro
    - ./target/lib/millrace-demo.jar:/millrace/millrace-demo.jar:ro
    - ./docker/train-once:/millrace/train-once:ro
    - ./jobs:/millrace/jobs:ro
    - ./schemas:/millrace/schemas:ro

services:
  kafka:
    image: apache/kafka:4.2.0
    ports: ["127.0.0.1:9092:9092"]
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: INSIDE://:19092,OUTSIDE://:9092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: INSIDE://kafka:19092,OUTSIDE://127.0.0.1:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: INSIDE:PLAINTEXT,OUTSIDE:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: INSIDE
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@kafka:9093
      # The image keeps its data in /tmp otherwise. The scorer's state is of no use without the topics that it belongs to.
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_NUM_PARTITIONS: 2
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
    volumes:
      - kafka:/var/lib/kafka/data
    # Healthy once the input topic exists.
    healthcheck:
      test: /opt/kafka/bin/kafka-topics.sh --bootstrap-server kafka:19092 --create --if-not-exists --topic clicks
      interval: 10s
      timeout: 30s
      retries: 12

  # Gives the volume to Flink's user.
  prepare:
    <<: *flink
    entrypoint: [chown, -R, "flink:flink"]
    command: [/data]
    user: root

  jobmanager:
    <<: *flink
    command: jobmanager
    ports: ["127.0.0.1:8081:8081"]
    healthcheck:
      test: flink list -m jobmanager:8081
      interval: 10s
      timeout: 30s
      retries: 12

  taskmanager:
    <<: *flink
    command: taskmanager
    depends_on: [jobmanager]

  # Trains only while the store is empty.
  train:
    <<: *flink
    command: sh /millrace/train-once /millrace /data
    depends_on:
      prepare: {condition: service_completed_successfully}
      jobmanager: {condition: service_healthy}
      taskmanager: {condition: service_started}

  score:
    <<: *flink
    command: >-
      flink run /millrace/millrace-job.jar score /millrace/jobs/clickstream.yaml
      --models /data/models --state /data/state --bootstrap-servers kafka:19092 --in clicks --out predictions
    depends_on:
      train: {condition: service_completed_successfully}
      kafka: {condition: service_healthy}

volumes:
  data:
  kafka:
