"""The benchmarks of bounded jobs."""

from __future__ import annotations

import os
import shutil
from functools import partial
from pathlib import Path
from typing import Callable

from harness import FLINK_RUN, JOB, MILLRACE, ROOT, WORK, Run
from harness import cluster, faster_spark, fresh, in_turn, run, spark, workload


def arguments(file: Path, iterations: int, penalty: float) -> list[object]:
    params = ["--set", f"lr.maxIter={iterations}", "--set", f"lr.regParam={penalty}"]
    return ["train", JOB, "--input", file, "--models", fresh("ours"), "--json", *params]


def ours(file: Path, iterations: int, penalty: float, **env: str) -> Run:
    return run([MILLRACE, *arguments(file, iterations, penalty)], 3600, **env)


def train(name: str, iterations: int, penalty: float, sklearn: bool = False) -> None:
    file = workload(name)

    def theirs(features: str, limit: float = 3600) -> Run:
        model = fresh("theirs")
        command = ["SparkPeer", "train", features, file, model, iterations, penalty]
        # The objective with the same features is needed, so this one is not cut off.
        return run([*spark(), *command])

    peer, tried = faster_spark(theirs)
    peers: dict[str, Callable[[], Run]] = {
        "Millrace": partial(ours, file, iterations, penalty),
        **peer,
    }
    if sklearn:
        python = os.environ.get("MILLRACE_PYTHON", "/usr/bin/python3")
        script = [python, ROOT / "bench/sklearn_peer.py", file, iterations, penalty]
        peers["scikit-learn"] = partial(run, script)
    runs = in_turn(f"Train {name}, maxIter {iterations}, regParam {penalty}", peers)
    reached = runs["Millrace"][0].number("objective")
    print(f"  objective {reached:.9f}; Spark's with hashing", end=" ")
    print(f"{tried['hashing'].number('objective'):.9f}")


def search() -> None:
    file = workload("sessions")

    def theirs(features: str, limit: float = 3600) -> Run:
        return run([*spark(), "SparkPeer", "search", features, file], limit)

    def mine() -> Run:
        flags = ["--input", file, "--models", fresh("ours")]
        return run([MILLRACE, "train", ROOT / "bench/search.yaml", "--json", *flags])

    peer, _ = faster_spark(theirs)
    in_turn("3-fold search over 6 candidates", {"Millrace": mine, **peer})


def growth() -> None:
    large = WORK / "short-times-10.jsonl"
    with open(large, "wb") as out:
        for _ in range(10):
            with open(workload("short"), "rb") as part:
                shutil.copyfileobj(part, out)
        out.flush()
        os.fsync(out.fileno())
    small_heap = partial(ours, iterations=10, penalty=0.001, MILLRACE_OPTS="-Xmx1g")
    runs = in_turn(
        "Train under a 1 GB heap",
        {
            "short": lambda: small_heap(workload("short")),
            "ten times short": lambda: small_heap(large),
        },
    )
    print("  spilled:", "spilling" in runs["ten times short"][0].output)
    large.unlink()


def scale_out() -> None:
    """Needs Linux, whose /proc counts the bytes that a process reads and writes."""
    pid = WORK / "cluster/jobmanager.pid"

    def fit(workers: int, iterations: int = 10) -> Run:
        job = [*arguments(workload("long"), iterations, 0.1), "--parallelism", workers]
        return run([*FLINK_RUN, *job], 3600, **env)

    def traffic(workers: int, iterations: int) -> int:
        counters = Path(f"/proc/{pid.read_text().strip()}/io")
        before = counters.read_text().split()
        fit(workers, iterations)
        after = counters.read_text().split()
        return sum(int(after[i]) - int(before[i]) for i in (1, 3))

    for slots, sizes in (1, (1, 2)), (32, (64,)):
        with cluster(slots) as env:
            fit(sizes[-1], 1)
            for workers in sizes:
                each = (traffic(workers, 7) - traffic(workers, 2)) / 5e6
                print(f"\n{workers} workers: {each:.1f} MB an iteration", end=" ")
                print("into and out of the JobManager", flush=True)
            if slots == 1:
                peers = {"two": lambda: fit(2), "one": lambda: fit(1)}
                in_turn("Train long on TaskManager processes", peers)
