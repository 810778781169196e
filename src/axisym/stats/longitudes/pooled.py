"""One test, of all cycles at once, for longitudes that outlast the nests.

A series is one hemisphere of one cycle. In each frame, it gives the mean of cos m(λ − λ′) over
its pairs of groups that are too far apart in time to share a nest. That mean is zero unless a
longitude lasts, and the series are independent, so their spread measures its error.
"""

from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.random import Generator
from numpy.typing import ArrayLike
from scipy import fft
from scipy.special import stdtrit

from axisym.stats import validation
from axisym.stats.choices import ALPHA
from axisym.stats.distributions.draws import batch_sizes
from axisym.stats.longitudes.frames import (
    CARRINGTON_RATE,
    GREATEST_SHEAR,
    RATE_STEP,
    SCATTER_DEGREES,
    SHEAR_STEP,
    WIDEST_BIN_DAYS,
    Belt,
    BinnedGroups,
    TooFewTimesError,
    unit_phasors,
)
from axisym.stats.longitudes.scan_input import Births, checked_births, checked_weights
from axisym.stats.validation import Array, Seed
from axisym.stats.wording import pvalue_text, with_shared_docs

GREATEST_RATE = 0.5  # degrees a day
RESAMPLES, FEWEST_SERIES = 999, 4
# A pair's weight rises from 0 to 1 between the first two lags, in days, and falls between the
# last two. Sharp edges would let in the wave that comes from seeing one side of the Sun.
LAG_WINDOW = (250, 550, 1800, 3000)
_FEWEST_GROUPS = 20  # in a series
_LONGEST_CYCLE_DAYS = 11_000
_SMOOTHING_STEPS = 6  # of the grid of rates; the noise of nests changes more slowly than that
_BATCH = 50  # draws at a time
# The series' means are skewed to the right, so Student's limit at 95% would cover less than that.
_NOMINAL_CONFIDENCE = 0.99


class Law(NamedTuple):
    """A shear, and what the cycles have in common besides it.

    Belts lie at higher latitudes in some cycles, so these cannot have both the same equatorial
    rate and the same mean rate. The claim is of the former, and the scan's frames are the latter.
    """

    shear: float
    same_equator: bool


