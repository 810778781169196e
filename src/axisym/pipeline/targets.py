"""What a run can be asked for. The Snakefile has each target's files."""

from typing import Literal, NamedTuple

# The sets of solar cycles that targets analyse.
Selection = Literal["chosen", "paper", "replication", "every", "selected", "demo"]


class Target(NamedTuple):
    description: str
    home: str  # This is where a user looks first.
    cycles: Selection | None = None


_REJECTIONS = "results/simulations/rejections.csv"
TARGETS = {
    "all": Target(
        "the whole replication: sunspots, simulations, theory, notebooks, claims, report",
        "results/report.html",
        "replication",
    ),
    "sunspots": Target(
        "tests, density, figures and a page for each of the chosen cycles",
        "results/sunspots",
        "chosen",
    ),
    "simulations": Target(
        "the four exercises and their figures, and your own studies", _REJECTIONS
    ),
    "rejections": Target("the four exercises' table alone", _REJECTIONS),
    "studies": Target("your own studies alone", "results/studies"),
    "theory": Target("density contours, relative efficiency, local power", "results/theory"),
    "levels": Target("the library's level on symmetric data", "results/levels/levels.csv"),
    "cycles": Target(
        "every cycle of every catalogue, with robustness analyses and a report",
        "results/cycles/report.html",
        "every",
    ),
    "selections": Target(
        "tests and a page for each of your own selections", "results/selections", "selected"
    ),
    "demo": Target("the sunspot analysis on a synthetic catalogue", "results/demo"),
}
