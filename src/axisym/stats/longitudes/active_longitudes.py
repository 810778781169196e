"""The scan for active longitudes: its public function and its result."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from axisym.stats import validation
from axisym.stats.choices import ALPHA
from axisym.stats.longitudes.frames import Belt, Family, FrameSearch, unit_phasors
from axisym.stats.longitudes.scan_input import (
    are_dates,
    checked_groups,
    checked_weights,
    in_days,
    note_span,
    refuse_other_angles,
)
from axisym.stats.numerics.geometry import one_thread
from axisym.stats.symmetry.clustered import ratio_log_pvalue
from axisym.stats.validation import Array, Seed
from axisym.stats.wording import pvalue_text, with_shared_docs

RESAMPLES = 999
# One narrow longitude is as strong in mode 2 as in mode 1, and two are in mode 4.
_NEARLY_AS_STRONG = 0.8


class FrameMap(NamedTuple):
    """The candidates of one mode and hemisphere. `pvalues` has shape (rates, shears)."""

    mode: int
    hemisphere: str
    rates: Array
    shears: Array
    pvalues: Array


@dataclass(frozen=True, eq=False)
class ActiveLongitudeResult:
    """The outcome of `active_longitude_scan`.

    There is always a best candidate. It means something only if `pvalue` is small.

    Attributes
    ----------
    pvalue : float
        For the whole scan: it allows for every candidate tried, and for clustering in time.
    mode : int
        The best candidate's number of evenly spaced longitudes, from 1 to 4.
    rate : float
        How much faster than Carrington's its frame turns, in degrees a day, on average from the
        first time to the last. At a positive rate, its Carrington longitudes grow.
    shear : float
        B in Ω = Ω₀ - B sin²(the belt's latitude), in degrees a day.
    hemisphere : {"north", "south", "both"}
        The groups that it concerns.
    equatorial_rate : float
        Ω₀, sidereal, in degrees a day.
    longitude : float
        The Carrington longitude of one of its longitudes, at the first time.
    amplitude : float
        In its frame, the density is fitted by 1 + amplitude × cos(mode × the angle from that
        longitude). The search inflates it.
    least_pvalue, critical_pvalue : float
        The least of the candidates' own p-values, and the level below which it gives
        ``pvalue <= 0.05``.
    n, terms, n_resamples : int
        The numbers of groups, of cosine terms and of draws.
    maps : tuple
        Every candidate's own p-value: for each mode and hemisphere, a named tuple of `mode`,
        `hemisphere`, `rates`, `shears` and `pvalues`, the last of shape (rates, shears).

    Examples
    --------
    >>> import numpy as np, axisym
    >>> days = np.arange(0.0, 4000, 4)
    >>> longitude = np.random.default_rng(1).normal(90, 60, 1000)
    >>> axisym.active_longitude_scan(days, 30 - days / 160, longitude, n_resamples=99, rng=1)
    Scan for active longitudes among 1,000 groups
      pvalue  0.01, for the whole scan
      best    1 longitude (north), rate +0.00 and shear 0.0° a day
    """

    pvalue: float
    mode: int
    rate: float
    shear: float
    hemisphere: str
    equatorial_rate: float
    longitude: float
    amplitude: float
    least_pvalue: float
    critical_pvalue: float
    n: int
    terms: int
    n_resamples: int
    maps: tuple[FrameMap, ...] = field(repr=False)
    _belt: Belt = field(repr=False)
    _dated: bool = field(repr=False)

    def track(self, times: ArrayLike) -> Array:
        """The best candidate's Carrington longitudes.

        Parameters
        ----------
        times : array_like, shape (m,)
            Days if the scan was given days, and dates if it was given dates.

        Returns
        -------
        ndarray, shape (m, mode)
            Degrees.

        Examples
        --------
        >>> import numpy as np, axisym
        >>> days = np.arange(0.0, 4000, 4)
        >>> longitude = np.random.default_rng(1).normal(90 + 0.2 * days, 60)
        >>> scan = axisym.active_longitude_scan(days, 30 - days / 160, longitude, rng=1)
        >>> scan.track([0, 500]).round(-1).tolist()
        [[90.0], [190.0]]
        """
        if are_dates(times) != self._dated:
            kind = "dates" if self._dated else "days"
            raise ValueError(f"the scan was given {kind}, so times must be {kind} too")
        drift = self._belt.drift(in_days(times), self.rate, self.shear)
        return (self.longitude + drift[:, None] + np.arange(self.mode) * 360 / self.mode) % 360

    def __repr__(self) -> str:
        noun = "longitude" if self.mode == 1 else "longitudes"
        note = "" if self.pvalue <= ALPHA else ", which may be chance"
        return (
            f"Scan for active longitudes among {self.n:,} groups\n"
            f"  pvalue  {pvalue_text(self.pvalue)}, for the whole scan\n"
            f"  best    {self.mode} {noun} ({self.hemisphere}), "
            f"rate {self.rate:+.2f} and shear {self.shear:.1f}° a day{note}"
        )


class _Candidate(NamedTuple):
    family: Family
    sums: Array
    rate: float
    shear: float
    strength: float


def _best(candidates: list[_Candidate]) -> _Candidate:
    """The lowest mode among the candidates that are nearly as strong as the strongest."""
    strongest = max(candidate.strength for candidate in candidates)
    strong = [each for each in candidates if each.strength >= _NEARLY_AS_STRONG * strongest]
    # If all the groups lie in one hemisphere, it ties with "both", and is the better name.
    return min(
        strong, key=lambda c: (c.family.mode, -c.strength, c.family.hemisphere.name == "both")
    )


def describe(
    search: FrameSearch,
    longitudes: Array,
    pvalue: float,
    critical_pvalue: float,
    n_resamples: int,
    *,
    dated: bool,
) -> ActiveLongitudeResult:
    """The result of a search whose p-value and critical level are known."""
    maps, signals = [], []
    binned = list(search.sums(unit_phasors(longitudes)[:, None]))
    for family, sums in binned:
        signal, noise = (power[..., 0] for power in family.powers(sums))
        pvalues = np.exp(ratio_log_pvalue(signal, noise, search.terms))
        arrays = map(validation.read_only, (family.rates, family.shears, pvalues))
        maps.append(FrameMap(family.mode, family.hemisphere.name, *arrays))
        signals.append(signal)
    least = min(float(each.pvalues.min()) for each in maps)

    # Among significant candidates, a smaller p-value is mostly a luckier estimate of the noise.
    candidates = []
    for (family, sums), frame_map, signal in zip(binned, maps, signals, strict=True):
        if (passing := frame_map.pvalues <= max(least, critical_pvalue)).any():
            row, column = np.unravel_index(np.where(passing, signal, -1).argmax(), signal.shape)
            rate, shear = float(family.rates[row]), float(family.shears[column])
            candidates.append(_Candidate(family, sums[:, 0], rate, shear, signal[row, column]))
    best = _best(candidates)

    mode, hemisphere = best.family.mode, best.family.hemisphere
    drift = hemisphere.belt.drift(hemisphere.days, best.rate, best.shear)
    mean = best.sums @ unit_phasors(-mode * drift) / hemisphere.total_weight
    return ActiveLongitudeResult(
        pvalue=pvalue,
        mode=mode,
        rate=best.rate,
        shear=best.shear,
        hemisphere=hemisphere.name,
        equatorial_rate=hemisphere.belt.equatorial_rate(best.rate, best.shear),
        longitude=float(np.degrees(np.angle(mean)) % 360 / mode),
        amplitude=float(2 * abs(mean)),
        least_pvalue=least,
        critical_pvalue=critical_pvalue,
        n=len(longitudes),
        terms=search.terms,
        n_resamples=n_resamples,
        maps=tuple(maps),
        _belt=hemisphere.belt,
        _dated=dated,
    )


@with_shared_docs
def active_longitude_scan(
    times: ArrayLike,
    latitude: ArrayLike,
    longitude: ArrayLike,
    *,
    terms: int | None = None,
    n_resamples: int = RESAMPLES,
    rng: Seed = None,
    weights: ArrayLike | None = None,
) -> ActiveLongitudeResult:
    """Test whether sunspot groups favour some longitudes, which may drift.

    The scan tries one longitude, and two that are 180° apart, in frames that turn as the sunspot
    belt does; and three and four longitudes in the Carrington frame. It tries each in the north,
    in the south and in both. The null hypothesis is that no longitude is favoured, though groups
    may come in nests that keep a longitude for some months.

    Parameters
    ----------
    times : array_like, shape (n,)
        When each group was first seen, in days or as dates, in any order. They should cover
        about one solar cycle. Under four years there is little power.
    latitude, longitude : array_like, shape (n,)
        Its heliographic latitude and Carrington longitude, in degrees.
    terms : int, optional
        The number of slow cosines that estimate the noise. By default there are 6, and the null
        law allows for nests as long as the Sun's. If you give a number, the null law is that of
        independent groups, which serves only for nests much shorter than the span.
    {scan_options}

    Returns
    -------
    result : ActiveLongitudeResult
        `pvalue` is for the whole scan. `mode`, `rate`, `shear` and `hemisphere` describe the best
        candidate, and ``track(times)`` gives its longitudes.

    Raises
    ------
    ValueError
        If the times span less than one solar rotation, are too few for `terms`, or look like years.

    See Also
    --------
    location_test, scatter_test : One and two longitudes that do not drift.

    Notes
    -----
    With s(t) the mean of sin²(latitude) over 180 days, among the candidate's own groups, a frame
    gains on Carrington's by::

        drift(t) = rate × t - shear × ∫ (s - its mean over time) dt

    Rates run from -1 to 1 and shears from 0 to 4, in degrees a day. This is the rotation law of
    [1]_, whose evidence [2]_ disputes. Each candidate gets the clustered F test of
    exp(i × mode × (longitude - drift)), with times gathered in bins of at most 20 days. The least
    p-value is set against its own law, simulated at the same times and latitudes for nests that
    fade over 140 days. Nests that last for years make the p-value too small.

    The best candidate has the least p-value. If several are significant, it is the one with the
    largest excess in standard errors, or a lower mode with nearly as large an excess.

    References
    ----------
    .. [1] I. G. Usoskin, S. V. Berdyugina and J. Poutanen, "Preferred sunspot longitudes:
       non-axisymmetry and differential rotation", A&A 441, 347-352, 2005.
    .. [2] J. Pelt, J. M. Brooke, M. J. Korpi and I. Tuominen, "Kinematic frames and 'active
       longitudes': does the Sun have a face?", A&A 460, 875-885, 2006.

    Examples
    --------
    Half of 2,000 groups lie on two opposite longitudes that gain 0.3° a day.

    >>> import numpy as np
    >>> import axisym
    >>> rng = np.random.default_rng(1)
    >>> days = rng.uniform(0, 4000, 2000)
    >>> latitude = rng.choice([-1, 1], 2000) * (28 - days / 200)
    >>> longitude = rng.uniform(0, 360, 2000)
    >>> longitude[:1000] = rng.choice([40, 220], 1000) + 0.3 * days[:1000] + rng.normal(0, 15, 1000)
    >>> scan = axisym.active_longitude_scan(days, latitude, longitude, n_resamples=199, rng=rng)
    >>> scan.pvalue, scan.mode, scan.rate, scan.shear, scan.hemisphere
    (0.005, 2, 0.3, 0.0, 'both')
    >>> scan.track([0, 100]).round(-1).tolist()
    [[40.0, 220.0], [70.0, 250.0]]
    """
    validation.whole_number(n_resamples, "n_resamples", 1)
    groups = checked_groups(times, latitude, longitude)
    columns = np.array([*groups, checked_weights(weights, len(groups[0]))])
    # Sorted, so that a seed gives one p-value whatever the order of the rows.
    days, latitudes, longitudes, masses = columns[:, np.lexsort(columns[::-1])]
    with one_thread():
        search = FrameSearch(days, latitudes, terms, masses)
        note_span(days, terms)
        refuse_other_angles(latitudes, longitudes)
        law = search.null_law(n_resamples, np.random.default_rng(rng))
        pvalue = float(law.pvalue(search.least_log_pvalues(unit_phasors(longitudes)[:, None])[0]))
        return describe(
            search, longitudes, pvalue, law.critical_pvalue, n_resamples, dated=are_dates(times)
        )
