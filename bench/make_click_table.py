"""Writes a synthetic table in the shape of advertising logs, and job files for it.

Usage: make_click_table.py ROWS SEED FOLDER

The table, table.csv, has 13 counts, and 20 columns of codes with 10 to 500,000 values,
a few of which are common. The job files run on Millrace and, through SparkJob, on
Spark. Needs NumPy.
"""

import sys
from pathlib import Path

import numpy as np

# How many different values each column of codes can have.
CODE_SIZES = [10, 30, 100, 300, 1000, 3000, 10_000, 30_000, 100_000, 500_000] * 2
COUNTS = [f"i{k}" for k in range(13)]
CODES = [f"c{k}" for k in range(len(CODE_SIZES))]
# A stage's type, and its params.
Stage = tuple[str, str]


def write_table(file: Path, rows: int, seed: int) -> None:
    random = np.random.default_rng(seed)
    counts = np.floor(random.lognormal(1, 1.5, size=(rows, len(COUNTS)))).astype(int)
    scores = np.log1p(counts) @ random.normal(size=len(COUNTS)) * 0.2
    codes = []
    for size in CODE_SIZES:
        drawn = (random.zipf(1.2, rows) - 1) % size
        scores += random.normal(size=size)[drawn] * 0.3
        values = [f"{value:08x}" for value in random.integers(0, 2**32, size)]
        codes.append(np.array(values)[drawn])
    labels = (scores - scores.mean() - 1 + random.logistic(size=rows) > 0).astype(int)
    with file.open("w") as out:
        out.write(",".join(["y", *COUNTS, *CODES]) + "\n")
        for row in zip(labels.astype(str), *counts.astype(str).T, *codes):
            out.write(",".join(row) + "\n")


def listed(names: list[str]) -> str:
    return f"[{', '.join(names)}]"


def assembled(names: list[str], output: str) -> str:
    return f"inputCols: {listed(names)}, outputCol: {output}"


def mapped(inputs: list[str], outputs: list[str]) -> str:
    return f"inputCols: {listed(inputs)}, outputCols: {listed(outputs)}"


def jobs() -> dict[str, list[Stage]]:
    indexed = [name + "i" for name in CODES]
    encoded = [name + "o" for name in CODES]
    logistic = "LogisticRegression", "labelCol: y, maxIter: 30, tol: 0, regParam: 0.01"
    return {
        "hashed": [("FeatureHasher", assembled(COUNTS + CODES, "features")), logistic],
        "one-hot": [
            ("StringIndexer", mapped(CODES, indexed) + ", handleInvalid: keep"),
            ("OneHotEncoder", mapped(indexed, encoded)),
            ("VectorAssembler", assembled(COUNTS + encoded, "features")),
            logistic,
        ],
        "k-means": [
            ("VectorAssembler", assembled(COUNTS, "raw")),
            ("StandardScaler", "inputCol: raw, outputCol: features"),
            ("KMeans", "k: 50, maxIter: 20, tol: 0, seed: 1"),
        ],
    }


def job_file(stages: list[Stage]) -> str:
    fields = [f"{name} double" for name in ["y", *COUNTS]]
    fields += [f"{name} string" for name in CODES]
    text = f"schema: {', '.join(fields)}\nlabel: y\ncolumns: prediction\nstages:\n"
    for i, (kind, params) in enumerate(stages):
        text += f"  - {{id: s{i}, type: {kind}, params: {{{params}}}}}\n"
    return text


def main(rows: int, seed: int, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    write_table(folder / "table.csv", rows, seed)
    for name, stages in jobs().items():
        (folder / f"{name}.yaml").write_text(job_file(stages))


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    main(int(sys.argv[1]), int(sys.argv[2]), Path(sys.argv[3]))
