"""The candidates of the scan for active longitudes, and the law of their least p-value.

A candidate is a number of evenly spaced longitudes (its mode m), a hemisphere and a frame. It
gets the clustered F ratio of exp(i m (longitude − the frame's drift)).
"""

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator
from scipy.sparse import csr_array

from axisym.stats.distributions.draws import open_uniform
from axisym.stats.longitudes.belt import Belt
from axisym.stats.longitudes.least_pvalue import LeastPvalueLaw
from axisym.stats.longitudes.rate_bank import RateBank, orthonormal_rows, ratio_log_pvalue
from axisym.stats.validation import Array

MODES, DRIFTING_MODES = (1, 2, 3, 4), (1, 2)
GREATEST_RATE, GREATEST_SHEAR = 1.0, 4.0  # degrees a day
ROTATION_DAYS = 27.2753  # as seen from the Earth
# Groups are seen on the side that faces the Earth. Bins of a rotation, or of half of one, would
# alias that into the frames tried; bins of 20 days and their halves do not.
_WIDEST_BIN_DAYS, _FEWEST_BINS = 20.0, 100
_RATE_STEP, _SHEAR_STEP = 0.02, 1.0  # for one longitude; two need half of each
_DAYS_SPREAD, _LAG_SPREAD = 1200, 30  # standard deviations up to which those steps are enough
_BATCH_CANDIDATES = 200_000


class TooFewTimesError(ValueError):
    """The observations cannot support a scan."""


