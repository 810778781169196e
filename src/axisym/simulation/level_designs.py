"""The designs of the study of levels. The workflow lists them, so this module loads no NumPy."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import yaml

from axisym.bundle import REFERENCE
from axisym.stats.choices import Estimator, Method


class Setting(NamedTuple):
    """One row of the study. `share` is the part of the run's replications that it takes.

    The paper's three tests are always measured, and `also` names the rest. A "cone" or an
    "interval" that misses counts as a rejection. 19 resamples give an exact level of 5%.
    """

    n: int
    share: float
    axis: Literal["given", Estimator] = "auto"
    also: Sequence[str] = ("omnibus", "cone")
    method: Method = "asymptotic"
    p: int = 3
    axial: bool = False
    resamples: int = 19


_STUDY = yaml.safe_load((REFERENCE / "levels.yaml").read_bytes())
SYMMETRIC_SHAPES: list[str] = _STUDY["symmetric_shapes"]
SETTINGS = [Setting(**fields) for fields in _STUDY["settings"]]
SPECIAL_SETTINGS = {
    shape: [Setting(**fields, axial=axial) for axial in (False, True)]
    for shape, fields in _STUDY["misleading"].items()
} | {shape: [Setting(**fields)] for shape, fields in _STUDY["asymmetric"].items()}
LEVEL_PARTS = (*SYMMETRIC_SHAPES, *SPECIAL_SETTINGS)
