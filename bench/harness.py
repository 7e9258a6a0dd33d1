"""Runs and times whole processes, and prepares what they need."""

from __future__ import annotations

import contextlib
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Callable, Iterator, Sequence

ROOT = Path(__file__).resolve().parent.parent
WORK = Path(os.environ.get("BENCH_DIR", ROOT / "target/bench"))
RUNS = int(os.environ.get("RUNS", "3"))
MILLRACE = ROOT / "bin/millrace"
FLINK_RUN = [ROOT / "bin/flink-local", "run", ROOT / "target/millrace-job.jar"]
JOB = ROOT / "jobs/clickstream.yaml"
# The arguments of make_workload.py for each workload.
WORKLOADS = {
    "long": "36138 142",
    "short": "500000 10",
    "sessions": "10400 10 --sites 2500 --spread 0 --visits-per-favourite 1",
}
Command = Sequence[object]
# For each benchmark that has run beside Spark: its time over ours.
SPEED_UPS: dict[str, float] = {}


@dataclass
class Run:
    seconds: float
    megabytes: float
    output: str
    cut_off: bool = False

    def number(self, name: str) -> float:
        """The last number that the process printed after a word."""
        return float(re.findall(name + r"\W+([\d.]+(?:E-?\d+)?)", self.output)[-1])


def words(command: Command) -> list[str]:
    return [str(word) for word in command]


def run(command: Command, limit: float = 3600, **env: str) -> Run:
    with tempfile.TemporaryFile("w+") as log:
        start = time.monotonic()
        process = subprocess.Popen(
            words(command), stdout=log, stderr=log, env={**os.environ, **env}
        )
        timer = threading.Timer(limit, process.kill)
        timer.start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.monotonic() - start
        timer.cancel()
        log.seek(0)
        result = Run(seconds, usage.ru_maxrss / 1024, log.read(), seconds >= limit)
    if status != 0 and not result.cut_off:
        sys.exit(f"{words(command)[:3]} failed:\n{result.output[-3000:]}")
    return result


@contextlib.contextmanager
def background(command: Command) -> Iterator[subprocess.Popen[str]]:
    with open(WORK / "background.log", "a") as log, subprocess.Popen(
        words(command), stdout=subprocess.PIPE, stderr=log, text=True
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def fresh(name: str) -> Path:
    shutil.rmtree(WORK / name, ignore_errors=True)
    return WORK / name


def workload(name: str) -> Path:
    file = WORK / f"{name}.jsonl"
    if not file.exists():
        with open(file.with_suffix(".part"), "w") as out:
            script = words([sys.executable, ROOT / "bench/make_workload.py"])
            subprocess.run(script + WORKLOADS[name].split(), stdout=out, check=True)
        file.with_suffix(".part").rename(file)
    return file


def tool(name: str) -> str:
    home = os.environ.get("JAVA_HOME")
    return f"{home}/bin/{name}" if home else name


def live_heap(pid: int) -> float:
    """In MB, after a full collection."""
    histogram = run([tool("jcmd"), pid, "GC.class_histogram"])
    return int(histogram.output.split()[-1]) / 2**20


def dependencies(pom: Path) -> str:
    file = WORK / f"{pom.parent.name}.classpath"
    goal = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:build-classpath"
    run(["mvn", "-B", "-q", "-f", pom, goal, f"-Dmdep.outputFile={file}"])
    return file.read_text()


@cache
def spark() -> list[object]:
    """The command that runs a class of bench/spark. The first call builds them."""
    script = ROOT / "bench/spark/run"
    run([script, "--version"])
    return [script]


@cache
def java() -> list[object]:
    """For the classes of dev.millrace.bench."""
    jars = dependencies(ROOT / "pom.xml")
    path = f"{ROOT}/target/test-classes:{ROOT}/target/classes:{jars}"
    return [tool("java"), "-XX:+UseSerialGC", "-cp", path]


def in_turn(
    title: str, peers: dict[str, Callable[[], Run]], unit: str = ""
) -> dict[str, list[Run]]:
    """Alternates the runs, and prints each median with its ratio to the first's."""
    runs: dict[str, list[Run]] = {name: [] for name in peers}
    for _ in range(RUNS):
        for name, start in peers.items():
            runs[name].append(start())
    values = {
        name: [each.number(unit) if unit else each.seconds for each in its]
        for name, its in runs.items()
    }
    first = statistics.median(next(iter(values.values())))
    print(f"\n{title}")
    for name, its in values.items():
        if name.startswith("Spark") and not unit:
            for ours in (each for each in values if each.startswith("Millrace")):
                key = title + ours.removeprefix("Millrace")
                SPEED_UPS[key] = statistics.median(its) / statistics.median(
                    values[ours]
                )
    for name, its in values.items():
        median = statistics.median(its)
        memory = statistics.median(each.megabytes for each in runs[name])
        print(
            f"  {name:28}{median:8.1f} {unit or 's'}  ratio {median / first:6.2f}"
            + ("" if unit else f"  peak {memory:5.0f} MB")
            + f"  runs {' '.join(f'{value:.1f}' for value in its)}",
            flush=True,
        )
    return runs


def print_matrix() -> None:
    if SPEED_UPS:
        print("\nTimes as fast as Spark")
        for title, ratio in SPEED_UPS.items():
            print(f"  {ratio:5.1f}  {title}")
        mean = statistics.geometric_mean(SPEED_UPS.values())
        print(f"  {mean:5.1f}  geometric mean\n  {min(SPEED_UPS.values()):5.1f}  worst")


@contextlib.contextmanager
def cluster(slots: int = 2) -> Iterator[dict[str, str]]:
    """Two TaskManager processes with Java's default flags. Gives their environment."""
    env = {
        "MILLRACE_CLUSTER_DIR": str(WORK / "cluster"),
        "MILLRACE_CLUSTER_PORT": "18981",
    }
    script = ROOT / "bin/flink-cluster"
    run([script, "up"], 300, MILLRACE_CLUSTER_SLOTS=str(slots), **env)
    try:
        yield env
    finally:
        run([script, "down"], 300, **env)


def faster_spark(
    start: Callable[[str, float], Run]
) -> tuple[dict[str, Callable[[], Run]], dict[str, Run]]:
    """Tries both pipelines, and cuts the second off once it is clearly slower.

    Returns the faster as a peer, whose first run is this trial; and both trials.
    """
    tried = {"vocabulary": start("vocabulary", 3600)}
    tried["hashing"] = start("hashing", 1.1 * tried["vocabulary"].seconds)
    for name, each in tried.items():
        verdict = "cut off at" if each.cut_off else "took"
        print(f"\n  Spark with {name} {verdict} {each.seconds:.1f} s", end="")
    best = min(tried, key=lambda name: tried[name].seconds)
    first = [tried[best]]
    return {
        f"Spark, {best}": lambda: first.pop() if first else start(best, 3600)
    }, tried
