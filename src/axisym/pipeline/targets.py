"""What a run can be asked for, and whether the settings allow it. The Snakefile has the files."""

import os
from collections.abc import Collection
from pathlib import Path
from typing import Any, NamedTuple

from axisym.configuration import MIRROR_VARIABLE, Settings, load_settings, suggestion
from axisym.errors import InputError
from axisym.pipeline.cycle_plan import CyclePlan, Selection
from axisym.pipeline.study_plan import StudyPlan


class Target(NamedTuple):
    description: str
    home: str  # This is where a user looks first.
    cycles: Selection | None = None
    needs_every_cycle: bool = False  # Other targets do without the cycles that cannot be had.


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
        needs_every_cycle=True,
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
        "tests and a page for each of your own selections",
        "results/selections",
        "selected",
        needs_every_cycle=True,
    ),
    "demo": Target("the sunspot analysis on a synthetic catalogue", "results/demo"),
}


def check_request(
    settings: Settings, targets: Collection[str], cycles: CyclePlan | None = None
) -> list[str]:
    """Raise if the targets cannot be built with these settings, and return any warnings.

    A caller that has a plan of the `cycles` passes it, so that no catalogue is read twice.
    """
    for name in targets:
        if name not in TARGETS:
            raise InputError(f"there is no target {name!r}; {suggestion(name, TARGETS)}")
    cycles, studies = cycles or CyclePlan(settings), StudyPlan(settings)
    cycles.keys("chosen")
    cycles.keys("selected")
    for folder in studies.folders:
        studies.parts(folder)
    for name, entries in (("studies", settings["studies"]), ("selections", settings["selections"])):
        if name in targets and not entries:
            raise InputError(f"there are no {name}: add one under `{name}` in the configuration")
    if (mirror := settings["mirror"]) and not Path(mirror).is_dir():
        raise InputError(f"setting mirror: there is no folder {mirror}")
    if not mirror and (named := os.environ.get(MIRROR_VARIABLE)):
        return [f"{MIRROR_VARIABLE} names no folder: {named}"]
    return []


_FLAGS = ("replications", "seed")
# These change neither report: they say how a run gets its files, or what else it is asked for.
_NO_BEARING = {"mirror", "offline", "strict", "refresh", "addresses", "download", "points_per_job"}
_NO_BEARING |= {"catalogue", "cycles", "selections"}


def command(target: str, settings: Settings) -> str:
    """The command that makes a report again, with the settings that are not the defaults.

    A setting that has no flag is only named: the manifest has its value.
    """
    defaults: dict[str, Any] = dict(load_settings({}))
    changed = {k: v for k, v in settings.items() if k not in _NO_BEARING and v != defaults[k]}
    words = ["axisym run", target]
    for flag in _FLAGS:
        if (value := changed.pop(flag, None)) is not None:
            words += [f"--{flag}", str(value)]
    if changed:
        words.append(f"--config FILE  # which sets {', '.join(changed)} as in manifest.json")
    return " ".join(words)
