"""The allowance for looking at a running cycle every month."""

import numpy as np
import pytest
from made_up_cycles import independent, made_up
from scipy import stats

import axisym
from axisym.stats.symmetry.clustered import time_weights
from axisym.sunspots.looks import least_pvalues, monthly_looks


def watch_symmetric_cycles(rng, groups, nest_size, life, cycles, step=30, terms=None):
    """Return the least hybrid p-value of each cycle, looked at every `step` days from a year on.

    The nests are written here anew, so that they share nothing with the law under test.
    """
    nests = np.repeat(np.arange(groups), 1 + rng.poisson(nest_size - 1, groups))[:groups]
    days = 4000 * rng.beta(2.5, 3.5, groups)[nests] + rng.exponential(life, groups)
    nests, days = nests[days.argsort()], np.sort(days)
    centres = rng.uniform(0, 2 * np.pi, (nests.max() + 1, cycles))
    phasors = np.exp(1j * (centres[nests] + rng.normal(0, np.radians(10), (groups, cycles))))
    both = np.hstack([phasors, phasors**2]).astype(np.complex64)
    least = np.ones(cycles)
    for n in np.unique(np.searchsorted(days, np.arange(days[0] + 365, days[-1], step))):
        if n >= 10:
            weights = time_weights(days[:n].astype("m8[D]"), terms).astype(np.float32)
            sums = (weights @ both[:n].view(np.float32)).view(np.complex64)
            ratios = np.abs(both[:n].sum(axis=0)) ** 2 / np.mean(np.abs(sums) ** 2, axis=0)
            logs = stats.f.logsf(ratios, 2, 2 * len(weights)).reshape(2, cycles)
            least = np.minimum(least, stats.chi2.sf(-2 * logs.sum(axis=0), 4))
    return least


@pytest.mark.parametrize(("nest_size", "life"), [(1, 1), (5, 110)])
def test_one_symmetric_cycle_in_twenty_clears_the_bar(nest_size, life):
    rng = np.random.default_rng(0)
    bar = np.quantile(least_pvalues(None, rng)["hybrid"], 0.05)
    least = np.concatenate(
        [watch_symmetric_cycles(rng, 1500, nest_size, life, 500) for _ in range(2)]
    )
    assert np.mean(least <= bar) < 0.05 + 2 * np.sqrt(0.05 * 0.95 / 1000)
    assert np.mean(least <= 0.05) > 2 * np.mean(least <= bar)


def looks_at(days, latitudes, longitudes, test="hybrid"):
    rows = monthly_looks(made_up(days, latitudes, longitudes), None, np.random.default_rng(0))
    return [row for row in rows if row["test"] == test]


def test_a_look_is_the_test_of_the_groups_until_then_and_later_data_do_not_change_it():
    days, latitudes, longitudes = independent(np.random.default_rng(1), 300, 800)
    looks = looks_at(days, latitudes, longitudes)
    assert [row["date"] for row in looks[:3]] == ["1997-12-31", "1998-01-31", "1998-02-28"]
    assert looks[-1]["n"] == 300
    groups, seen = made_up(days, latitudes, longitudes), days < 365 + 31
    direct = axisym.hybrid_test(
        groups.points[seen], [0, 0, 1], times=groups.times[seen], terms=None
    )
    assert (looks[1]["n"], looks[1]["pvalue_clustered"]) == (seen.sum(), direct.pvalue)

    earlier = looks_at(days[:200], latitudes[:200], longitudes[:200])[:-1]
    assert earlier == looks[: len(earlier)]
    allowing = [row["pvalue_all_looks"] for row in looks]
    assert allowing == sorted(allowing, reverse=True)


def test_a_strong_longitude_clears_the_bar():
    rng = np.random.default_rng(2)
    days, latitudes, _ = independent(rng, 600, 1500)
    last = looks_at(days, latitudes, np.degrees(rng.vonmises(2, 1.5, 600)), "location")[-1]
    assert last["pvalue_clustered"] < last["critical_pvalue"] < 0.01
    assert last["pvalue_all_looks"] <= 0.05


def test_there_is_no_look_in_the_first_year():
    assert looks_at(*independent(np.random.default_rng(3), 100, 300)) == []
