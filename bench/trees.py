"""The benchmarks of trees, on the tall table."""

from __future__ import annotations

import itertools
import re
import shutil
from functools import partial
from pathlib import Path

from harness import MILLRACE, ROOT, WORK, fresh, in_turn, java, run
from tables import PYTHON, folder_of, ours, theirs

JUDGED_ROWS = 100_000


def first_rows(table: Path) -> Path:
    """The models are far too small to remember rows, so these show their quality."""
    part = table.with_name("first-rows.csv")
    with open(table) as lines:
        part.write_text("".join(itertools.islice(lines, 1 + JUDGED_ROWS)))
    return part


def area(job: Path, models: Path, rows: Path) -> float:
    flags = ["--input", rows, "--models", models]
    return run([MILLRACE, "evaluate", job, *flags]).number("areaUnderROC")


def beside_spark(model: str) -> None:
    folder = folder_of("tall")
    job, table = folder / f"{model}.yaml", folder / "table.csv"
    in_turn(
        f"Train the tall table, {model}",
        {
            "Millrace": partial(ours, job, table),
            "Spark": partial(theirs, job, table),
        },
    )
    imported = fresh("imported")
    run([MILLRACE, "import-spark", WORK / "theirs", "--models", imported])
    rows = first_rows(table)
    mine, sparks = area(job, WORK / "ours", rows), area(job, imported, rows)
    print(f"  areaUnderROC {mine:.4f}; Spark's {sparks:.4f}")


def second_order_job(folder: Path) -> Path:
    job = folder / "second-order.yaml"
    text = (folder / "boosted.yaml").read_text()
    job.write_text(text.replace("GBTClassifier", "BoostedTreesClassifier"))
    return job


def beside_xgboost() -> None:
    folder = folder_of("tall")
    job, table = second_order_job(folder), folder / "table.csv"
    peer = [PYTHON, ROOT / "bench/xgboost_peer.py", table]
    in_turn(
        "Train the tall table, boosted with second-order leaves",
        {"Millrace": partial(ours, job, table), "XGBoost": partial(run, peer)},
    )
    rows = first_rows(table)
    other = run([*peer, rows]).number("areaUnderROC")
    mine = area(job, WORK / "ours", rows)
    print(f"  areaUnderROC {mine:.4f}; XGBoost's {other:.4f}")
    shutil.copytree(WORK / "ours", fresh("boosted-trees"))


def in_process() -> None:
    folder = folder_of("tall")
    models, table = WORK / "boosted-trees", folder / "table.csv"
    if not models.exists():
        ours(second_order_job(folder), table)
        shutil.copytree(WORK / "ours", models)
    options = [f"-Dmodels={models}", f"-Dtable={table}"]
    jmh = [*java(), *options, "org.openjdk.jmh.Main", "TreeBenchmark"]
    print("\nIn-process scoring of a row by 100 trees of depth 5")
    for line in run(jmh).output.splitlines():
        if re.match(r"TreeBenchmark\.\w+ ", line):
            print(" ", line)
