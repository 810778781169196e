"""From a user's sample to a result: settle the axis, compute a statistic, calibrate it."""

from dataclasses import replace
from functools import cached_property
from typing import Any, get_args

import numpy as np
from numpy.typing import ArrayLike

from axisym.stats import validation
from axisym.stats.axis.axis_estimate import (
    AxisEstimate,
    AxisFit,
    fit_axis,
    refit,
    sample_points,
)
from axisym.stats.axis.guard import angle_between
from axisym.stats.cautions import warn
from axisym.stats.choices import ESTIMATOR_NAMES, METHOD_NAMES, Estimator, Method
from axisym.stats.numerics.geometry import (
    ON_AXIS,
    Decomposition,
    PooledSigns,
    compose,
    decomposition,
    note_points_on_axis,
    usable_parts,
)
from axisym.stats.symmetry import fragility, omnibus
from axisym.stats.symmetry.clustered import checked_times, clustered_procedures, time_weights
from axisym.stats.symmetry.procedures import (
    HIGH_DIMENSIONAL,
    PROCEDURES,
    Procedure,
    monte_carlo_pvalue,
)
from axisym.stats.symmetry.result import SymmetryResult as SymmetryResult
from axisym.stats.symmetry.rounding import note_rounding
from axisym.stats.validation import Array, Seed

Axis = ArrayLike | Estimator | AxisEstimate
_POINTS_PER_DIMENSION = 10
# The guarded "auto" and the omnibus test are known to hold their level within these bounds.
_FEWEST_GUARDED, _WIDEST_GUARDED = 8, 10


