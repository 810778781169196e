"""How long the Sun remembers a longitude: the correlation of longitudes against the lag."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.special import stdtrit

from axisym.stats.longitudes.frames import ROTATION_DAYS, unit_phasors
from axisym.stats.longitudes.scan_input import Births, checked_births
from axisym.stats.validation import Array

if TYPE_CHECKING:
    from pandas import DataFrame

HARMONICS, HEMISPHERES = (1, 2), ("same", "opposite")
# These are in rotations: four years, one year, and two years.
LONGEST_LAG, NEST_LAG, _BLOCK = 54, 13, 27
_SAME, _OPPOSITE = 0, 1
_LAGS = np.arange(LONGEST_LAG + 1)
_TIME_SCALES = np.geomspace(0.2, LONGEST_LAG, 5000)  # in rotations; the fit takes the best one


def _lagged_products(sums: Array) -> Array:
    """Each block's products of sums that are 0 to LONGEST_LAG rotations apart.

    `sums` has shape (hemispheres, rotations), and the result (blocks, same or opposite, lags).
    A product belongs to the block of its earlier rotation.
    """
    later = np.lib.stride_tricks.sliding_window_view(
        np.pad(sums, [(0, 0), (0, LONGEST_LAG)]), len(_LAGS), axis=1
    )
    products = [(sums[..., None].conj() * other).real.sum(axis=0) for other in (later, later[::-1])]
    return np.add.reduceat(np.stack(products, axis=1), np.arange(0, sums.shape[1], _BLOCK))


class Memory:
    """Sums over the pairs of groups of one cycle, for one harmonic of the longitude.

    We see only the side of the Sun that faces the Earth, which adds a wave of one rotation to the
    correlation. Summing over whole rotations first removes it.

    Errors come from leaving out one block of two years at a time, so one cycle is enough for
    them. The first row of `_products`, `_pairs` and `_groups` is for all the blocks, and each
    further row lacks one.
    """

    def __init__(self, births: Births, harmonic: int) -> None:
        products, pairs, groups = [], [], []
        for rows in births.by_cycle():
            rows = rows[births.latitudes[rows] != 0]
            if not len(rows):
                continue
            days = births.days[rows]
            rotations = ((days - days.min()) // ROTATION_DAYS).astype(int)
            cells = (births.latitudes[rows] > 0).astype(int), rotations
            counts = np.zeros((2, rotations.max() + 1))
            sums = counts.astype(complex)
            np.add.at(counts, cells, 1)
            np.add.at(sums, cells, unit_phasors(harmonic * births.longitudes[rows]))
            products.append(_lagged_products(sums))
            pairs.append(_lagged_products(counts))
            groups.append(np.bincount(rotations // _BLOCK))
        if not groups:
            raise ValueError("every latitude is 0, so the groups have no hemisphere")
        sizes = np.concatenate(groups)
        self._products, self._pairs, self._groups = (
            blocks.sum(axis=0) - np.insert(blocks[sizes > 0], 0, 0, axis=0)
            for blocks in map(np.concatenate, (products, pairs, groups))
        )
        # Blocks near a solar minimum hold few groups, and count for less.
        effective_blocks = sizes.sum() ** 2 / np.square(sizes).sum()
        self._quantile = stdtrit(max(effective_blocks - 1, 1), 0.975)

    @staticmethod
    def _jackknife(estimate: Callable[[], Array]) -> tuple[Array, Array]:
        """The estimate and its standard error. They are NaN where there are no pairs."""
        with np.errstate(divide="ignore", invalid="ignore"):
            values = estimate()
            return values[0], np.sqrt(len(values) - 2) * values[1:].std(axis=0)

    def _with_interval(self, estimate: Callable[[], Array]) -> list[float]:
        """A positive estimate and its 95% limits, which are symmetric in its logarithm."""
        value, error = self._jackknife(lambda: np.log(estimate()))
        with np.errstate(over="ignore"):
            return np.exp(value + np.array([0, -1, 1]) * self._quantile * error).tolist()

    def rows(self) -> list[dict[str, Any]]:
        correlations, errors = self._jackknife(lambda: self._products / self._pairs)
        return [
            {
                "hemispheres": name,
                "lag": lag,
                "correlation": float(correlations[side, lag]),
                "standard_error": float(errors[side, lag]),
                "pairs": int(self._pairs[0, side, lag]),
            }
            for side, name in enumerate(HEMISPHERES)
            for lag in _LAGS[1:].tolist()
        ]

    def _mean_correlation(self, side: int, lags: slice) -> list[float]:
        products, pairs = (
            sums[:, side, lags].sum(axis=1) for sums in (self._products, self._pairs)
        )
        return [float(value) for value in self._jackknife(lambda: products / pairs)]

    def _exponential_fit(self) -> tuple[Array, Array]:
        """The amplitude and the time scale in days, by least squares over the pairs."""
        curves = np.exp(-_LAGS[1:, None] / _TIME_SCALES)
        overlaps = self._products[:, _SAME, 1:] @ curves
        norms = self._pairs[:, _SAME, 1:] @ curves**2
        with np.errstate(divide="ignore", invalid="ignore"):
            best = (overlaps / np.sqrt(norms)).argmax(axis=1)
            amplitudes = (overlaps / norms)[np.arange(len(best)), best]
        return amplitudes, ROTATION_DAYS * _TIME_SCALES[best]

    def _variance_factors(self) -> Array:
        """The variance of the sum over all groups, as a multiple of that of independent ones."""
        products = self._products.sum(axis=1)
        return (products[:, 0] + 2 * products[:, 1 : NEST_LAG + 1].sum(axis=1)) / self._groups

    def summary(self) -> dict[str, float]:
        """The time scale is NaN unless the correlation over the first lags is significant."""
        first_year, later = slice(1, NEST_LAG + 1), slice(NEST_LAG + 1, None)
        found = {}
        for name, side, lags in (
            ("within", _SAME, first_year),
            ("beyond", _SAME, later),
            ("across", _OPPOSITE, first_year),
        ):
            found[name], found[f"{name}_error"] = self._mean_correlation(side, lags)
        amplitude, scales = np.nan, [np.nan] * 3
        early, error = self._mean_correlation(_SAME, slice(1, 4))
        if early > self._quantile * error:
            amplitudes, time_scales = self._exponential_fit()
            amplitude, scales = float(amplitudes[0]), self._with_interval(lambda: time_scales)
        shares = self._with_interval(lambda: 1 / self._variance_factors())
        for name, values in (("time_scale", scales), ("independent_share", shares)):
            found |= dict(zip((name, f"{name}_lower", f"{name}_upper"), values, strict=True))
        return {"amplitude": amplitude, "variance_factor": 1 / shares[0], **found}


def longitude_memory(births: Any) -> "DataFrame":
    """How alike the longitudes of two sunspot groups are, against the time between them.

    Parameters
    ----------
    births : table
        First observations, with the columns `time` (dates, or days), `latitude`, `longitude`
        (Carrington, in degrees) and `cycle`, such as `sunspot_births` gives.

    Returns
    -------
    pandas.DataFrame
        A row for each `harmonic` m (1 or 2), `hemispheres` ("same" or "opposite") and `lag` (1 to
        54 rotations). `correlation` is the mean of cos m(λ - λ′) over the `pairs` of groups of one
        cycle at that lag, and `standard_error` is its error. Both are NaN without pairs.

        ``attrs`` sums up the first harmonic. `time_scale` is the number of days in which the
        correlation within a hemisphere falls by a factor e, and is NaN if there is no significant
        correlation. `independent_share` is the number of independent groups that one group is
        worth. Each has 95% limits, with the endings `_lower` and `_upper`.

    Raises
    ------
    ValueError
        If a column is missing, or holds a value that cannot be right.

    See Also
    --------
    pooled_longitude_test : Whether any longitude outlasts this memory.

    Notes
    -----
    Groups on the equator belong to neither hemisphere, and are left out. The errors come from
    leaving out two years at a time, so they are rough for less than a few cycles.

    Examples
    --------
    Nests of five groups, which emerge some 100 days after their nest begins.

    >>> import numpy as np, axisym
    >>> rng = np.random.default_rng(1)
    >>> nest = np.repeat(np.arange(4000), 5)
    >>> start = np.sort(rng.uniform(0, 20_000, 4000))[nest]
    >>> births = {
    ...     "time": start + rng.exponential(100, len(nest)),
    ...     "latitude": rng.choice([-15, 15], 4000)[nest],
    ...     "longitude": rng.uniform(0, 360, 4000)[nest],
    ...     "cycle": start // 4000,
    ... }
    >>> memory = axisym.longitude_memory(births)
    >>> list(memory.columns)
    ['harmonic', 'hemispheres', 'lag', 'correlation', 'standard_error', 'pairs']
    >>> memory.attrs["time_scale_lower"] < 100 < memory.attrs["time_scale_upper"]
    True
    """
    from pandas import DataFrame

    checked = checked_births(births)
    memories = {harmonic: Memory(checked, harmonic) for harmonic in HARMONICS}
    table = DataFrame([{"harmonic": m, **row} for m in HARMONICS for row in memories[m].rows()])
    table.attrs.update(memories[1].summary().items())
    return table
