"""The paper's theorems, each checked by integration or simulation, and what they predict.

Every function whose name ends in `_table` gives the rows of one file in results/theory.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import product
from typing import Any, NamedTuple, cast

import numpy as np
from scipy import special

from axisym.simulation.designs import TESTS, Studies, cells
from axisym.simulation.runner import shape_with_ratio
from axisym.stats.axis.estimators import spherical_mean
from axisym.stats.choices import ALPHA, PaperTest, PowerAxis
from axisym.stats.distributions import components
from axisym.stats.distributions.angular import CosineLaw, cosine_law
from axisym.stats.distributions.draws import stream
from axisym.stats.distributions.families import TangentElliptical, TangentVonMisesFisher
from axisym.stats.distributions.information import (
    Integrals,
    integrals,
    location_efficiency,
    relative_efficiency,
)
from axisym.stats.numerics.geometry import Decomposition, decomposition, dot
from axisym.stats.symmetry import statistics
from axisym.stats.symmetry.null_laws import ChiSquared
from axisym.stats.symmetry.power import Alternative, local_power, noncentrality
from axisym.stats.symmetry.procedures import PROCEDURES, rejects
from axisym.stats.validation import Array

Rows = list[dict[str, Any]]
OVAL, SKEW = FAMILIES = ("tangent_elliptical", "tangent_vmf")
_SIZES = [10**power for power in range(2, 7)]
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)
_BATCH = 50  # This many samples fit the cache.


@dataclass(frozen=True)
class Angular:
    """g(t) = exp(linear t - quadratic t²), with its derivatives in closed form."""

    name: str
    linear: float
    quadratic: float

    def __call__(self, cosines: Array) -> Array:
        return np.exp((self.linear - self.quadratic * cosines) * cosines)

    def score(self, cosines: Array, sines: Array) -> Array:
        """Return φ_g(V) √(1 - V²)."""
        return (self.linear - 2 * self.quadratic * cosines) * sines

    def score_slope(self, cosines: Array, sines: Array) -> Array:
        """Return the score's derivative in the polar angle."""
        return self.score(cosines, cosines) + 2 * self.quadratic * sines**2


CLUSTER = Angular("exp(2t)", 2, 0)  # This is a von Mises-Fisher law.
RING = Angular("exp(2t − 2t²)", 2, 2)  # It is highest 60° from the axis, so far from any vMF.
_DIMENSIONS_AND_LAWS = [(3, CLUSTER), (4, RING)]


@cache  # A law keeps its grid and its score there, which are slow to make.
def _law_of(p: int, g: Angular) -> CosineLaw:
    return cosine_law(p, g if g.quadratic else g.linear)


class SphereGrid(NamedTuple):
    """`points` with shape (p, count), the area that each stands for, and the box that holds it."""

    points: Array
    areas: Array
    boxes: Array


def even_edges(p: int, count: int) -> list[Array]:
    """Cut each polar angle into `count` boxes, and the last circle into twice as many."""
    polar, circle = np.linspace(0, np.pi, count + 1), np.linspace(-np.pi, np.pi, 2 * count + 1)
    return [polar] * (p - 2) + [circle]


