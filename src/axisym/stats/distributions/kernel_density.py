"""The kernel estimate of the cosines' density, and what Section 6 reads from it."""

from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from axisym.stats import validation
from axisym.stats.docstrings import with_shared_docs
from axisym.stats.numerics.coordinates import decompose
from axisym.stats.numerics.quadrature import log_area
from axisym.stats.validation import Array

if TYPE_CHECKING:
    from scipy.interpolate import CubicSpline

_REACH = 9  # bandwidths, beyond which the kernel is below rounding error
_NODES_PER_BANDWIDTH = 40


def _kernel_mean(values: Array, at: Array, bandwidth: float, derivative: int = 0) -> Array:
    """The Gaussian kernel estimate, or an even derivative of it. Both arrays are sorted."""
    result = np.empty(len(at))
    rows = int(np.clip(100_000 // len(values), 1, 64))
    in_squares = np.polynomial.hermite_e.herme2poly([0] * derivative + [1])[::-2]
    for start in range(0, len(at), rows):
        chunk = at[start : start + rows]
        ends = chunk[0] - _REACH * bandwidth, chunk[-1] + _REACH * bandwidth
        z = (chunk[:, None] - values[slice(*np.searchsorted(values, ends))]) / bandwidth
        squares = z * z
        kernel = np.exp(-0.5 * squares)
        if derivative:
            kernel *= np.polyval(in_squares, squares)
        result[start : start + rows] = kernel.sum(axis=1)
    return result / (len(values) * np.sqrt(2 * np.pi) * bandwidth ** (derivative + 1))


def _kernel_spline(values: Array, bandwidth: float, derivative: int = 0) -> "CubicSpline":
    """The exact estimate on a fine lattice near the data, joined up: linear in n, good to 1e-6."""
    from scipy.interpolate import CubicSpline  # slow to load, and most jobs need no density

    cells = np.unique(np.floor((values - values[0]) / bandwidth))
    cells = np.unique(cells[:, None] + np.arange(-_REACH, _REACH + 1))
    within = np.arange(_NODES_PER_BANDWIDTH) / _NODES_PER_BANDWIDTH
    nodes = values[0] + bandwidth * (cells[:, None] + within).ravel()
    return CubicSpline(nodes, _kernel_mean(values, nodes, bandwidth, derivative), extrapolate=False)


def plug_in_bandwidth(values: Array) -> float:
    """Sheather and Jones's two-stage direct plug-in bandwidth, for sorted values."""
    n = len(values)
    lower, upper = np.quantile(values, [0.25, 0.75])
    scale = min(values.std(ddof=1), (upper - lower) / 1.349 or np.inf)
    if scale < 1e-12:
        raise ValueError("the cosines of x have no spread, so no bandwidth can be chosen")
    curvature = 105 / (32 * np.sqrt(np.pi) * scale**9)  # ψ₈ of a normal law
    for order, kernel_at_zero in ((6, 15), (4, 3)):
        pilot = (2 * kernel_at_zero / (np.sqrt(2 * np.pi) * curvature * n)) ** (1 / (order + 3))
        curvature = abs(_kernel_spline(values, pilot, order)(values).mean())
    return float((2 * np.sqrt(np.pi) * curvature * n) ** -0.2)


class DensitySet(NamedTuple):
    """Where the estimate exceeds `threshold`: (lower, upper) cosines, each with its top mode."""

    threshold: float
    intervals: list[tuple[float, float]]
    modes: list[float]


@with_shared_docs
class CosineDensity:
    """A Gaussian kernel estimate of the density of the cosines x'theta (Section 6).

    There is no boundary correction, so it suits samples that stay clear of the poles.

    Parameters
    ----------
    {x}
    theta : array_like or AxisEstimate
        The axis.
    bandwidth : float, optional
        By default, Sheather and Jones's direct plug-in.

    Examples
    --------
    >>> import numpy as np, axisym
    >>> x = axisym.from_angles(np.random.default_rng(1).normal(30, 5, 500), np.arange(500))
    >>> density = axisym.CosineDensity(x, [0, 0, 1])
    >>> density.modes[density.pdf(density.modes).argmax()].round(1).item()
    0.5
    """

    def __init__(self, x: ArrayLike, theta: ArrayLike, bandwidth: float | None = None) -> None:
        self._cosines = np.sort(decompose(validation.sample_matrix(x), theta).cosines)
        self.theta = validation.read_only(validation.direction(theta, "theta"))
        if bandwidth is None:
            self.bandwidth = plug_in_bandwidth(self._cosines)
        else:
            self.bandwidth = validation.number(bandwidth, "bandwidth", 1e-12)

    @cached_property
    def _spline(self) -> "CubicSpline":
        return _kernel_spline(self._cosines, self.bandwidth)

    def pdf(self, cosines: ArrayLike) -> Array:
        """The estimated density of the cosine.

        Parameters
        ----------
        cosines : array_like

        Returns
        -------
        ndarray
            Shaped as `cosines`.

        Examples
        --------
        >>> import numpy as np, axisym
        >>> x = axisym.from_angles(np.random.default_rng(1).normal(30, 5, 500), np.arange(500))
        >>> density = axisym.CosineDensity(x, [0, 0, 1])
        >>> print(density.pdf(0.5).round(1))
        5.9
        """
        at = validation.finite_array(cosines, "cosines")
        distinct, where = np.unique(at, return_inverse=True)
        return _kernel_mean(self._cosines, distinct, self.bandwidth)[where].reshape(at.shape)[()]

    def sphere_pdf(self, x: ArrayLike) -> Array:
        """The rotationally symmetric density on the sphere that the estimate implies.

        Parameters
        ----------
        x : array_like, shape (n, p)
            Unit vectors, one a row.

        Returns
        -------
        ndarray, shape (n,)

        Examples
        --------
        >>> import numpy as np, axisym
        >>> x = axisym.from_angles(np.random.default_rng(1).normal(30, 5, 500), np.arange(500))
        >>> density = axisym.CosineDensity(x, [0, 0, 1])
        >>> density.sphere_pdf(axisym.from_angles(30, [0, 90])).round(1).tolist()
        [0.9, 0.9]
        """
        cosines, p = decompose(np.atleast_2d(x), self.theta).cosines, len(self.theta)
        log_ring = log_area(p - 1) + special.xlogy((p - 3) / 2, np.abs(1 - cosines**2))
        return self.pdf(cosines) * np.exp(-log_ring)

    @cached_property
    def modes(self) -> Array:
        """Every local maximum, as cosines in increasing order."""
        turning = np.unique(self._spline.derivative().roots())
        turning = turning[np.isfinite(turning)]
        lone_peak = 1 / (len(self._cosines) * self.bandwidth * np.sqrt(2 * np.pi))
        peaks = (self._spline(turning, 2) < 0) & (self._spline(turning) > lone_peak / 2)
        return validation.read_only(_distinct(turning[peaks], self.bandwidth))

    def highest_density_set(self, probability: float = 0.9) -> DensitySet:
        """The shortest set of cosines that holds a share of the sample.

        Parameters
        ----------
        probability : float
            That share.

        Returns
        -------
        threshold : float
            The least density in the set.
        intervals : list of (float, float)
            Its lower and upper ends.
        modes : list of float
            The highest mode in each interval.

        Examples
        --------
        >>> import numpy as np, axisym
        >>> x = axisym.from_angles(np.random.default_rng(1).normal(30, 5, 500), np.arange(500))
        >>> density = axisym.CosineDensity(x, [0, 0, 1])
        >>> np.degrees(np.arcsin(density.highest_density_set(0.9).intervals)).round().tolist()
        [[22.0, 37.0]]
        """
        share = validation.probability(probability, "probability")
        threshold = float(np.quantile(self._spline(self._cosines), 1 - share))
        # Just below it, so that tied points at the very threshold are inside the set.
        level = threshold * (1 - 1e-8)
        crossings = _distinct(np.sort(self._spline.solve(level)), self.bandwidth)
        intervals, modes = [], []
        for lower, upper in pairwise(crossings.tolist()):
            inside = self.modes[(self.modes > lower) & (self.modes < upper)]
            if len(inside) and self._spline((lower + upper) / 2) > level:
                intervals.append((max(lower, -1.0), min(upper, 1.0)))
                modes.append(float(np.clip(inside[self._spline(inside).argmax()], -1, 1)))
        return DensitySet(threshold, intervals, modes)


def _distinct(roots: Array, bandwidth: float) -> Array:
    """A root on a node of the spline is found from both sides."""
    return roots[np.diff(roots, prepend=-np.inf) > 1e-6 * bandwidth]
