# What every rule uses.

from axisym.pipeline.fingerprint import code
from axisym.pipeline.receipts import receipt


wildcard_constraints:
    home="results|results/demo",
    key=r"[a-z][a-z0-9_]*_\d+",
    folder="simulations|theory|studies/[a-z0-9_]+",
    study="[a-z0-9_]+",
    part=r"\d+",
    parts=r"\d+",


def job(of_rule, **wildcards):
    """One job's outputs, by name."""
    return {name: str(path).format(**wildcards) for name, path in of_rule.output.items()}


def files_of(jobs):
    """A target asks for every file of every job behind it, so that none goes missing unseen."""
    return list(dict.fromkeys(path for outputs in jobs for path in outputs.values()))


def figure(stem, name="figure"):
    """A figure's outputs. The PNG also goes into Snakemake's own report."""
    return {name: report(f"{stem}.png", category="Figures"), f"{name}_pdf": f"{stem}.pdf"}


def figures(folder, names):
    return {k: v for name in names for k, v in figure(f"{folder}/{name}", name).items()}


def tables(folder, names):
    return {name: f"{folder}/{name}.csv" for name in names}