def sphere_grid(edges: list[Array]) -> SphereGrid:
    """Put Gauss and Legendre's rule in each box. The first angle is that to the first axis."""
    points, areas, boxes, count = np.ones((1, 1)), np.ones(1), np.zeros(1, int), 1
    for power, cuts in enumerate(reversed(edges)):
        half = np.diff(cuts)[:, None] / 2
        angles = (cuts[:-1, None] + half * (1 + _NODES)).ravel()
        cosines = np.repeat(np.cos(angles), len(points))[:, None]
        points = np.hstack([cosines, np.kron(np.sin(angles)[:, None], points)])
        areas = np.kron((half * _WEIGHTS).ravel() * np.sin(angles) ** power, areas)
        boxes = (np.arange(len(angles))[:, None] // len(_NODES) * count + boxes).ravel()
        count *= len(half)
    return SphereGrid(points.T.copy(), areas, boxes)


def box_counts(points: Array, edges: list[Array]) -> Array:
    """Count the rows that lie in each box, in the order of `SphereGrid.boxes`."""
    rest = [np.linalg.norm(points[:, k + 1 :], axis=1) for k in range(len(edges) - 1)]
    angles = np.arctan2([*rest, points[:, -1]], points.T[:-1])
    return np.histogramdd(angles.T, edges)[0].ravel()


def _polar_grid(p: int) -> SphereGrid:
    """The boxes shrink towards both poles, since the signs about a moved axis jump near them."""
    near = np.geomspace(1e-4, np.pi / 2, 12)
    polar = np.array([0, *near, *(np.pi - near[-2::-1]), np.pi])
    return sphere_grid([polar, *even_edges(p, 2)[1:]])


def _oblique_change(family: str, q: int) -> Array:
    """Return the paper's L (a matrix) or d (a vector), along no coordinate axis."""
    oblique = np.arange(1.0, q + 1) / q
    traceless = np.outer(oblique, oblique) - oblique @ oblique / q * np.eye(q)
    return 2 * (traceless if family == OVAL else oblique)


def _local_law(
    cosines: CosineLaw, change: Array, n: float, shift: Array | int = 0
) -> components.Tangent:
    """Make the local alternative with this L or d. An infinite n gives the symmetric law.

    `shift` is the paper's t, in the tangent basis, which turns with the axis.
    """
    step, identity = n**-0.5, np.eye(cosines.p)
    turn = np.zeros_like(identity)
    turn[1:, 0], turn[0, 1:] = step * shift, -step * shift
    frame = np.linalg.solve(identity - turn / 2, identity + turn / 2)
    if change.ndim == 2:
        shape = identity[1:, 1:] + step * change
        return components.Tangent(frame, cosines, components.CentralGaussian(shape))
    size = float(np.linalg.norm(change))
    signs = components.von_mises_fisher(change / size, step * size)
    return components.Tangent(frame, cosines, signs)


def _batches(law: components.Sampler, n: int, count: int, seed: int, name: str) -> Iterator[Array]:
    rng = stream(seed, name)
    for done in range(0, count, _BATCH):
        yield law.draw(rng, min(_BATCH, count - done) * n, np.float32).reshape(law.p, -1, n)


def _rate_rows(counts: Counter[str], replications: int, **cell: Any) -> Rows:
    return [
        {**cell, "test": test, "rejections": count, "replications": replications}
        for test, count in counts.items()
    ]


def density_table(seed: int, n: int = 100_000) -> Rows:
    """Theorems 1 and 2: each density's integral, and Pearson's test of a sample against it."""
    rows = []
    for family, (p, g) in product(FAMILIES, _DIMENSIONS_AND_LAWS):
        # No parameter lies along a coordinate axis, where a wrong basis would not show.
        theta, oblique = np.arange(1.0, p + 1), np.arange(1.0, p) / p
        law: Alternative
        if family == OVAL:
            law = TangentElliptical(theta, g, np.eye(p - 1) + 2 * np.outer(oblique, oblique))
        else:
            law = TangentVonMisesFisher(theta, g, oblique, 0.75)
        frame, edges = np.column_stack([law.theta, law.basis]), even_edges(p, 4)
        grid = sphere_grid(edges)
        chances = np.bincount(grid.boxes, grid.areas * law.pdf((frame @ grid.points).T))
        counts = box_counts(law.rvs(n, stream(seed, f"densities/{family}/{p}")) @ frame, edges)
        statistic, df = (np.square(counts - n * chances) / (n * chances)).sum(), len(chances) - 1
        case = {"alternative": family, "p": p, "angular": g.name, "integral": chances.sum(), "n": n}
        pvalue = float(ChiSquared(df).tail(statistic))
        rows.append({**case, "statistic": statistic, "df": df, "pvalue": pvalue})
    return rows


def _linear_term(g: Angular, shift: Array, change: Array, parts: Decomposition) -> Array:
    """Return each point's share of √n τ'Δ."""
    of_axis = g.score(parts.cosines, parts.sines) * (shift @ parts.signs)
    if change.ndim == 2:
        return of_axis + parts.q / 2 * dot(parts.signs, change @ parts.signs)
    return of_axis + change @ parts.signs


def information(known: Integrals, shift: Array, change: Array) -> float:
    """Return τ'Γτ, as the theorems print Γ."""
    q = len(shift)
    of_axis = known.j * (shift @ shift) / q
    if change.ndim == 2:
        return of_axis + q / (2 * (q + 2)) * np.trace(change @ change)
    return of_axis + (2 * known.i * (shift @ change) + change @ change) / q


def expansion_table() -> Rows:
    """Theorems 3 and 4: what the quadratic expansion of the log-likelihood ratio leaves over.

    The remainder is a sum of n independent terms, so its root mean square is an integral over the
    sphere, and nothing is simulated. The axis moves together with the shape or the skewness.
    """
    rows = []
    for family, (p, g) in product(FAMILIES, _DIMENSIONS_AND_LAWS):
        cosines, shift, change = cosine_law(p, g), np.eye(p - 1)[0], _oblique_change(family, p - 1)
        points, areas, _ = _polar_grid(p)
        null = _local_law(cosines, change, np.inf).log_density(points)
        chances = areas * np.exp(null)
        linear = _linear_term(g, shift, change, decomposition(points, np.eye(p)[0]))
        printed = information(integrals(cosines, cosines), shift, change)
        case = {"alternative": family, "p": p, "angular": g.name}
        moments = {"information": printed, "variance": chances @ np.square(linear)}
        for n in _SIZES:
            log_ratio = _local_law(cosines, change, n, shift).log_density(points) - null
            left = log_ratio - linear / n**0.5
            mean = chances @ left
            bias, variance = n * mean + printed / 2, n * chances @ np.square(left - mean)
            rows.append({**case, "n": n, **moments, "remainder": np.sqrt(bias**2 + variance)})
    return rows


def best_rejections(log_ratios: Array) -> int:
    """Count the samples of an alternative that the best test of level 5% rejects.

    It takes them by falling likelihood ratio, and each costs the inverse ratio in level.
    """
    spent = np.cumsum(np.exp(-np.sort(log_ratios)[::-1])) / len(log_ratios)
    return int((spent <= ALPHA).sum())


def mixture_log_ratios(family: str, size: float, signs: Array) -> Array:
    """Return each sample's log-likelihood ratio against symmetry, for an even mixture of 16
    directions of the law with Λ = diag(1 + size, 1 - size), or with κ = size."""
    turns = np.arange(16) * np.pi / 8
    along = np.tensordot(np.array([np.cos(turns), np.sin(turns)], signs.dtype).T, signs, 1)
    if family == OVAL:
        logs = np.log(1 - size**2) / 2 - np.log(1 + size - 2 * size * along**2).mean(-1, float)
    else:
        logs = size * along.mean(-1, float) - np.log(special.i0(size))
    return special.logsumexp(signs.shape[-1] * logs, axis=0) - np.log(len(turns))


def maximin_table(replications: int, seed: int, n: int = 200) -> Rows:
    """Corollaries 2 and 4: the tests' power on the 2-sphere, beside the most that a test can have.

    In its worst direction, no test has more power than the best test has against the even mixture
    of all directions. Neyman and Pearson's lemma gives that test, without the paper's theorems.
    Here L = diag(level, -level) or k = level, and the tests have one power in every direction.
    """
    rows = []
    for family, level in product(FAMILIES, (2, 3, 4)):
        unit = np.diag([1.0, -1.0]) if family == OVAL else np.eye(2)[0]
        law = _local_law(_law_of(3, CLUSTER), level * unit, n)
        counts, log_ratios = Counter[str](), []
        for points in _batches(law, n, replications, seed, f"maximin/{family}/{level}"):
            parts = decomposition(points, np.eye(3)[0])
            log_ratios.append(mixture_log_ratios(family, level / n**0.5, parts.signs))
            for label in ("s-sc", "s-loc", "s-hyb"):
                procedure = PROCEDURES[TESTS[label].procedure]
                counts[label] += int(rejects(procedure, parts, ALPHA).sum())
        counts["bound"] = best_rejections(np.concatenate(log_ratios))
        cell = {"exercise": "maximin", "alternative": family, "n": n, "level": level}
        rows += _rate_rows(counts, replications, **cell)
    return rows


def _efficient_form(f: Angular, known: Integrals, parts: Decomposition, shares: Array) -> Array:
    """Return Q_{f;g*} / n of points with these shares. At f = g it is the parametric statistic."""
    ratio = known.i / known.j
    mean = np.vecdot(parts.signs, shares * (1 - ratio * f.score(parts.cosines, parts.sines)))
    return parts.q * dot(mean, mean) / (1 - 2 * ratio * known.h + ratio**2 * known.k)


def supplement_level_table(replications: int, seed: int, p: int = 4, n: int = 400) -> Rows:
    """Supplement A: the level of the location tests about an estimated axis, where g is no vMF."""
    g, critical = _law_of(p, RING), ChiSquared(p - 1).critical_value(ALPHA)
    law, known = components.Tangent(np.eye(p), g, components.Uniform(p - 1)), integrals(g, g)
    counts, shares = Counter[str](), np.full(n, 1 / n, np.float32)
    for points in _batches(law, n, replications, seed, "supplement"):
        parts = decomposition(points, spherical_mean(points), estimated=True)
        at = parts.cosines, parts.sines
        weights = statistics.efficient_weights(parts, RING.score(*at), RING.score_slope(*at))
        for test, values in {
            "parametric": n * _efficient_form(RING, known, parts, shares),
            "semiparametric": statistics.weighted_location(parts, weights),
            "u-loc": statistics.location(parts),
        }.items():
            counts[test] += int((values > critical).sum())
    return _rate_rows(counts, replications, exercise="supplement", alternative="ring", n=n, level=0)


def noncentralities(g: CosineLaw, f: Angular, change: Array, sizes: list[int]) -> list[float]:
    """At each n, return the statistic of the whole local law about that law's own mean."""
    points, areas, _ = _polar_grid(g.p)
    known, found = integrals(g, _law_of(g.p, f)), []
    for n in sizes:
        chances = areas * np.exp(_local_law(g, change, n).log_density(points))
        mean = points @ chances
        parts = decomposition(points, mean / np.linalg.norm(mean))
        found.append(n * float(_efficient_form(f, known, parts, chances)))
    return found


def noncentrality_table(p: int = 4) -> Rows:
    """Supplement A: the printed limits, which simulated power nears too slowly to check cheaply."""
    rows, g = [], _law_of(p, RING)
    for family, (test, f) in product(FAMILIES, {"parametric": RING, "u-loc": CLUSTER}.items()):
        change = _oblique_change(family, p - 1)
        skewness = change @ change if family == SKEW else 0
        printed = skewness / (p - 1) * location_efficiency(g, _law_of(p, f))
        for n, found in zip(_SIZES, noncentralities(g, f, change, _SIZES), strict=True):
            case = {"alternative": family, "test": test, "n": n}
            rows.append({**case, "limit": printed, "found": found})
    return rows


def efficiency_table() -> Rows:
    etas = np.arange(0, 121) / 4
    return [
        {"p": p, "eta": eta, "efficiency": value}
        for p in (3, 4, 5, 7, 10)
        for eta, value in zip(etas.tolist(), relative_efficiency(p, etas).tolist(), strict=True)
    ]


def _alternative(p: int, law: dict[str, Any]) -> Alternative:
    theta = np.eye(p)[0]
    if law["family"] == OVAL:
        return TangentElliptical(theta, law["eta"], shape_with_ratio(p - 1, law["ratio"]))
    return TangentVonMisesFisher(theta, law["eta"], np.eye(p - 1)[0], law["kappa"])


def local_power_table(studies: Studies, simulated: list[dict[str, str]]) -> Rows:
    """Give each row of the local study its asymptotic power."""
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
