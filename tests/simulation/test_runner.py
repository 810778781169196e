import tracemalloc

import numpy as np
import pytest
from helpers import ROOT
from scipy import stats

import axisym
from axisym.claims.rates import Rate, equal_rates_pvalue, read_rates
from axisym.configuration import read_yaml
from axisym.simulation import levels, runner
from axisym.simulation.designs import add_up, cells
from axisym.simulation.level_designs import LEVEL_PARTS, Setting
from axisym.stats.distributions.draws import open_uniform
from axisym.stats.numerics.geometry import decomposition
from axisym.stats.symmetry.procedures import PROCEDURES

PAPER = read_yaml(ROOT / "data/reference/studies.yaml")["simulations"]
SMALL = {"small": {**PAPER["mixtures_s2"], "sample_sizes": [400]}}


def test_every_count_agrees_with_the_r_packages():
    ours = {
        (r.cell, r.test): r
        for r in (Rate(**row) for row in runner.count_rejections(PAPER, 1000, 1))
    }
    theirs = read_rates(ROOT / "data/reference/peer_simulations.csv")
    assert ours.keys() == {(rate.cell, rate.test) for rate in theirs}
    assert min(equal_rates_pvalue(ours[r.cell, r.test], r) for r in theirs) > 0.001 / 812


@pytest.mark.parametrize(("ours", "theirs"), [(3, 250), (20, 250), (0, 0), (99, 5000)])
def test_the_comparison_is_fishers_exact_test(ours, theirs):
    table = [[ours, 100 - ours], [theirs, 5000 - theirs]]
    tails = [stats.fisher_exact(table, side).pvalue for side in ("less", "greater")]
    found = equal_rates_pvalue(
        Rate("", "", 0, 0, "", ours, 100), Rate("", "", 0, 0, "", theirs, 5000)
    )
    assert found == pytest.approx(min(1, 2 * min(tails)))


def test_counts_depend_on_the_seed_but_not_on_the_split():
    whole = runner.count_rejections(SMALL, 333, 1)
    shares = [runner.count_rejections(SMALL, 333, 1, job, 5) for job in (3, 0, 4, 1, 2)]
    assert add_up(shares) == whole
    assert {row["replications"] for row in whole} == {333}
    assert runner.count_rejections(SMALL, 333, 2) != whole


def test_single_precision_moves_next_to_no_decision():
    moved = total = 0
    for cell in cells(PAPER):
        points = runner.draw_block(cell, runner.sampler(cell.p, cell.law), 1, 0, 100)
        assert points.dtype == np.float32
        single, double = (
            runner.decisions(cell, points),
            runner.decisions(cell, points.astype(float)),
        )
        moved += sum((single[test] != double[test]).sum() for test in cell.tests)
        total += 100 * len(cell.tests)
    assert total == 81_200
    assert moved <= 3


def test_simulated_statistics_are_those_of_the_public_tests():
    public = {"kuiper": axisym.kuiper_test, "gine": axisym.gine_test, "hybrid": axisym.hybrid_test}
    x = axisym.TangentVonMisesFisher([1, 0, 0], 5, [1, 0], 0.3).rvs((5, 150), rng=0)
    x[:, 0] = [1, 1e-9, -1e-9]  # next to the axis, where 1 - V² is zero in either precision
    parts = decomposition(np.moveaxis(x, -1, 0).astype(np.float32, order="C"), np.eye(3)[0])
    for name, test in public.items():
        expected = [test(sample, [1, 0, 0]).statistic for sample in x]
        np.testing.assert_allclose(PROCEDURES[name].statistic(parts), expected, atol=3e-4)


def test_single_precision_uniforms_never_reach_an_end():
    class Extremes:
        class bit_generator:
            @staticmethod
            def random_raw(_):
                return np.array([0, 2**64 - 1], np.uint64)

    assert open_uniform(Extremes, 4, np.float32).tolist() == [2**-24] * 2 + [1 - 2**-24] * 2


def test_memory_does_not_grow_with_the_replications():
    study = {"a": {**SMALL["small"], "alternatives": {"b": {"family": "vmf", "eta": 2}}}}
    peaks = []
    for replications in (500, 10_000):
        tracemalloc.start()
        runner.count_rejections(study, replications, 1)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.2 * peaks[0]


def test_each_estimator_fails_on_the_others_ground():
    def rate(shape, axis, test):
        rows = levels.measure_setting(shape, Setting(200, 1, axis, ()), 100, 0)
        return next(row["rejections"] / 100 for row in rows if row["test"] == test)

    assert rate("girdle", "mean", "scatter") > 0.8
    assert rate("weak_unimodal", "pca", "location") > 0.25


def test_the_study_of_levels_has_one_row_a_cell_and_the_omnibus_test_for_every_shape():
    assert tuple(levels.SHAPES) == LEVEL_PARTS
    rows = [row for part in LEVEL_PARTS for row in levels.measure(part, 1, 0)]
    keys = {(row["shape"], row["n"], row["axis"], row["method"], row["test"]) for row in rows}
    assert len(keys) == len(rows)
    assert {row["family"] for row in rows if row["test"] == "omnibus"} == set(LEVEL_PARTS)