class Hemisphere:
    """The groups of one hemisphere or of both: their belt, and their bins in time."""

    def __init__(
        self, name: str, kept: Array, days: Array, latitudes: Array, weights: Array
    ) -> None:
        self.name, self.kept = name, kept
        self.belt = Belt(days[kept], latitudes[kept], days.min(), days.max())
        width = _WIDEST_BIN_DAYS
        while np.ptp(days) < _FEWEST_BINS * width:
            width /= 2
        bins = np.unique((days[kept] - days.min()) // width, return_inverse=True)[1]
        self.days = np.bincount(bins, days[kept]) / np.bincount(bins)
        self.variances = np.bincount(bins, weights[kept] ** 2)
        self.total_weight = float(weights[kept].sum())
        entries = weights[kept].astype(np.float32), (bins, np.flatnonzero(kept))
        self._binning = csr_array(entries, shape=(len(self.days), len(days)))

    def sums(self, phasors: Array) -> Array:
        """Weighted sums in each bin, for phasors of shape (groups, samples)."""
        parts = np.ascontiguousarray(phasors).view(phasors.real.dtype)
        return (self._binning @ parts).view(phasors.dtype)

    def fineness(self, values: Array, enough: float) -> int:
        """By how much to divide a grid's step, so that no frame falls far from the grid."""
        mean = np.average(values, weights=self.variances)
        spread = np.sqrt(np.average((values - mean) ** 2, weights=self.variances))
        return max(1, int(np.ceil(spread / enough)))


class Family:
    """The candidates of one mode and hemisphere: each of `rates` with each of `shears`."""

    def __init__(
        self, mode: int, hemisphere: Hemisphere, terms: int, rates: Array, shears: Array
    ) -> None:
        self.mode, self.hemisphere, self.terms = mode, hemisphere, terms
        self.rates, self.shears = rates, shears
        belt, days = hemisphere.belt, hemisphere.days
        rows = orthonormal_rows(hemisphere.variances, terms)
        self._bank = RateBank(rows, days - belt.start, mode * rates)
        self._unshear = np.exp(-1j * np.radians(mode * belt.drift(days[:, None], 0, shears)))

    def powers(self, sums: Array) -> tuple[Array, Array]:
        """The signal and the noise, of shape (rates, shears, samples)."""
        return self._bank.powers(sums[:, None] * self._unshear[..., None].astype(sums.dtype))

    def least_log_pvalues(self, sums: Array) -> Array:
        return ratio_log_pvalue(*self.powers(sums), self.terms).min(axis=(0, 1))


def _grid(mode: int, hemisphere: Hemisphere) -> tuple[Array, Array]:
    if mode not in DRIFTING_MODES:
        return np.zeros(1), np.zeros(1)
    days, lags = hemisphere.days, hemisphere.belt.lag(hemisphere.days)
    rates = round(mode * GREATEST_RATE / _RATE_STEP) * hemisphere.fineness(days, _DAYS_SPREAD)
    shears = round(mode * GREATEST_SHEAR / _SHEAR_STEP) * hemisphere.fineness(lags, _LAG_SPREAD)
    return (
        GREATEST_RATE * np.arange(-rates, rates + 1) / rates,
        GREATEST_SHEAR * np.arange(shears + 1) / shears,
    )


def unit_phasors(degrees: Array) -> Array:
    """exp(i angle), in the precision of the angles."""
    angles = degrees * (np.pi / 180)
    phasors = np.empty(angles.shape, np.result_type(angles, np.complex64))
    phasors.real, phasors.imag = np.cos(angles), np.sin(angles)
    return phasors


class FrameSearch:
    """Every candidate for groups at these days and latitudes. No longitude enters it."""

    def __init__(
        self, days: Array, latitudes: Array, terms: int, weights: Array | None = None
    ) -> None:
        if np.ptp(days) < ROTATION_DAYS:
            raise TooFewTimesError(
                f"times span {np.ptp(days):.3g} days, less than one solar rotation; "
                "give them in days or as dates, not in years"
            )
        self.days, self.terms = days, terms
        weights = np.ones(len(days)) if weights is None else weights / weights.max()
        sides = {"both": np.ones(len(days), bool), "north": latitudes > 0, "south": latitudes < 0}
        found = [
            Hemisphere(name, kept, days, latitudes, weights)
            for name, kept in sides.items()
            if kept.any()
        ]
        self.hemispheres = [each for each in found if len(each.days) > 2 * terms]
        if found[0] not in self.hemispheres:
            raise TooFewTimesError(
                f"terms={terms} needs more than {2 * terms} well separated times; "
                f"times has {len(found[0].days)}"
            )
        self.families = [
            Family(mode, hemisphere, terms, *_grid(mode, hemisphere))
            for mode in MODES
            for hemisphere in self.hemispheres
        ]
        self.size = sum(family.rates.size * family.shears.size for family in self.families)
        self._batch = max(1, _BATCH_CANDIDATES // max(self.size, len(days)))

    def sums(self, phasors: Array) -> Iterator[tuple[Family, Array]]:
        """Each family with its sums, for exp(i longitude) of shape (groups, samples)."""
        harmonics = {1: phasors}
        for mode in MODES[1:]:
            harmonics[mode] = harmonics[mode - 1] * phasors
        for family in self.families:
            yield family, family.hemisphere.sums(harmonics[family.mode])

    def least_log_pvalues(self, phasors: Array) -> Array:
        """The scan's statistic for each sample."""
        least = []
        for done in range(0, phasors.shape[1], self._batch):
            batch = np.ascontiguousarray(phasors[:, done : done + self._batch])
            least.append(np.min([f.least_log_pvalues(sums) for f, sums in self.sums(batch)], 0))
        return np.concatenate(least)

    def null_law(self, n_resamples: int, rng: Generator) -> LeastPvalueLaw:
        """The statistic for independent uniform longitudes at the same times and latitudes."""
        least = []
        for done in range(0, n_resamples, self._batch):
            count = min(self._batch, n_resamples - done) * len(self.days)
            longitudes = 360 * open_uniform(rng, count, np.float32).reshape(len(self.days), -1)
            least.append(self.least_log_pvalues(unit_phasors(longitudes)))
        return LeastPvalueLaw(np.concatenate(least))
