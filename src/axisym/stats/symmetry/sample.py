"""From a user's sample to a result: settle the axis, compute a statistic, calibrate it."""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, get_args

import numpy as np
from numpy.typing import ArrayLike

from axisym.stats import validation
from axisym.stats.axis.automatic import AxisFit, automatic_axis, fit_axis
from axisym.stats.axis.axis_estimate import Axis, AxisEstimate
from axisym.stats.choices import ALPHA, ESTIMATOR_NAMES, METHOD_NAMES, Estimator, Method
from axisym.stats.numerics.geometry import (
    ON_AXIS,
    Decomposition,
    PooledSigns,
    angle_between,
    compose,
    decomposition,
    note_points_on_axis,
    one_thread,
    usable_parts,
)
from axisym.stats.observations import (
    note_unflagged_lines,
    observations,
    without_rounding_or_repeats,
)
from axisym.stats.symmetry import omnibus
from axisym.stats.symmetry.clustered import checked_times, clustered_procedures, time_weights
from axisym.stats.symmetry.procedures import (
    HIGH_DIMENSIONAL,
    PROCEDURES,
    Procedure,
    monte_carlo_pvalue,
)
from axisym.stats.validation import Array, Seed, warn
from axisym.stats.wording import asymmetry_text, pvalue_text, vector_text, with_shared_docs

_POORLY_DETERMINED_DEGREES = 15.0


