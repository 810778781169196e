"""A running cycle's p-values month by month, and the allowance for having looked at them all.

The least p-value so far is set against the least of a whole symmetric cycle, and not only of the
months that have passed. The bar then never moves, so one may stop at the first month that clears
it and still be wrong only once in twenty.
"""

import numpy as np
from numpy.random import Generator
from scipy.special import chdtrc

from axisym.stats.choices import ALPHA
from axisym.stats.symmetry.clustered import Nests, ratio_log_pvalue, time_weights
from axisym.stats.validation import Array
from axisym.sunspots.analysis import clustered_pvalue
from axisym.sunspots.groups import POLE, Groups, Rows
from axisym.sunspots.selections import FEWEST_SELECTED

LOOK_COLUMNS = ["date", "n", "test", "pvalue_clustered", "pvalue_all_looks", "critical_pvalue"]
DRAWS = 3999
# The symmetric cycle lasts 14 years, which is longer than any of the numbered ones.
_MONTHS, _MONTH_DAYS, _GROUPS = 168, 30, 4000
_FIRST_LOOK = 12  # No look is taken before this many months.


def least_pvalues(terms: int | None, rng: Generator) -> dict[str, Array]:
    """Draw each test's least p-value over the monthly looks at a symmetric cycle with nests."""
    phases = (np.arange(_MONTHS) + 0.5) / _MONTHS
    activity = phases**1.5 * (1 - phases) ** 2.5  # A cycle rises faster than it falls.
    counts = np.ceil(_GROUPS * activity / activity.sum()).astype(int)
    days = _MONTH_DAYS * np.arange(_MONTHS)
    times, starts = np.repeat(days, counts).astype("m8[D]"), np.cumsum(counts) - counts
    sums = np.ascontiguousarray(Nests(days, counts).draw(rng, 2 * DRAWS))
    least_logs = np.zeros((3, DRAWS))
    for months in range(max(_FIRST_LOOK, (terms or 0) + 1), _MONTHS + 1):
        rows = time_weights(times[: counts[:months].sum()], terms)[:, starts[:months]]
        weights = np.vstack([np.ones(months), rows]).astype(np.float32)
        power = np.abs((weights @ sums[:months].view(np.float32)).view(np.complex64)) ** 2
        # The two harmonics are independent, so half of the draws serve for each.
        logs = ratio_log_pvalue(power[0], power[1:].sum(axis=0), len(rows)).reshape(2, DRAWS)
        least_logs = np.minimum(least_logs, [*logs, logs.sum(axis=0)])
    location, scatter, both = np.sort(least_logs)
    return {
        "location": np.exp(location),
        "scatter": np.exp(scatter),
        "hybrid": chdtrc(4, -2 * both),
    }


def monthly_looks(groups: Groups, terms: int | None, rng: Generator) -> Rows:
    """Test the groups up to the end of each month, and lastly all of them.

    The looks begin after a year. One that gives no p-value has no row.
    """
    days = groups.times.astype("M8[D]")
    first, last = days[[0, -1]].astype("M8[M]")
    month_ends = np.arange(first + _FIRST_LOOK, last + 1).astype("M8[D]") - 1
    dates = [*month_ends, days[-1]] if len(month_ends) else []
    looks = [(date, groups.select(days <= date)) for date in dates]
    looks = [(date, seen) for date, seen in looks if len(seen.times) >= FEWEST_SELECTED]
    rows = []
    for test, draws in least_pvalues(terms, rng).items():
        critical = float(draws[round(ALPHA * (DRAWS + 1)) - 1])
        least = 1.0
        for date, seen in looks:
            if np.isnan(pvalue := clustered_pvalue(seen, test, POLE, terms)):
                continue
            least = min(least, pvalue)
            allowing = max(least, (1 + int(np.sum(draws <= least))) / (DRAWS + 1))
            values = str(date), len(seen.times), test, pvalue, allowing, critical
            rows.append(dict(zip(LOOK_COLUMNS, values, strict=True)))
    return rows
