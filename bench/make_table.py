"""Writes a synthetic dense table, table.csv, and job files for it. Needs NumPy.

Usage: make_table.py ROWS FEATURES CLASSES SEED FOLDER

The features are correlated, and there must be at least eight. The label depends on them
linearly and through four products. The job files run on Millrace and, through SparkJob,
on Spark.
"""

import sys
from pathlib import Path

import numpy as np

# For each job file: its model, and the model's params.
MODELS = {
    "logistic": ("LogisticRegression", "maxIter: 100, tol: 0, regParam: 0.0001"),
    "linear": ("LinearRegression", "regParam: 0.0001"),
    "forest": ("RandomForestClassifier", "numTrees: 50, maxDepth: 8, seed: 1"),
    "boosted": ("GBTClassifier", "maxIter: 100, maxDepth: 5, maxBins: 64"),
}


def write_table(
    file: Path, rows: int, names: list[str], classes: int, seed: int
) -> None:
    width = len(names)
    random = np.random.default_rng(seed)
    hidden = random.normal(size=(rows, width))
    features = hidden @ (np.eye(width) + 0.3 * random.normal(size=(width, width)))
    standard = features / features.std(axis=0)
    scores = hidden @ random.normal(size=(width, classes)) * 2 / np.sqrt(width)
    products = standard[:, 0:8:2] * standard[:, 1:8:2]
    scores += products @ random.normal(size=(4, classes))
    labels = (scores + random.gumbel(size=(rows, classes))).argmax(axis=1)
    np.savetxt(
        file,
        np.c_[labels, features],
        fmt=["%d"] + ["%.3f"] * width,
        delimiter=",",
        header=",".join(["y", *names]),
        comments="",
    )


def job_file(names: list[str], model: str, params: str) -> str:
    schema = ", ".join(f"{name} double" for name in ["y", *names])
    assembled = f"inputCols: [{', '.join(names)}], outputCol: features"
    return f"""schema: {schema}
label: y
columns: prediction
stages:
  - {{id: assemble, type: VectorAssembler, params: {{{assembled}}}}}
  - {{id: model, type: {model}, params: {{labelCol: y, {params}}}}}
"""


def main(rows: int, width: int, classes: int, seed: int, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    names = [f"x{i}" for i in range(width)]
    write_table(folder / "table.csv", rows, names, classes, seed)
    for name, (model, params) in MODELS.items():
        (folder / f"{name}.yaml").write_text(job_file(names, model, params))


if __name__ == "__main__":
    if len(sys.argv) != 6:
        sys.exit(__doc__)
    rows, width, classes, seed = map(int, sys.argv[1:5])
    main(rows, width, classes, seed, Path(sys.argv[5]))