@dataclass(frozen=True, eq=False)
class SymmetryResult:
    """The outcome of a test (Sections 2 to 4). A small `pvalue` speaks against rotational symmetry.

    Attributes
    ----------
    test : str
        The test's name.
    statistic, pvalue : float
    df : int or None
        Degrees of freedom; None for Kuiper's, Giné's and the omnibus test.
    theta : ndarray, shape (p,)
        The axis, as a unit vector.
    n : int
        The number of observations: rows or clusters, less exact repeats and points on the axis.
    method : str
        How the p-value was found.
    estimator : str or None
        How the axis was estimated; None for a given one.
    axis_standard_error : float or None
        An estimated axis's root mean square error, in degrees.
    df_denominator : int or None
        Set for the F tests of clustered points.
    axial : bool
        Whether the rows were taken as lines.
    harmonic : int or None
        For the omnibus test, the most uneven harmonic of the signs: 1 for a lean, 2 for an oval,
        k for k spokes. It means something only where the test rejects.
    varying : bool or None
        For the omnibus test, whether that harmonic changes with the distance from the axis.
    notes : tuple of str
        What was done to the rows first: rounding undone, repeats left out, or clusters averaged.

    Examples
    --------
    >>> import numpy as np, axisym
    >>> x = axisym.TangentElliptical([0, 0, 1], 5, np.diag([3, 1])).rvs(100, rng=1)
    >>> axisym.scatter_test(x, [0, 0, 1])
    Rotational symmetry of 100 directions: scatter test
      statistic  8.160 on 2 df
      pvalue     0.01691 (asymptotic)
      theta      (0, 0, 1), given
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
    axial: bool = False
    harmonic: int | None = None
    varying: bool | None = None
    notes: tuple[str, ...] = ()

    def __repr__(self) -> str:
        counts = " and ".join(str(df) for df in (self.df, self.df_denominator) if df is not None)
        origin = "given"
        if self.estimator:
            origin = (
                f"estimated by {self.estimator}, standard error {self.axis_standard_error:.3g}°"
            )
        things = "lines" if self.axial else "directions"
        lines = [
            f"Rotational symmetry of {self.n:,} {things}: {self.test} test",
            f"  statistic  {self.statistic:.3f}" + (f" on {counts} df" if counts else ""),
            f"  pvalue     {pvalue_text(self.pvalue)} ({self.method})",
            f"  theta      {vector_text(self.theta)}, {origin}",
        ]
        if self.harmonic and self.pvalue <= ALPHA:
            found = asymmetry_text(self.harmonic, bool(self.varying), len(self.theta))
            lines.append(f"  found      {found}")
        return "\n".join(lines + [f"  note       {note}" for note in self.notes])


def _note_poor_axis(fit: AxisFit) -> None:
    if fit.standard_error > _POORLY_DETERMINED_DEGREES:
        size = f"{fit.standard_error:.0f}°" if fit.standard_error < 90 else "over 90°"
        effect = "have little power" if fit.method == "auto" else "may be wrong: use 'auto'"
        warn(
            f"the axis is poorly determined by the {fit.winner.kind} estimator (standard "
            f"error {size}), so tests about it {effect}"
        )


class Sample:
    """Checked observations and their axis. `given_only` names a test that needs a given axis."""

    @one_thread()
    def __init__(
        self,
        x: ArrayLike,
        theta: Axis,
        given_only: str | None = None,
        *,
        axial: bool = False,
        clusters: ArrayLike | None = None,
        times: ArrayLike | None = None,
    ) -> None:
        matrix = validation.sample_matrix(x)
        n, self.p = matrix.shape
        self.axial = validation.flag(axial, "axial") or getattr(theta, "axial", False)
        times = None if times is None else checked_times(times, n)
        self.observations = observations(matrix, self.axial, clusters, times)
        self.fit: AxisFit | None = None
        if not isinstance(theta, str | AxisEstimate):
            self._take_given_axis(theta)
        elif given_only:
            shown = repr(theta) if isinstance(theta, str) else "an AxisEstimate"
            raise ValueError(
                f"theta must be a vector, not {shown}: {given_only} holds only about a given axis"
            )
        elif isinstance(theta, str):
            self._estimate_axis(
                validation.choice(theta, "theta, if not a vector,", ESTIMATOR_NAMES)
            )
        else:
            self._estimate_axis(theta._method)
            is_own = theta.axial == self.axial and np.shape(theta.theta) == (self.p,)
            if not (is_own and angle_between(self.theta, theta.theta) < 1e-6):
                raise ValueError(
                    "theta is an AxisEstimate, but not that of x with these `axial` and "
                    "`clusters`. To treat the axis of another sample as known, pass its .theta"
                )
        if self.fit:
            _note_poor_axis(self.fit)
        note_unflagged_lines(self.observations, None if self.fit else self.theta)

    def _take_given_axis(self, theta: ArrayLike) -> None:
        self.theta = validation.read_only(validation.direction(theta, "theta", self.p))
        self.observations = without_rounding_or_repeats(
            self.observations, lambda _: self.theta, about_pole=abs(self.theta[-1]) == 1
        )

    def _estimate_axis(self, method: Estimator) -> None:
        """Judging the rounding needs an axis, which is fitted again only if the rows change."""
        fit_of = cache(lambda found: fit_axis(found.points, self.axial, method))
        self.observations = without_rounding_or_repeats(
            self.observations, lambda found: fit_of(found).theta
        )
        self.fit = fit_of(self.observations)
        self.theta = self.fit.theta

    @cached_property
    def all_parts(self) -> Decomposition:
        """Every observation's cosine and sign, with those of any points on the axis."""
        if self.fit:
            return self.fit.parts
        return decomposition(self.observations.points, self.theta, axial=self.axial)

    @cached_property
    def parts(self) -> Decomposition:
        return usable_parts(self.all_parts)

    def _pooled(self) -> PooledSigns:
        """The signs' moments in one pass, holding no copy of the sample."""
        pooled = PooledSigns(self.p - 1)
        for chunk in validation.unit_chunks(self.observations.rows):
            parts = decomposition(chunk, self.theta)
            pooled.add(parts.select(parts.off_axis()))
        note_points_on_axis(pooled.n, len(self.observations.rows))
        return pooled

    def _note_too_few_points(self, procedure: Procedure) -> None:
        """Estimating the axis inflates a statistic by n/(n - 1), which only "auto" allows for."""
        n, law = self.parts.n, procedure.null_law(self.p - 1)
        if law.tail(law.critical_value(ALPHA) * (n - 1) / n) > 1.5 * ALPHA:
            warn(
                f"p = {self.p} is not small beside n = {n}, so a test about the mean or the "
                "principal axis rejects too often: use 'auto'"
            )

    def _result(self, name: str, statistic: float, pvalue: float, **details: Any) -> SymmetryResult:
        return SymmetryResult(
            name,
            statistic,
            pvalue,
            theta=self.theta,
            estimator=self.fit.winner.kind if self.fit else None,
            axis_standard_error=self.fit.standard_error if self.fit else None,
            axial=self.axial,
            notes=self.observations.notes,
            **details,
        )

    def _resampled_pvalue(
        self, procedure: Procedure, observed: float, n_resamples: int, rng: Seed
    ) -> float:
        def statistic(resample: Decomposition) -> Array:
            if self.fit:
                points = compose(resample.cosines, resample.sines, resample.signs)
                resample = self.fit.resampled_parts(points)
            return procedure.statistic(resample)

        count = validation.whole_number(n_resamples, "n_resamples", 1)
        return monte_carlo_pvalue(
            observed, statistic, self.parts, count, np.random.default_rng(rng)
        )

    @one_thread()
    def test(
        self,
        name: str,
        method: str,
        n_resamples: int,
        rng: Seed,
        terms: int | None = None,
        procedure: Procedure | None = None,
    ) -> SymmetryResult:
        """Carry out the named test, or else a `procedure` of the caller's under that name."""
        is_paper_test = name in HIGH_DIMENSIONAL
        validation.choice(method, "method", METHOD_NAMES if is_paper_test else get_args(Method))
        if (times := self.observations.times) is not None:
            if method != "asymptotic":
                raise ValueError(
                    f"times cannot go with method={method!r}, which assumes independent points"
                )
            weights = time_weights(times[self.all_parts.off_axis()], terms)
            procedure = clustered_procedures(weights)[name]
            method = "clustered"
        elif procedure is None:
            procedure = (HIGH_DIMENSIONAL if method == "high_dimensional" else PROCEDURES)[name]

        # About a given axis, the paper's tests of arrows need only two moments of the signs.
        by_moments = is_paper_test and method in ("asymptotic", "high_dimensional")
        is_long = len(self.observations.rows) >= self.p
        in_one_pass = by_moments and is_long and not (self.fit or self.axial)
        parts = self._pooled() if in_one_pass else self.parts
        statistic = float(procedure.statistic(parts))
        law = procedure.null_law(parts.q)
        pvalue = float(law.tail(statistic))
        if method == "monte_carlo":
            resampled = self._resampled_pvalue(procedure, statistic, n_resamples, rng)
            # Redrawing about an unclear axis rejects too often, where the limit holds its level.
            pvalue = max(pvalue, resampled) if self.fit and self.fit.unclear else resampled
        if self.fit and self.fit.method != "auto" and method == "asymptotic":
            self._note_too_few_points(procedure)
        if self.axial and name != "scatter" and self.parts.cosines.max() <= ON_AXIS:
            warn("every line is perpendicular to the axis, so the location test has no power")
        degrees = {"df": law.df, "df_denominator": law.df_denominator}
        return self._result(name, statistic, pvalue, n=parts.n, method=method, **degrees)

    @one_thread()
    def omnibus(self, n_resamples: int, rng: Seed) -> tuple[SymmetryResult, Array | None]:
        """The result, and the axis that it rests on if that is far from the estimated one."""
        count = validation.whole_number(n_resamples, "n_resamples", 1)
        generator, other_axis = np.random.default_rng(rng), None
        if self.fit is None:
            statistic, pvalue = omnibus.about_given_axis(self.parts, count, generator)
            harmonic, varying = omnibus.main_departure(self.parts, None)
        else:
            fit, reported = self.fit, self.fit.winner
            if fit.method != "auto":
                fit = automatic_axis(self.observations.points, self.axial)
            statistic, pvalue, tested = omnibus.about_estimated_axis(fit, count, generator)
            reach = min(4 * float(reported.error), 1) + 0.02
            if angle_between(tested.theta, reported.theta) > reach:
                other_axis = tested.theta
            # The reader looks for the asymmetry about the axis that is reported, so it is named
            # there, unless the test has sharpened that axis or there was none to speak of.
            is_sharper = other_axis is None and tested.error < reported.error
            is_poor = self.fit.standard_error > _POORLY_DETERMINED_DEGREES
            axis = tested if is_sharper or is_poor else reported
            harmonic, varying = omnibus.main_departure(axis.parts, axis.score())
        result = self._result(
            "omnibus",
            statistic,
            pvalue,
            df=None,
            n=self.parts.n,
            method="monte_carlo",
            harmonic=harmonic,
            varying=varying,
        )
        return result, other_axis


