"""The benchmarks of scoring."""

from __future__ import annotations

import contextlib
import itertools
import re
import time
from functools import cache, partial
from pathlib import Path
from typing import Iterator

from harness import JOB, MILLRACE, WORK, Command, Run
from harness import background, faster_spark, fresh, in_turn, java, run, spark
from harness import live_heap, workload
from training import ours

MESSAGES = 2_000_000
topics = (f"topic-{number}" for number in itertools.count())


@cache
def store() -> Path:
    ours(workload("short"), 10, 0.001)
    return (WORK / "ours").rename(fresh("store"))


@cache
def spark_model(features: str) -> Path:
    model = fresh(f"spark-{features}")
    run([*spark(), "SparkPeer", "train", features, workload("short"), model, 10, 0.001])
    return model


@contextlib.contextmanager
def broker() -> Iterator[str]:
    with background([MILLRACE, "kafka", "--port", 0, "--dir", fresh("kafka")]) as kafka:
        assert kafka.stdout
        yield kafka.stdout.readline().strip()
    fresh("kafka")


def bench(name: str, *arguments: object) -> Command:
    return [*java(), f"dev.millrace.bench.{name}", *arguments]


def score(servers: str, source: str, sink: str, *flags: object) -> Command:
    where = ["--bootstrap-servers", servers, "--in", source, "--out", sink]
    folders = ["--models", store(), "--state", fresh("state")]
    return [MILLRACE, "score", JOB, *where, *folders, *flags]


def spark_score(action: str, features: str, *where: str) -> Command:
    model = spark_model(features)
    return [*spark(), "SparkPeer", action, model, *where, fresh("checkpoints")]


def predict() -> None:
    file = workload("short")
    flags = ["--input", file, "--models", store(), "--output", WORK / "out.jsonl"]

    def theirs(features: str, limit: float = 3600) -> Run:
        command = ["SparkPeer", "predict", spark_model(features), file]
        return run([*spark(), *command, fresh("predicted")], limit)

    peer, _ = faster_spark(theirs)
    mine = partial(run, [MILLRACE, "predict", JOB, *flags])
    in_turn("Predict clickstreams", {"Millrace": mine, **peer})


def drain() -> None:
    with broker() as servers:
        run(bench("Load", "fill", servers, "in", workload("short"), MESSAGES))

        def checked(sink: str, command: Command, limit: float = 3600) -> Run:
            result = run(command, limit)
            if not result.cut_off:
                count = run(bench("Load", "count", servers, sink)).number("messages")
                assert count == MESSAGES, f"{count} predictions in {sink}"
            return result

        def mine() -> Run:
            sink = next(topics)
            return checked(sink, score(servers, "in", sink, "--drain"))

        def theirs(features: str, limit: float = 3600) -> Run:
            sink = next(topics)
            command = spark_score("drain", features, servers, "in", sink)
            return checked(sink, command, limit)

        def bare() -> Run:
            sink = next(topics)
            return checked(sink, bench("BareLoop", store(), servers, "in", sink))

        peer, _ = faster_spark(theirs)
        peers = {"Millrace": mine, "bare loop": bare, **peer}
        in_turn(f"Drain {MESSAGES:,} messages", peers)


def latency() -> None:
    with broker() as servers:

        def measure(features: str) -> Run:
            source, sink = next(topics), next(topics)
            run(bench("Load", "fill", servers, source, workload("short"), 2))
            command = (
                spark_score("follow", features, servers, source, sink)
                if features
                else score(servers, source, sink, "--guarantee", "at-least-once")
            )
            with background(command):
                file = workload("short")
                return run(bench("Load", "pace", servers, source, sink, file, 20, 10))

        # This is the pipeline with which Spark drains faster.
        peers = {"Millrace": "", "Spark, vocabulary": "vocabulary"}
        in_turn(
            "Latency in ms at 5,000 messages a second",
            {name: partial(measure, features) for name, features in peers.items()},
            "p99",
        )


def in_process() -> None:
    options = [f"-Dmodels={store()}", f"-Dclicks={workload('short')}"]
    jmh = [*java(), *options, "org.openjdk.jmh.Main", "RowBenchmark", "-prof", "gc"]
    print("\nIn-process scoring of a row with 10 visits")
    for line in run(jmh).output.splitlines():
        if re.match(r"RowBenchmark\.\w+(:gc.alloc.rate.norm)? ", line):
            print(" ", line)


def own_stream() -> None:
    print("\nA million rows on a stream of one's own")
    for line in run(bench("OwnStream", store(), workload("short"))).output.splitlines():
        if line.startswith("object reuse"):
            print(" ", line)


def soak() -> None:
    flags = ["--input", workload("short"), "--set", "lr.maxIter=2"]
    run([MILLRACE, "train", JOB, "--models", store(), "--no-promote", *flags])
    with broker() as servers:
        run(bench("Load", "fill", servers, "in", workload("short"), 2))
        load = bench("Load", "pace", servers, "in", "out", workload("short"), 0, 660)
        with background(score(servers, "in", "out")) as job, background(load):
            print("\nLive heap in MB, each minute, with a new model every 10 s:")
            start = time.monotonic()
            for turn in range(1, 61):
                time.sleep(max(0, start + 10 * turn - time.monotonic()))
                if turn % 6 == 0:
                    print(f"  {live_heap(job.pid):.0f}", end="", flush=True)
                run([MILLRACE, "models", "promote", turn % 2 + 1, "--models", store()])
            assert job.poll() is None, "the job has ended"
    print()


def parsers() -> None:
    print("\nEach second parser against its first, on synthetic rows")
    for line in run(bench("ParserBenchmark")).output.splitlines():
        if "times as fast" in line:
            print(" ", line)
