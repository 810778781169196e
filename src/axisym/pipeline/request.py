"""Check that the targets can be built with these settings."""

import os
from collections.abc import Collection
from pathlib import Path

from axisym.configuration import MIRROR_VARIABLE, Settings
from axisym.errors import InputError
from axisym.pipeline.cycle_plan import CyclePlan
from axisym.pipeline.study_plan import StudyPlan


def check_request(
    settings: Settings, targets: Collection[str], cycles: CyclePlan | None = None
) -> list[str]:
    """Raise if they cannot, and return any warnings. `cycles` saves reading a catalogue again."""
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
