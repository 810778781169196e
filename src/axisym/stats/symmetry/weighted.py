"""The tests about the pole of the 2-sphere, for observations that carry weights."""

import numpy as np
from scipy.special import chdtrc

from axisym.stats.longitudes.rate_bank import orthonormal_rows, ratio_log_pvalue
from axisym.stats.multiplicity import fisher_combination
from axisym.stats.validation import Array


def weighted_pvalues(
    points: Array, weights: Array, times: Array, terms: int
) -> dict[str, tuple[float, float]]:
    """Each test's plain and clustered p-value. The weights are positive, and taken as fixed.

    Equal weights give the library's tests. The clustered p-value is NaN where a few times hold
    so much of the weight that they count for no more than `terms`.
    """
    signs = np.exp(1j * np.arctan2(points[:, 1], points[:, 0]))
    summands = {
        "scatter": weights * signs**2,
        "location": weights * signs,
        "covariance": weights * signs * points[:, 2],
    }
    which = np.unique(times, return_inverse=True)[1]
    variances = np.bincount(which, weights**2)
    statistics = {
        test: 2 * abs(values.sum()) ** 2 / np.square(np.abs(values)).sum()
        for test, values in summands.items()
    }
    clustered = dict.fromkeys(summands, np.nan)
    if variances.sum() ** 2 / np.square(variances).sum() > terms + 0.5:
        rows = orthonormal_rows(variances, terms)[:, which]
        for test, values in summands.items():
            power = np.abs(rows @ values) ** 2
            clustered[test] = float(np.exp(ratio_log_pvalue(power[0], power[1:].sum(), terms)))
    plain = {test: float(chdtrc(2, statistic)) for test, statistic in statistics.items()}
    plain["hybrid"] = float(chdtrc(4, statistics["scatter"] + statistics["location"]))
    clustered["hybrid"] = fisher_combination([clustered["scatter"], clustered["location"]])[1]
    return {test: (plain[test], clustered[test]) for test in plain}
