# What every rule uses.

from axisym.pipeline.fingerprint import code
from axisym.pipeline.planned import files_of, job
from axisym.pipeline.receipts import receipt


wildcard_constraints:
    home="results|results/demo",
    key=r"[a-z][a-z0-9_]*_\d+",
    folder="simulations|theory|studies/[a-z0-9_]+",
    study="[a-z0-9_]+",
    part=r"\d+",
    parts=r"\d+",


def figure(stem, name="figure"):
    """A figure's outputs. The PNG also goes into Snakemake's own report."""
    return {name: report(f"{stem}.png", category="Figures"), f"{name}_pdf": f"{stem}.pdf"}


def figures(folder, names):
    return {k: v for name in names for k, v in figure(f"{folder}/{name}", name).items()}


def tables(folder, names):
    return {name: f"{folder}/{name}.csv" for name in names}
