"""How long the Sun remembers a longitude: the correlation of longitudes against the lag."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import stdtrit

from axisym.stats.longitudes.frames import ROTATION_DAYS, unit_phasors
from axisym.stats.longitudes.scan_input import Births, checked_births
from axisym.stats.validation import Array
from axisym.stats.wording import with_shared_docs

if TYPE_CHECKING:
    from pandas import DataFrame

HARMONICS, HEMISPHERES = (1, 2), ("same", "opposite")
LONGEST_LAG, NEST_LAG = 54, 13  # in rotations: four years, and one
_ENOUGH_CYCLES, _TWO_YEARS = 6, 27
_SAME, _OPPOSITE = 0, 1
_LAGS = np.arange(LONGEST_LAG + 1)
_TIME_SCALES = np.geomspace(0.2, LONGEST_LAG, 1000)  # in rotations; the fit takes the best one


def _lagged_products(sums: Array) -> Array:
    """Each rotation's products with the sums that come 0 to LONGEST_LAG rotations later.

    `sums` has shape (hemispheres, rotations), and the result (rotations, same or opposite, lags).
    """
    later = sliding_window_view(np.pad(sums, [(0, 0), (0, LONGEST_LAG)]), len(_LAGS), axis=1)
    products = [(sums[..., None].conj() * other).real.sum(axis=0) for other in (later, later[::-1])]
    return np.stack(products, axis=1)


def _ratio(numerators: Array, denominators: Array) -> Array:
    """NaN where there is nothing to divide by."""
    return numerators / np.where(denominators > 0, denominators, np.nan)


def _jackknife(values: Array) -> tuple[Array, Array]:
    """An estimate and its standard error, from its values on all blocks and without each."""
    return values[0], np.sqrt(len(values) - 2) * values[1:].std(axis=0)


class Memory:
    """Sums over the pairs of groups of one cycle, for one harmonic of the longitude.

    We see only the side of the Sun that faces the Earth, which adds a wave of one rotation to the
    correlation. Summing over whole rotations first removes it.

    Errors come from leaving out one block at a time. A block is a cycle, or two years if there
    are few cycles. The first row of `_products`, `_pairs` and `_groups` is for all the blocks,
    and each further row lacks one.
    """

    def __init__(self, births: Births, harmonic: int) -> None:
        cycles = [rows[births.latitudes[rows] != 0] for rows in births.by_cycle()]
        cycles = [rows for rows in cycles if len(rows)]
        if not cycles:
            raise ValueError("every latitude is 0, so the groups have no hemisphere")
        products, pairs, groups = [], [], []
        for rows in cycles:
            days = births.days[rows]
            rotations = ((days - days.min()) // ROTATION_DAYS).astype(int)
            cells = (births.latitudes[rows] > 0).astype(int), rotations
            counts = np.zeros((2, rotations.max() + 1))
            sums = counts.astype(complex)
            np.add.at(counts, cells, 1.0)
            np.add.at(sums, cells, unit_phasors(harmonic * births.longitudes[rows].astype(float)))
            starts = [0] if len(cycles) >= _ENOUGH_CYCLES else range(0, sums.shape[1], _TWO_YEARS)
            products.append(np.add.reduceat(_lagged_products(sums), starts))
            pairs.append(np.add.reduceat(_lagged_products(counts), starts))
            groups.append(np.add.reduceat(counts.sum(axis=0), starts))
        sizes = np.concatenate(groups)
        self._products, self._pairs, self._groups = (
            blocks.sum(axis=0) - np.insert(blocks[sizes > 0], 0, 0, axis=0)
            for blocks in map(np.concatenate, (products, pairs, groups))
        )
        # Small blocks count for less.
        effective_blocks = sizes.sum() ** 2 / np.square(sizes).sum()
        self._quantile = stdtrit(max(effective_blocks - 1, 1), 0.975)

    def rows(self) -> list[dict[str, Any]]:
        correlations, errors = _jackknife(_ratio(self._products, self._pairs))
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

    def _mean_correlation(self, side: int, first: int, last: int) -> tuple[float, float]:
        products, pairs = (
            sums[:, side, first : last + 1].sum(axis=1) for sums in (self._products, self._pairs)
        )
        mean, error = _jackknife(_ratio(products, pairs))
        return float(mean), float(error)

    def _exponential_fit(self) -> dict[str, float]:
        """Least squares over the pairs of one hemisphere. All is NaN if there is no memory.

        The interval holds the time scales next to the best one at which the slope of the fit is
        not significant. It ends at 0 or infinity if the data set no limit on that side.
        """
        names = ("amplitude", "time_scale", "time_scale_lower", "time_scale_upper")
        early, error = self._mean_correlation(_SAME, 1, 3)
        if not early > self._quantile * error:
            return dict.fromkeys(names, np.nan)
        products, pairs, lags = self._products[:, _SAME, 1:], self._pairs[:, _SAME, 1:], _LAGS[1:]
        curves = np.exp(-lags[:, None] / _TIME_SCALES)
        overlaps = products @ curves
        amplitudes = _ratio(overlaps, pairs @ curves**2)
        best = int((np.abs(overlaps[0]) * amplitudes[0]).argmax())
        slopes, errors = _jackknife(
            (products * lags) @ curves - amplitudes * ((pairs * lags) @ curves**2)
        )
        rejected = np.abs(slopes) > self._quantile * errors
        days = ROTATION_DAYS * _TIME_SCALES
        lower = days[:best][rejected[:best]].max(initial=0)
        upper = days[best + 1 :][rejected[best + 1 :]].min(initial=np.inf)
        found = amplitudes[0, best], days[best], lower, upper
        return dict(zip(names, map(float, found), strict=True))

    def _worth(self) -> dict[str, float]:
        """The variance of the sum over all groups, as a multiple of that of independent ones."""
        products = self._products.sum(axis=1)
        variances = products[:, 0] + 2 * products[:, 1 : NEST_LAG + 1].sum(axis=1)
        log_share, error = _jackknife(np.log(_ratio(self._groups, variances.clip(0))))
        share, margin = float(np.exp(log_share)), float(np.exp(self._quantile * error))
        return {
            "variance_factor": 1 / share,
            "independent_share": share,
            "independent_share_lower": share / margin,
            "independent_share_upper": share * margin,
        }

    def summary(self) -> dict[str, float]:
        found = self._exponential_fit() | self._worth()
        for name, (side, first, last) in {
            "within": (_SAME, 1, NEST_LAG),
            "beyond": (_SAME, NEST_LAG + 1, LONGEST_LAG),
            "across": (_OPPOSITE, 1, NEST_LAG),
        }.items():
            found[name], found[f"{name}_error"] = self._mean_correlation(side, first, last)
        return found


@with_shared_docs
def longitude_memory(births: Any) -> "DataFrame":
    """How alike the longitudes of two sunspot groups are, against the time between them.

    Parameters
    ----------
    {births}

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
    leaving out one cycle at a time. Under six cycles it is two years at a time, and they are rough.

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