class Series(BinnedGroups):
    """The groups of one hemisphere of one cycle, in evenly spaced bins of time."""

    def __init__(self, births: Births, rows: Array, weights: Array, span: Array) -> None:
        self.rows, self.days = rows, births.days[rows]
        self.belt = Belt(self.days, births.latitudes[rows], *span)
        bins = ((self.days - span[0]) // WIDEST_BIN_DAYS).astype(int)
        self.bin_days = span[0] + WIDEST_BIN_DAYS * (np.arange(bins.max() + 1) + 0.5)
        super().__init__(rows, bins, weights)
        window = _window(np.abs(self.bin_days[:, None] - self.bin_days))
        self.pairs = self.totals @ window @ self.totals / 2
        # This is the variance of the sum over the pairs, if the groups are independent.
        self.variance = self.variances @ window**2 @ self.variances / 4


def _window(lags: Array) -> Array:
    """The weight of a pair of groups that are so many days apart."""
    return np.sin(np.pi / 2 * np.interp(lags, LAG_WINDOW, [0, 1, 1, 0])) ** 2


def _series(births: Births, weights: Array) -> list[Series]:
    found = []
    for rows in births.by_cycle():
        span = np.array([births.days[rows].min(), births.days[rows].max()])
        if np.ptp(span) > _LONGEST_CYCLE_DAYS:
            raise ValueError(
                f"cycle {births.cycles[rows[0]]:g} spans {np.ptp(span) / 365.25:,.0f} years, so a "
                "time or a cycle's number must be wrong"
            )
        for sign in (1, -1):
            kept = rows[np.sign(births.latitudes[rows]) == sign]
            if len(kept) >= _FEWEST_GROUPS and np.ptp(births.days[kept]) > LAG_WINDOW[1]:
                found.append(Series(births, kept, weights, span))
    found = [series for series in found if series.pairs > 0]
    if len(found) < FEWEST_SERIES:
        raise TooFewTimesError(
            f"pooling needs {FEWEST_SERIES} hemispheres of cycles, each with {_FEWEST_GROUPS} "
            f"groups over {LAG_WINDOW[1]} days, and births has {len(found)}. For one cycle, use "
            "active_longitude_scan"
        )
    return found


class PooledSearch:
    """Every frame for groups at these days and latitudes. No longitude enters it."""

    def __init__(self, births: Births, mode: int, weights: Array) -> None:
        self.mode, self._size = mode, len(births.days)
        self.series = _series(births, weights / weights.max())
        # Nests add more noise to a busier series, so the weights rise more slowly than 1/variance.
        precisions = np.array([s.pairs / np.sqrt(s.variance) for s in self.series]) ** 1.5
        self.shares = precisions / precisions.sum()
        self.mean_belt = float(self.shares @ [s.belt.mean for s in self.series])

        steps = round(mode * GREATEST_RATE / RATE_STEP)
        self.rates = GREATEST_RATE * np.arange(-steps, steps + 1) / steps
        shears = np.linspace(0, GREATEST_SHEAR, round(mode * GREATEST_SHEAR / SHEAR_STEP) + 1)
        self.laws = [Law(shear, True) for shear in shears.tolist()]
        self.laws += [Law(shear, False) for shear in shears[1:].tolist()]
        self._unshear = [
            unit_phasors(
                -mode * np.array([self._drift(s, s.bin_days, 0, law) for law in self.laws])
            ).astype(np.complex64)
            for s in self.series
        ]

        # The sums over pairs at all rates are one linear map of a series' power spectrum.
        lags = np.arange(1, LAG_WINDOW[-1] // WIDEST_BIN_DAYS + 1)
        longest = max(len(s.bin_days) for s in self.series)
        self._length = fft.next_fast_len(longest + len(lags))
        to_lags = unit_phasors(360 * np.outer(np.arange(self._length), lags) / self._length)
        days = WIDEST_BIN_DAYS * lags[:, None]
        to_rates = _window(days) * unit_phasors(-mode * days * self.rates)
        self._to_pair_sums = ((to_lags @ to_rates).real / self._length).astype(np.float32)

        places = np.arange(len(self.rates))
        kernel = np.exp(-np.square((places[:, None] - places) / _SMOOTHING_STEPS) / 2)
        self._smoother = kernel / kernel.sum(axis=1, keepdims=True)
        self._responses = self._least_responses(births)

    def _drift(self, series: Series, days: Array, rate: float, law: Law) -> Array:
        if law.same_equator:
            rate -= law.shear * (series.belt.mean - self.mean_belt)
        return series.belt.drift(days, rate, law.shear)

    def track(self, rate: float, law: Law) -> Array:
        """The longitude that this frame has gained at each group's time, since its cycle began."""
        drifts = np.zeros(self._size, np.float32)
        for series in self.series:
            drifts[series.rows] = self._drift(series, series.days, rate, law)
        return drifts

    def correlations(self, longitudes: Array) -> Array:
        """Each series' mean over its pairs, with shape (series, rates × laws)."""
        phasors = unit_phasors(self.mode * longitudes.astype(np.float32))
        turned = np.zeros((len(self.series), len(self.laws), self._length), np.complex64)
        for row, series, unshear in zip(turned, self.series, self._unshear, strict=True):
            sums = series.sums(phasors[:, None])[:, 0]
            row[:, : len(sums)] = unshear * (sums / np.float32(np.sqrt(series.pairs)))
        spectra = np.square(np.abs(fft.fft(turned, overwrite_x=True)))
        means = spectra.reshape(-1, self._length) @ self._to_pair_sums
        return means.reshape(*spectra.shape[:2], -1).transpose(0, 2, 1).reshape(len(spectra), -1)

    def _least_responses(self, births: Births) -> Array:
        """For each law, the least that a share of 1 adds to the mean if its frame is near it.

        A frame loses most if it is fast, and midway between the grid's. It loses more if it follows
        another belt than the measured one, for which the belt of both hemispheres stands here.
        """
        half_step = SHEAR_STEP / self.mode / 2
        rate, shear = GREATEST_RATE - RATE_STEP / self.mode / 2, GREATEST_SHEAR - half_step

        def response(track: Array) -> float:
            return float((self.shares @ self.correlations(track)).max())

        on_own_belt = min(
            response(self.track(sign * rate, Law(shear, same_equator)))
            for sign, same_equator in product((1, -1), (True, False))
        )
        track = np.zeros(self._size)
        for rows in births.by_cycle():
            days = births.days[rows]
            belt = Belt(days, births.latitudes[rows], days.min(), days.max())
            track[rows] = belt.drift(days, rate, shear)
        # The error in longitude grows with the shear, and the logarithm of the loss as its square.
        shears = np.array([min(law.shear + half_step, GREATEST_SHEAR) for law in self.laws])
        kept = np.clip(response(track) / on_own_belt, 0.01, 1) ** np.square(shears / shear)
        return on_own_belt * kept * np.exp(-(np.radians(self.mode * SCATTER_DEGREES) ** 2))

    def test(self, correlations: Array, n_resamples: int, rng: Generator) -> tuple[float, int]:
        """The p-value, and the index of the best frame.

        Nests make the means noisier near Carrington's rate, so each is divided by its error,
        smoothed over the rates. One rate is then like any other unless a longitude lasts. A draw
        from the null law shifts each series round the rates by its own random amount.
        """
        scores = self.shares.astype(np.float32)[:, None] * correlations
        variances = np.square(scores).sum(axis=0).reshape(len(self.rates), -1)
        scores /= np.sqrt(self._smoother @ variances).ravel() + np.finfo(np.float32).eps
        shifted = sliding_window_view(np.tile(scores, 2), scores.shape[1], axis=1)
        totals, as_great = scores.sum(axis=0), 0
        for size in batch_sizes(n_resamples, _BATCH):
            shifts = len(self.laws) * rng.integers(len(self.rates), size=(len(scores), size))
            drawn = sum(series[starts] for series, starts in zip(shifted, shifts, strict=True))
            as_great += int((np.max(drawn, axis=1) >= totals.max()).sum())
        return (as_great + 1) / (n_resamples + 1), int(totals.argmax())

    def share_bound(self, correlations: Array) -> float:
        """The greatest of the frames' upper limits, which is at least that of the true frame."""
        means, concentration = self.shares @ correlations, self.shares @ self.shares
        variances = self.shares**2 @ np.square(correlations - means) / (1 - concentration)
        quantile = stdtrit(max(1 / concentration - 1, 1), _NOMINAL_CONFIDENCE)
        limits = (means + quantile * np.sqrt(variances)).reshape(len(self.rates), -1)
        return float(np.sqrt(np.clip((limits / self._responses).max(), 0, 1)))


@dataclass(frozen=True)
class PooledLongitudeResult:
    """The outcome of `pooled_longitude_test`.

    There is always a best frame. It means something only if `pvalue` is small.

    Attributes
    ----------
    pvalue : float
        For all the cycles and all the frames at once.
    rate, shear : float
        The best frame, as in `ActiveLongitudeResult`, in degrees a day. The rate is its mean
        excess over Carrington's, over all the cycles.
    share_bound : float
        The 95% upper confidence limit on the share of the groups, from 0 to 1, that lie on lasting
        longitudes with a scatter of 15°. With weights, it is a share of the weight.
    equatorial_rate : float
        The best frame's Ω₀, sidereal, in degrees a day.
    mode : int
        The number of longitudes that was looked for.
    n, series : int
        The numbers of groups, and of hemispheres of cycles, that entered the test.

    Examples
    --------
    >>> import numpy as np, axisym
    >>> rng = np.random.default_rng(1)
    >>> days = rng.uniform(0, 24_000, 12_000)
    >>> births = {"time": days, "latitude": rng.normal(0, 15, 12_000), "cycle": days // 4000}
    >>> result = axisym.pooled_longitude_test(births | {"longitude": 360 * rng.random(12_000)}, 1)
    >>> result.pvalue > 0.05, result.share_bound < 0.15, result.series
    (True, True, 12)
    """

    pvalue: float
    rate: float
    shear: float
    share_bound: float
    equatorial_rate: float
    mode: int
    n: int
    series: int

    def __repr__(self) -> str:
        sought = "one lasting longitude" if self.mode == 1 else "a lasting pair of longitudes"
        note = "" if self.pvalue <= ALPHA else ", which may be chance"
        return (
            f"Pooled test for {sought}: {self.n:,} groups in {self.series} hemispheres of cycles\n"
            f"  pvalue       {pvalue_text(self.pvalue)}, for all frames\n"
            f"  best frame   rate {self.rate:+.2f} and shear {self.shear:.1f}° a day{note}\n"
            f"  share_bound  {self.share_bound:.1%}, at 95% confidence"
        )


def pooled_result(
    births: Births, mode: int, weights: Array, n_resamples: int, rng: Generator
) -> PooledLongitudeResult:
    search = PooledSearch(births, mode, weights)
    correlations = search.correlations(births.longitudes)
    pvalue, best = search.test(correlations, n_resamples, rng)
    place, law = divmod(best, len(search.laws))
    rate, shear = float(search.rates[place]), search.laws[law].shear
    return PooledLongitudeResult(
        pvalue=pvalue,
        rate=rate,
        shear=shear,
        share_bound=search.share_bound(correlations),
        equatorial_rate=CARRINGTON_RATE + rate + shear * search.mean_belt,
        mode=mode,
        n=sum(len(series.rows) for series in search.series),
        series=len(search.series),
    )


@with_shared_docs
def pooled_longitude_test(
    births: Any,
    rng: Seed = None,
    *,
    mode: int = 2,
    weights: ArrayLike | None = None,
    n_resamples: int = RESAMPLES,
) -> PooledLongitudeResult:
    """Test whether two opposite longitudes outlast the nests of sunspots, in all cycles at once.

    The cycles must share a rotation law, but each hemisphere of each cycle may have its own
    longitudes. The null hypothesis is that longitudes are forgotten within about a year.

    Parameters
    ----------
    {births}
    mode : {2, 1}
        Look for two opposite longitudes, or for one.
    {scan_options}

    Returns
    -------
    result : PooledLongitudeResult
        `pvalue`, the best frame's `rate` and `shear`, and `share_bound`: the 95% upper confidence
        limit on the share of the groups that lie on such longitudes.

    Raises
    ------
    ValueError
        If a column is missing or cannot be right, or there are fewer than two cycles.

    See Also
    --------
    longitude_memory : How long the nests last.
    active_longitude_scan : One cycle, in its own frame.

    Notes
    -----
    The frames are those of `active_longitude_scan`, with rates within 0.5° a day of Carrington's.
    In each, every hemisphere of every cycle gives the mean of cos(mode × the difference in
    longitude) over its pairs of groups that are about one to seven years apart. The weighted mean
    of these is divided by its standard error. Its greatest value over the frames is set against
    draws in which each hemisphere of each cycle is shifted to other rates at random.

    Examples
    --------
    A fifth of the groups of eight cycles lie on two longitudes that gain 0.2° a day.

    >>> import numpy as np, axisym
    >>> rng = np.random.default_rng(1)
    >>> days = rng.uniform(0, 32_000, 16_000)
    >>> latitude = rng.choice([-1, 1], 16_000) * (28 - days % 4000 / 200)
    >>> longitude = rng.uniform(0, 360, 16_000)
    >>> longitude[:3200] = rng.choice([0, 180], 3200) + 0.2 * days[:3200] + rng.normal(0, 15, 3200)
    >>> births = dict(time=days, latitude=latitude, longitude=longitude % 360, cycle=days // 4000)
    >>> result = axisym.pooled_longitude_test(births, rng)
    >>> result.pvalue < 0.05, round(result.rate, 1), 0.2 < result.share_bound < 0.25
    (True, 0.2, True)
    """
    if validation.whole_number(mode, "mode", 1) > 2:
        raise ValueError(f"mode must be 1 or 2; got {mode}")
    validation.whole_number(n_resamples, "n_resamples", 1)
    checked = checked_births(births)
    masses = checked_weights(weights, len(checked.days))
    return pooled_result(checked, mode, masses, n_resamples, np.random.default_rng(rng))
