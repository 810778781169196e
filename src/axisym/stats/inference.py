"""From a user's sample to a result: settle the axis, compute a statistic, calibrate it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from axisym.stats import validation
from axisym.stats.axis import ESTIMATORS, AxisEstimate, fit_axis, warn
from axisym.stats.clustered import checked_times, clustered_procedures, time_weights
from axisym.stats.geometry import Decomposition, PooledSigns, decomposition
from axisym.stats.procedures import HIGH_DIMENSIONAL, PROCEDURES, Procedure
from axisym.stats.resampling import monte_carlo_pvalue
from axisym.stats.validation import Array, Seed

Axis = ArrayLike | str
_POINTS_PER_DIMENSION = 10


@dataclass(frozen=True, eq=False)
class SymmetryResult:
    """The outcome of a test. A small `pvalue` speaks against rotational symmetry.

    `df` is None for Kuiper's and Giné's tests, and `df_denominator` is set for the clustered F
    tests. `n` leaves out points on the axis. `estimator` is "mean", "pca", or None for a given
    axis, and `axis_standard_error` is its root mean square error in degrees.
    """

    test: str
    statistic: float
    pvalue: float
    df: int | None
    theta: Array
    n: int
    method: str
    estimator: str | None = None
    axis_standard_error: float | None = None
    df_denominator: int | None = None


def _note_points_on_axis(left: int, total: int) -> None:
    if left < validation.FEWEST_POINTS:
        raise ValueError(f"x has too few points off the axis: {left} of {total}")
    if left < total:
        warn(f"left out {total - left} of {total} points: they lie on the axis and have no sign")


def usable_parts(
    points: Array, theta: Array, *, estimated: bool = False
) -> tuple[Decomposition, Array]:
    """The decomposition of the points that have a sign, and which those are."""
    parts = decomposition(points, theta, estimated=estimated)
    kept = parts.off_axis()
    _note_points_on_axis(int(kept.sum()), parts.n)
    return parts.select(kept), kept


class Sample:
    """A checked sample and its axis. `given_only` names a test that needs a given axis."""

    def __init__(self, x: ArrayLike, theta: Axis, given_only: str | None = None) -> None:
        self._matrix = validation.sample_matrix(x)
        n, self.p = self._matrix.shape
        self._estimate: AxisEstimate | None = None
        if not isinstance(theta, str):
            self.theta = validation.read_only(validation.direction(theta, "theta", self.p))
            return
        if given_only:
            raise ValueError(
                f"theta must be a vector, not {theta!r}: {given_only} holds only about a given axis"
            )
        validation.choice(theta, "theta, if not a vector,", ("auto", *ESTIMATORS))
        self._estimate = fit_axis(self._points, theta)
        self.theta = self._estimate.theta
        if n < _POINTS_PER_DIMENSION * self.p:
            warn(
                f"p = {self.p} is not small beside n = {n}: tests about an estimated axis need "
                f"at least {_POINTS_PER_DIMENSION} points a dimension to hold their level"
            )

    @cached_property
    def _points(self) -> Array:
        return validation.unit_points(self._matrix)

    @cached_property
    def _usable(self) -> tuple[Decomposition, Array]:
        return usable_parts(self._points, self.theta, estimated=self._estimate is not None)

    @property
    def parts(self) -> Decomposition:
        return self._usable[0]

    def _pooled(self) -> PooledSigns:
        """The signs' moments in one pass, holding no copy of the sample."""
        pooled = PooledSigns(self.p - 1)
        for chunk in validation.unit_chunks(self._matrix):
            parts = decomposition(chunk, self.theta)
            pooled.add(parts.select(parts.off_axis()))
        _note_points_on_axis(pooled.n, len(self._matrix))
        return pooled

    def test(
        self,
        name: str,
        method: str,
        n_resamples: int,
        rng: Seed,
        times: ArrayLike | None = None,
        terms: int = 6,
        procedure: Procedure | None = None,
    ) -> SymmetryResult:
        by_moments = name in HIGH_DIMENSIONAL
        methods = ["asymptotic", "monte_carlo", *(["high_dimensional"] if by_moments else [])]
        validation.choice(method, "method", methods)
        if times is not None:
            if method != "asymptotic":
                raise ValueError(
                    f"times cannot go with method={method!r}, which assumes independent points"
                )
            kept_times = checked_times(times, len(self._matrix))[self._usable[1]]
            procedure = clustered_procedures(time_weights(kept_times, terms))[name]
            method = "clustered"
        elif procedure is None:
            procedure = (HIGH_DIMENSIONAL if method == "high_dimensional" else PROCEDURES)[name]

        one_pass = by_moments and method in ("asymptotic", "high_dimensional")
        long = len(self._matrix) >= self.p
        parts = self._pooled() if one_pass and long and not self._estimate else self.parts
        statistic = float(procedure.statistic(parts))
        law = procedure.null_law(parts.q)
        estimator = self._estimate.estimator if self._estimate else None
        if method == "monte_carlo":
            pvalue = monte_carlo_pvalue(
                procedure,
                self.parts,
                ESTIMATORS[estimator] if estimator else None,
                validation.whole_number(n_resamples, "n_resamples", 1),
                np.random.default_rng(rng),
            )
        else:
            pvalue = float(law.tail(statistic))
        return SymmetryResult(
            test=name,
            statistic=statistic,
            pvalue=pvalue,
            df=law.df,
            theta=self.theta,
            n=parts.n,
            method=method,
            estimator=estimator,
            axis_standard_error=self._estimate.standard_error if self._estimate else None,
            df_denominator=getattr(law, "df_denominator", None),
        )
