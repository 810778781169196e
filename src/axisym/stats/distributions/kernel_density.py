"""The kernel estimate of the cosines' density, and what Section 6 reads from it."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from axisym.stats import validation
from axisym.stats.distributions.angular import log_area
from axisym.stats.numerics.coordinates import decompose
from axisym.stats.validation import Array
from axisym.stats.wording import with_shared_docs

if TYPE_CHECKING:
    from scipy.interpolate import CubicSpline

_REACH = 9  # bandwidths, beyond which the kernel is below rounding error
_NODES_PER_BANDWIDTH = 40
_NARROWEST_CAP = 3  # bandwidths
_CAP_MISFIT = 1.5  # Kolmogorov's distance times √n
_CAP_NODES = np.linspace(0, 1, 401) ** 2  # shares of a cap's depth, closer together at the pole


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


def _lattice(values: Array, bandwidth: float) -> Array:
    """Nodes near the data. A spline through them costs time linear in n, and is good to 1e-6."""
    cells = np.unique(np.floor((values - values[0]) / bandwidth))
    cells = np.unique(cells[:, None] + np.arange(-_REACH, _REACH + 1))
    within = np.arange(_NODES_PER_BANDWIDTH) / _NODES_PER_BANDWIDTH
    return values[0] + bandwidth * (cells[:, None] + within).ravel()


def _spline(nodes: Array, heights: Array) -> "CubicSpline":
    from scipy.interpolate import CubicSpline  # slow to load, and most jobs need no density

    return CubicSpline(nodes, heights, extrapolate=False)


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
        nodes = _lattice(values, pilot)
        curvature = abs(_spline(nodes, _kernel_mean(values, nodes, pilot, order))(values).mean())
    return float((2 * np.sqrt(np.pi) * curvature * n) ** -0.2)


@dataclass(frozen=True)
class _Cap:
    """A von Mises-Fisher law for the points whose cosine is within `depth` of `pole`, 1 or -1.

    It replaces the kernel estimate there, which spills over the pole. On the sphere its
    log-density falls from `log_peak` with a constant `slope` in the cosine.
    """

    pole: int
    depth: float
    log_peak: float
    slope: float

    def weight(self, cosines: Array) -> Array:
        """Its part in the estimate: 1 near the pole, fading smoothly over the outer half."""
        inwards = np.clip(2 - 2 * (1 - self.pole * cosines) / self.depth, 0, 1)
        return inwards**2 * (3 - 2 * inwards)

    def log_density(self, cosines: Array) -> Array:
        return self.log_peak - self.slope * np.clip(1 - self.pole * cosines, 0, self.depth)


def _log_ring(cosines: Array, p: int) -> Array:
    """The logarithm of the sphere's area for a unit of the cosine."""
    return log_area(p - 1) + special.xlogy((p - 3) / 2, np.abs(1 - cosines**2))


def _fit_cap(cosines: Array, p: int, pole: int, depth: float) -> tuple[_Cap, float]:
    """The cap of greatest likelihood, and how far the points in it are from its law."""
    from scipy.optimize import brentq  # slow to import, and most samples need no cap

    depths = np.sort(np.maximum(1 - pole * cosines, 0))
    depths = depths[depths < depth]
    if not len(depths):
        return _Cap(pole, depth, -np.inf, 0), 0
    edges = depth * _CAP_NODES
    middles = (edges[1:] + edges[:-1]) / 2
    log_areas = _log_ring(1 - middles, p) + np.log(np.diff(edges))

    def excess(slope: float) -> float:
        return special.softmax(log_areas - slope * middles) @ middles - depths.mean()

    # The bound keeps a lone point from making a spike.
    bound = p * min(len(depths), 1000) / depth
    if excess(-bound) * excess(bound) < 0:
        slope = brentq(excess, -bound, bound)
    else:
        slope = np.copysign(bound, excess(0))
    log_masses = log_areas - slope * middles
    shares = np.interp(depths, edges[1:], np.cumsum(special.softmax(log_masses)))
    distance = np.abs(shares - (np.arange(len(depths)) + 0.5) / len(depths)).max()
    log_peak = np.log(len(depths) / len(cosines)) - special.logsumexp(log_masses)
    return _Cap(pole, depth, log_peak, slope), distance * np.sqrt(len(depths))


def _caps(cosines: Array, p: int, bandwidth: float) -> list[_Cap]:
    """At each pole, the deepest cap in which the points fit a law that rises towards it.

    In three dimensions a pole needs one only if the kernels spill a tenth of a point over it. In
    more, the rings shrink to nothing there, so that any spill would make the density infinite.
    """
    caps = []
    for pole in (-1, 1):
        if p == 3 and special.ndtr((pole * cosines - 1) / bandwidth).sum() < 0.1:
            continue
        cap = _fit_cap(cosines, p, pole, min(_NARROWEST_CAP * bandwidth, 1))[0]
        while cap.depth < 1:
            deeper, misfit = _fit_cap(cosines, p, pole, min(2 * cap.depth, 1))
            if misfit > _CAP_MISFIT or deeper.slope < 0:
                break
            cap = deeper
        caps.append(cap)
    return caps


