"""The families that a study can draw from: one record for each.

Planning a run reads this table, so it loads no NumPy.
"""

from typing import NamedTuple

MIXTURE = "mixture"  # of any of the families below, equally likely


class Parameter(NamedTuple):
    neutral: float  # its value under symmetry, and where a study does not set it
    least: float
    most: float


class Family(NamedTuple):
    parameters: dict[str, Parameter]
    sampler: str  # the name of its function in runner.py


_CONCENTRATION = Parameter(0, 0, 1e8)
_ABOUT_AN_AXIS = {"eta": _CONCENTRATION, "tilt": Parameter(0, -7, 7)}
FAMILIES = {
    "vmf": Family(_ABOUT_AN_AXIS, "tangent"),
    "tangent_elliptical": Family({**_ABOUT_AN_AXIS, "ratio": Parameter(1, 1e-8, 1e8)}, "tangent"),
    "tangent_vmf": Family({**_ABOUT_AN_AXIS, "kappa": _CONCENTRATION}, "tangent"),
    "fisher_bingham": Family(
        {"eta": _CONCENTRATION, "ovalness": Parameter(0, 0, 1000)}, "fisher_bingham"
    ),
}
