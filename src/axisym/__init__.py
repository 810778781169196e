"""Tests of rotational symmetry on the sphere (García-Portugués, Paindaveine and Verdebout, 2020).

The names in ``__all__`` are the public library. Submodules are the workflow's internals.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from axisym._version import __version__ as __version__

if TYPE_CHECKING:
    from axisym.datasets import example_births, sunspot_births
    from axisym.figures.plots import plot_cycle, plot_directions, plot_longitudes
    from axisym.stats.axis.axis_estimate import AxisEstimate
    from axisym.stats.distributions.families import (
        AngularCentralGaussian,
        NestedTangentVonMisesFisher,
        TangentElliptical,
        TangentVonMisesFisher,
    )
    from axisym.stats.distributions.information import information_integrals, relative_efficiency
    from axisym.stats.distributions.kernel_density import CosineDensity
    from axisym.stats.longitudes.active_longitudes import (
        ActiveLongitudeResult,
        active_longitude_scan,
    )
    from axisym.stats.longitudes.memory import longitude_memory
    from axisym.stats.longitudes.pooled import PooledLongitudeResult, pooled_longitude_test
    from axisym.stats.numerics.coordinates import decompose, from_angles, tangent_basis, to_angles
    from axisym.stats.symmetry.asymmetry import Asymmetry, measure_asymmetry
    from axisym.stats.symmetry.power import (
        local_power,
        noncentrality,
        sample_size,
        simulated_power,
    )
    from axisym.stats.symmetry.public_tests import (
        covariance_test,
        gine_test,
        hybrid_test,
        joint_test,
        kuiper_test,
        location_test,
        omnibus_test,
        parametric_location_test,
        scatter_test,
        semiparametric_location_test,
        watson_test,
    )
    from axisym.stats.symmetry.sample import SymmetryResult, estimate_axis
    from axisym.stats.validation import AxisWarning
    from axisym.tables.directions import read_directions

__all__ = [
    "ActiveLongitudeResult",
    "AngularCentralGaussian",
    "Asymmetry",
    "AxisEstimate",
    "AxisWarning",
    "CosineDensity",
    "NestedTangentVonMisesFisher",
    "PooledLongitudeResult",
    "SymmetryResult",
    "TangentElliptical",
    "TangentVonMisesFisher",
    "active_longitude_scan",
    "covariance_test",
    "decompose",
    "estimate_axis",
    "example_births",
    "from_angles",
    "gine_test",
    "hybrid_test",
    "information_integrals",
    "joint_test",
    "kuiper_test",
    "local_power",
    "location_test",
    "longitude_memory",
    "measure_asymmetry",
    "noncentrality",
    "omnibus_test",
    "parametric_location_test",
    "plot_cycle",
    "plot_directions",
    "plot_longitudes",
    "pooled_longitude_test",
    "read_directions",
    "relative_efficiency",
    "sample_size",
    "scatter_test",
    "semiparametric_location_test",
    "simulated_power",
    "sunspot_births",
    "tangent_basis",
    "to_angles",
    "watson_test",
]

# The modules are searched in this order, so those that are slow to import come last.
_HOMES = (
    "stats.validation",
    "stats.numerics.coordinates",
    "stats.axis.axis_estimate",
    "stats.symmetry.sample",
    "stats.symmetry.public_tests",
    "stats.symmetry.asymmetry",
    "stats.distributions.information",
    "stats.distributions.families",
    "stats.symmetry.power",
    "stats.distributions.kernel_density",
    "stats.longitudes.active_longitudes",
    "stats.longitudes.memory",
    "stats.longitudes.pooled",
    "datasets",
    "tables.directions",
    "figures.plots",
)

# Hidden from type checkers, which would otherwise accept any misspelt name.
if not TYPE_CHECKING:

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