class DensitySet(NamedTuple):
    """Where the estimate exceeds `threshold`: (lower, upper) cosines, each with its top mode."""

    threshold: float
    intervals: list[tuple[float, float]]
    modes: list[float]


@with_shared_docs
class CosineDensity:
    """A Gaussian kernel estimate of the density of the cosines x'theta (Section 6).

    A kernel would spill over a pole that the sample reaches. There the estimate is a von
    Mises-Fisher law instead, over the widest cap in which that law fits the points.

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
        self._cosines = np.sort(decompose(validation.sample_matrix(x), theta).cosines).clip(-1, 1)
        self.theta = validation.read_only(validation.direction(theta, "theta"))
        if bandwidth is None:
            self.bandwidth = plug_in_bandwidth(self._cosines)
        else:
            self.bandwidth = validation.number(bandwidth, "bandwidth", 1e-12)
        self._caps = _caps(self._cosines, len(self.theta), self.bandwidth)
        self._mass = 1.0
        if self._caps:  # Where caps and kernels blend, a little mass is lost or gained.
            self._mass = float(self._spline.integrate(*self._spline.x[[0, -1]]))
            self._spline.c /= self._mass

    @cached_property
    def _spline(self) -> "CubicSpline":
        nodes = _lattice(self._cosines, self.bandwidth)
        for cap in self._caps:
            outside = nodes[cap.pole * nodes < 1 - cap.depth - self.bandwidth / 100]
            nodes = np.union1d(outside, cap.pole * (1 - cap.depth * _CAP_NODES))
        return _spline(nodes, self.pdf(nodes))

    def _pieces(self, cosines: Array) -> tuple[Array, Array]:
        """The kernels' part of the cosine's density, and the caps' log-density on the sphere."""
        distinct, where = np.unique(cosines, return_inverse=True)
        kernels = _kernel_mean(self._cosines, distinct, self.bandwidth)[where]
        log_caps = np.full(cosines.shape, -np.inf)
        for cap in self._caps:
            weight = cap.weight(cosines)
            kernels = kernels * (1 - weight)
            inside = (weight > 0) & (cap.pole * cosines < 1 + 1e-12)
            log_cap = special.xlogy(1, weight) + cap.log_density(cosines)
            log_caps = np.where(inside, log_cap, log_caps)
        return kernels / self._mass, log_caps - np.log(self._mass)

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
        kernels, log_caps = self._pieces(at)
        return (kernels + np.exp(log_caps + _log_ring(at, len(self.theta))))[()]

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
        cosines = decompose(np.atleast_2d(x), self.theta).cosines
        kernels, log_caps = self._pieces(cosines)
        log_rings = np.where(kernels > 0, _log_ring(cosines, len(self.theta)), 0)
        return kernels * np.exp(-log_rings) + np.exp(log_caps)

    @cached_property
    def modes(self) -> Array:
        """Every local maximum, as cosines in increasing order."""
        turning = np.unique(self._spline.derivative().roots())
        turning = turning[np.isfinite(turning)]
        lone_peak = 1 / (len(self._cosines) * self.bandwidth * np.sqrt(2 * np.pi))
        peaks = (self._spline(turning, 2) < 0) & (self._spline(turning) > lone_peak / 2)
        poles = [
            cap.pole
            for cap in self._caps
            if cap.pole * self._spline(cap.pole, 1) > 0 and self._spline(cap.pole) > lone_peak / 2
        ]
        return validation.read_only(_distinct(np.union1d(turning[peaks], poles), self.bandwidth))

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
        poles = [cap.pole for cap in self._caps]
        crossings = _distinct(np.union1d(self._spline.solve(level), poles), self.bandwidth)
        intervals, modes = [], []
        for lower, upper in pairwise(crossings.tolist()):
            inside = self.modes[(self.modes >= lower) & (self.modes <= upper)]
            if len(inside) and self._spline((lower + upper) / 2) > level:
                intervals.append((max(lower, -1.0), min(upper, 1.0)))
                modes.append(float(np.clip(inside[self._spline(inside).argmax()], -1, 1)))
        return DensitySet(threshold, intervals, modes)


def _distinct(roots: Array, bandwidth: float) -> Array:
    """A root on a node of the spline is found from both sides."""
    return roots[np.diff(roots, prepend=-np.inf) > 1e-6 * bandwidth]