class Sample:
    """A checked sample and its axis. `given_only` names a test that needs a given axis."""

    def __init__(
        self, x: ArrayLike, theta: Axis, given_only: str | None = None, *, axial: bool = False
    ) -> None:
        self._matrix = validation.sample_matrix(x)
        self.p = self._matrix.shape[1]
        self.axial = validation.flag(axial, "axial")
        self.fit: AxisFit | None = None
        self._noted: set[bool] = set()
        if not isinstance(theta, str | AxisEstimate):
            self.theta = validation.read_only(validation.direction(theta, "theta", self.p))
            return
        if given_only:
            shown = repr(theta) if isinstance(theta, str) else "an AxisEstimate"
            raise ValueError(
                f"theta must be a vector, not {shown}: {given_only} holds only about a given axis"
            )
        if isinstance(theta, AxisEstimate):
            self.axial |= theta.axial
            self.fit = refit(theta, self._points, self.axial)
        else:
            method = validation.choice(theta, "theta, if not a vector,", ESTIMATOR_NAMES)
            self.fit = fit_axis(self._points, method, self.axial)
        self.theta = self.fit.theta

    @cached_property
    def _points(self) -> Array:
        return sample_points(self._matrix, self.axial)

    @cached_property
    def _usable(self) -> tuple[Decomposition, Array]:
        if self.fit is None:
            return usable_parts(decomposition(self._points, self.theta, axial=self.axial))
        error = self.fit.candidate.error if self.fit.guarded else None
        return usable_parts(replace(self.fit.candidate.parts, axis_error=error))

    @property
    def parts(self) -> Decomposition:
        return self._usable[0]

    @property
    def kept(self) -> Array:
        """Which rows are in `parts`."""
        return self._usable[1]

    def _pooled(self) -> PooledSigns:
        """The signs' moments in one pass, holding no copy of the sample."""
        pooled = PooledSigns(self.p - 1)
        for chunk in validation.unit_chunks(self._matrix):
            parts = decomposition(chunk, self.theta)
            pooled.add(parts.select(parts.off_axis()))
        note_points_on_axis(pooled.n, len(self._matrix))
        return pooled

    def note_fragility(self, *, by_omnibus: bool = False) -> None:
        if by_omnibus in self._noted:
            return
        self._noted.add(by_omnibus)
        n, given = len(self._matrix), self.fit is None
        points = sample_points(fragility.inspected_rows(self._matrix), self.axial)
        note_rounding(points, self.theta, n, given=given, axial=self.axial, rings=by_omnibus)
        if not self.axial:
            fragility.note_unflagged_lines(points, self.theta if given else None)
        if self.fit is None:
            return
        if not by_omnibus:
            fragility.note_dragged_axis(self.fit.candidate)
        measured = n >= _FEWEST_GUARDED and self.p <= _WIDEST_GUARDED
        if n < _POINTS_PER_DIMENSION * self.p and not (
            measured and (by_omnibus or self.fit.guarded)
        ):
            warn(
                f"p = {self.p} is not small beside n = {n}: tests about an estimated axis need "
                f"at least {_POINTS_PER_DIMENSION} points a dimension to hold their level"
            )

    def _result(self, name: str, n: int, method: str, **found: Any) -> SymmetryResult:
        return SymmetryResult(
            test=name,
            theta=self.theta,
            n=n,
            method=method,
            estimator=self.fit.candidate.kind if self.fit else None,
            axis_standard_error=self.fit.standard_error if self.fit else None,
            axial=self.axial,
            **found,
        )

    def _resampled_pvalue(
        self, procedure: Procedure, observed: float, n_resamples: int, rng: Seed
    ) -> float:
        def statistic(resample: Decomposition) -> Array:
            if self.fit:
                resample = self.fit.again(compose(resample.cosines, resample.sines, resample.signs))
            return procedure.statistic(resample)

        count = validation.whole_number(n_resamples, "n_resamples", 1)
        return monte_carlo_pvalue(
            observed, statistic, self.parts, count, np.random.default_rng(rng)
        )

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
        validation.choice(method, "method", METHOD_NAMES if by_moments else get_args(Method))
        if times is not None:
            if method != "asymptotic":
                raise ValueError(
                    f"times cannot go with method={method!r}, which assumes independent points"
                )
            kept_times = checked_times(times, len(self._matrix))[self.kept]
            procedure = clustered_procedures(time_weights(kept_times, terms))[name]
            method = "clustered"
        elif procedure is None:
            procedure = (HIGH_DIMENSIONAL if method == "high_dimensional" else PROCEDURES)[name]

        one_pass = by_moments and method in ("asymptotic", "high_dimensional")
        long = len(self._matrix) >= self.p
        parts = self._pooled() if one_pass and long and not (self.fit or self.axial) else self.parts
        statistic = float(procedure.statistic(parts))
        law = procedure.null_law(parts.q)
        pvalue = float(law.tail(statistic))
        if method == "monte_carlo":
            resampled = self._resampled_pvalue(procedure, statistic, n_resamples, rng)
            # Redrawing about an unclear axis rejects too often, where the limit holds its level.
            pvalue = max(pvalue, resampled) if self.fit and self.fit.guarded else resampled
        self.note_fragility()
        if self.axial and name != "scatter" and self.parts.cosines.max() <= ON_AXIS:
            warn("every line is perpendicular to the axis, so the location statistic is 0")
        return self._result(
            name,
            parts.n,
            method,
            statistic=statistic,
            pvalue=pvalue,
            df=law.df,
            df_denominator=getattr(law, "df_denominator", None),
        )

    def omnibus(self, n_resamples: int, rng: Seed) -> tuple[SymmetryResult, Array | None]:
        """The result, and the axis that it rests on if that is far from the estimated one."""
        count = validation.whole_number(n_resamples, "n_resamples", 1)
        generator, other_axis = np.random.default_rng(rng), None
        if self.fit is None:
            outcome = omnibus.about_given_axis(self.theta, self.parts, count, generator)
            harmonic, varying = outcome.departure
        else:
            points, own = self._points[:, self.kept], self.fit.candidate
            outcome = omnibus.about_some_axis(points, self.axial, count, generator)
            if angle_between(outcome.theta, self.theta) > min(4 * float(own.error), 1) + 0.02:
                other_axis = outcome.theta
            # The reader looks for the asymmetry about the axis that is reported, so it is named
            # there, unless the test has sharpened that axis or there was none to speak of.
            sharpened = other_axis is None and outcome.error < own.error
            if sharpened or self.fit.standard_error > fragility.POORLY_DETERMINED_DEGREES:
                harmonic, varying = outcome.departure
            else:
                harmonic, varying = omnibus.main_departure(self.parts, own.score(self.parts))
        self.note_fragility(by_omnibus=True)
        result = self._result(
            "omnibus",
            self.parts.n,
            "monte_carlo",
            statistic=outcome.statistic,
            pvalue=outcome.pvalue,
            df=None,
            harmonic=harmonic,
            varying=varying,
        )
        return result, other_axis
