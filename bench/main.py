"""`make bench`: Millrace and its peers in turn, on the same input.

Usage: main.py [NAME...]. docs/performance.md describes each benchmark.
"""

import sys
from typing import Callable

import learning
import scoring
import tables
import training
import trees
from harness import WORK, print_matrix

BENCHMARKS: dict[str, Callable[[], None]] = {
    "long": lambda: training.train("long", 10, 0.001, sklearn=True),
    "converge": lambda: training.train("long", 1000, 0.1),
    "short": lambda: training.train("short", 10, 0.001),
    "search": training.search,
    "wide": lambda: tables.train("wide", "logistic", flink_run=True),
    "parquet": tables.parquet,
    "tall": lambda: tables.train("tall", "logistic"),
    "wide-linear": lambda: tables.train("wide", "linear"),
    "text": tables.text,
    "forest": lambda: trees.beside_spark("forest"),
    "gbt": lambda: trees.beside_spark("boosted"),
    "xgboost": trees.beside_xgboost,
    "predict": scoring.predict,
    "predict-wide": tables.predict,
    "drain": scoring.drain,
    "latency": scoring.latency,
    "in-process": scoring.in_process,
    "in-process-trees": trees.in_process,
    "own-stream": scoring.own_stream,
    "parsers": scoring.parsers,
    "learn": learning.drain,
    "learn-latency": learning.latency,
    "growth": training.growth,
    "scale-out": training.scale_out,
    "soak": scoring.soak,
    "learn-soak": learning.soak,
}

if __name__ == "__main__":
    if set(sys.argv[1:]) - set(BENCHMARKS):
        sys.exit(f"Choose from: {' '.join(BENCHMARKS)}")
    WORK.mkdir(parents=True, exist_ok=True)
    for name in sys.argv[1:] or BENCHMARKS:
        BENCHMARKS[name]()
    print_matrix()