@with_shared_docs
def estimate_axis(
    x: ArrayLike,
    method: Estimator = "auto",
    *,
    axial: bool = False,
    clusters: ArrayLike | None = None,
) -> AxisEstimate:
    """Estimate the axis of symmetry (Section 3).

    Parameters
    ----------
    {x}
    method : {"auto", "mean", "pca"}
        ``"mean"`` suits one cluster, and ``"pca"`` girdles, bipolar data and lines. Each fails
        badly on the other's ground, so ``"auto"`` takes the one with the smaller standard
        error. It has two more estimators, for a cluster among wild points and for thin rings. In
        a small sample it also weighs how symmetric the sample is about each axis.
    {axial}
    {clusters}

    Returns
    -------
    AxisEstimate
        The axis, its standard error and its confidence cone.

    Examples
    --------
    >>> import numpy as np, axisym
    >>> girdle = axisym.TangentElliptical([0, 0, 1], lambda t: np.exp(-20 * t**2), np.eye(2))
    >>> axis = axisym.estimate_axis(girdle.rvs(200, rng=1), axial=True)
    >>> axis.estimator, axis.theta[2].round(2).item()
    ('pca', 1.0)
    """
    validation.choice(method, "method", ESTIMATOR_NAMES)
    fit = Sample(x, method, axial=axial, clusters=clusters).fit
    assert fit is not None
    return fit.estimate()
