"""The benchmarks of tables and texts. Both engines run the same job file."""

from __future__ import annotations

import os
import shutil
from functools import partial
from pathlib import Path
from typing import Callable

from harness import FLINK_RUN, MILLRACE, ROOT, WORK, Run
from harness import cluster, fresh, in_turn, run, spark

PYTHON = os.environ.get("MILLRACE_PYTHON", "/usr/bin/python3")
# Rows, features, classes and the seed.
SHAPES = {"wide": (200_000, 200, 10, 1), "tall": (1_000_000, 28, 2, 1)}


def folder_of(shape: str) -> Path:
    folder = WORK / shape
    # The generator writes this file last.
    if not (folder / "boosted.yaml").exists():
        run([PYTHON, ROOT / "bench/make_table.py", *SHAPES[shape], folder])
    return folder


def ours(job: Path, table: Path) -> Run:
    return run([MILLRACE, "train", job, "--input", table, "--models", fresh("ours")])


def theirs(job: Path, table: Path) -> Run:
    return run([*spark(), "SparkJob", "train", job, table, fresh("theirs")])


def on_a_cluster(job: Path, table: Path) -> Run:
    """The cluster is new each time, and its start is not timed."""
    with cluster() as env:
        flags = ["--input", table, "--models", fresh("ours")]
        return run([*FLINK_RUN, "train", job, *flags], 3600, **env)


def train(shape: str, model: str, flink_run: bool = False) -> None:
    folder = folder_of(shape)
    job, table = folder / f"{model}.yaml", folder / "table.csv"
    peers: dict[str, Callable[[], Run]] = {
        "Millrace": partial(ours, job, table),
        "Spark": partial(theirs, job, table),
    }
    if model == "logistic":
        script = [PYTHON, ROOT / "bench/sklearn_table_peer.py", table]
        peers["scikit-learn"] = partial(run, script)
    if flink_run:
        peers["Millrace, flink run"] = partial(on_a_cluster, job, table)
    in_turn(f"Train the {shape} table, {model}", peers)


def parquet() -> None:
    folder = folder_of("wide")
    table = folder / "table.parquet"
    if not (table / "_SUCCESS").exists():
        run([*spark(), "SparkPeer", "to-parquet", folder / "table.csv", table])
    peer = [*spark(), "SparkPeer", "train-parquet", table]
    in_turn(
        "Train the wide table from Parquet, logistic",
        {
            "Millrace": partial(ours, folder / "logistic.yaml", table),
            "Spark": lambda: run([*peer, fresh("theirs")]),
        },
    )


def predict() -> None:
    folder = folder_of("wide")
    job, table = folder / "logistic.yaml", folder / "table.csv"
    models, model = folder / "models", folder / "spark-model"
    if not model.exists():
        ours(job, table)
        shutil.move(WORK / "ours", models)
        run([*spark(), "SparkJob", "train", job, table, model])
    flags = ["--input", table, "--models", models, "--output", WORK / "out.jsonl"]
    peer = [*spark(), "SparkPeer", "predict-table", model, table]
    in_turn(
        "Predict the wide table",
        {
            "Millrace": partial(run, [MILLRACE, "predict", job, *flags]),
            "Spark": lambda: run([*peer, fresh("predicted")]),
        },
    )


def text() -> None:
    job, file = ROOT / "bench/text.yaml", WORK / "text.jsonl"
    if not file.exists():
        part = file.with_suffix(".part")
        run([PYTHON, ROOT / "bench/make_documents.py", 200, part])
        part.rename(file)
    in_turn(
        "Train on 200 MB of text",
        {"Millrace": partial(ours, job, file), "Spark": partial(theirs, job, file)},
    )
