"""Tests of rotational symmetry on the sphere (García-Portugués, Paindaveine and Verdebout, 2020).

The names in ``__all__`` are the public library. Submodules are the workflow's internals.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from axisym.stats.axis import AxisEstimate, AxisWarning, estimate_axis
    from axisym.stats.coordinates import decompose, from_angles, tangent_basis, to_angles
    from axisym.stats.density import CosineDensity
    from axisym.stats.distributions import (
        AngularCentralGaussian,
        NestedTangentVonMisesFisher,
        TangentElliptical,
        TangentVonMisesFisher,
    )
    from axisym.stats.inference import SymmetryResult
    from axisym.stats.information import information_integrals, relative_efficiency
    from axisym.stats.power import local_power, noncentrality, sample_size, simulated_power
    from axisym.stats.symmetry import (
        covariance_test,
        gine_test,
        hybrid_test,
        joint_test,
        kuiper_test,
        location_test,
        parametric_location_test,
        scatter_test,
        semiparametric_location_test,
        watson_test,
    )
    from axisym.tables.directions import read_directions

__version__ = "1.0.0"

__all__ = [
    "AngularCentralGaussian",
    "AxisEstimate",
    "AxisWarning",
    "CosineDensity",
    "NestedTangentVonMisesFisher",
    "SymmetryResult",
    "TangentElliptical",
    "TangentVonMisesFisher",
    "covariance_test",
    "decompose",
    "estimate_axis",
    "from_angles",
    "gine_test",
    "hybrid_test",
    "information_integrals",
    "joint_test",
    "kuiper_test",
    "local_power",
    "location_test",
    "noncentrality",
    "parametric_location_test",
    "read_directions",
    "relative_efficiency",
    "sample_size",
    "scatter_test",
    "semiparametric_location_test",
    "simulated_power",
    "tangent_basis",
    "to_angles",
    "watson_test",
]

_HOMES = (
    "stats.coordinates",
    "stats.axis",
    "stats.symmetry",
    "stats.information",
    "stats.distributions",
    "stats.power",
    "stats.density",
    "tables.directions",
)


def __getattr__(name: str) -> Any:
    # Lazy, so that the command line and the Snakefile start without loading SciPy.
    if name in __all__:
        for home in _HOMES:
            module = import_module(f"axisym.{home}")
            if hasattr(module, name):
                globals()[name] = getattr(module, name)
                return globals()[name]
    raise AttributeError(f"module 'axisym' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
