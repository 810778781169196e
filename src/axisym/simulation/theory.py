"""What the theorems predict, as tables."""

from typing import Any, cast

import numpy as np

from axisym.simulation.designs import TESTS, Law, Studies, cells
from axisym.simulation.runner import shape_with_ratio
from axisym.stats.choices import PaperTest, PowerAxis
from axisym.stats.distributions.families import TangentElliptical, TangentVonMisesFisher
from axisym.stats.distributions.information import relative_efficiency
from axisym.stats.symmetry.power import Alternative, local_power, noncentrality


def efficiency_table() -> list[dict[str, Any]]:
    etas = np.arange(0, 121) / 4
    return [
        {"p": p, "eta": eta, "efficiency": value}
        for p in (3, 4, 5, 7, 10)
        for eta, value in zip(etas.tolist(), relative_efficiency(p, etas).tolist(), strict=True)
    ]


def _alternative(p: int, law: Law) -> Alternative:
    theta = np.eye(p)[0]
    if law["family"] == "tangent_elliptical":
        return TangentElliptical(theta, law["eta"], shape_with_ratio(p - 1, law["ratio"]))
    return TangentVonMisesFisher(theta, law["eta"], np.eye(p - 1)[0], law["kappa"])


def local_power_table(studies: Studies, simulated: list[dict[str, str]]) -> list[dict[str, Any]]:
    """The local study's rows, each with its asymptotic power."""
    by_name = {cell.name: cell for cell in cells(studies)}
    rows = []
    for row in simulated:
        label = TESTS[row["test"]]
        if row["exercise"] == "local" and label.procedure != "hybrid_fisher":
            test, axis = cast("PaperTest", label.procedure), cast("PowerAxis", label.axis)
            cell = by_name["/".join(row[key] for key in ("exercise", "alternative", "n", "level"))]
            alternative = _alternative(cell.p, cell.law)
            shift = noncentrality(alternative, cell.n, test, axis=axis)
            power = local_power(alternative, cell.n, test, axis=axis, level=cell.alpha)
            rows.append({**row, "noncentrality": shift, "asymptotic": power})
    return rows
