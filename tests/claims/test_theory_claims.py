"""The theorems, judged on right and wrong tables; and their checks, on right and wrong formulas."""

import numpy as np
import pandas as pd
import pytest
from claim_tables import theory_tables
from scipy import special, stats

from axisym.claims import theory_claims
from axisym.simulation import theory
from axisym.simulation.theory import RING, box_counts, even_edges, sphere_grid
from axisym.stats.distributions.angular import cosine_law
from axisym.stats.distributions.families import TangentElliptical, TangentVonMisesFisher

pytestmark = pytest.mark.xdist_group("theorems")
OVAL, SKEW = "alternative == 'tangent_elliptical'", "alternative == 'tangent_vmf'"


@pytest.fixture(scope="module")
def tables():
    return theory_tables()


def judged(tables, **changed):
    for name, table in (tables | changed).items():
        pd.DataFrame(table).to_csv(name, index=False, float_format="%.12g")
    return {claim.id: claim for claim in theory_claims.judge({name: name for name in tables})}


def differing(claims):
    return {name for name, claim in claims.items() if claim.verdict == "differs"}


# The table, its rows and column to change, by what factor, and the claims that must then differ.
WRONG = [
    ("rejections", "test == 'hd-loc'", "rejections", 1.48, "high-dimensional-location"),
    ("rejections", "test == 'hd-sc'", "rejections", 0.5, "high-dimensional-scatter"),
    ("rejections", "test == 'hd-hyb' and n == '25'", "rejections", 2, "high-dimensional-hybrid"),
    ("rejections", "test == 's-hybF'", "rejections", 1.004, "fisher-equals-sum"),
    ("densities", OVAL, "integral", 1.001, "theorem1"),
    ("densities", SKEW, "pvalue", 1e-6, "theorem2"),
    ("expansions", f"{OVAL} and n == 1000000", "remainder", 3, "theorem3"),
    ("expansions", SKEW, "variance", 1.01, "theorem4"),
    ("local_power", f"{OVAL} and test == 's-loc'", "rejections", 1.48, "corollary1-location"),
    ("local_power", f"{OVAL} and test == 's-sc'", "rejections", 0.9, "corollary1-scatter"),
    ("local_power", f"{SKEW} and test == 's-loc'", "rejections", 1.1, "corollary3-location"),
    ("local_power", f"{SKEW} and test == 's-sc'", "rejections", 1.48, "corollary3-scatter"),
    ("local_power", "test == 'u-sc' and level == '3'", "rejections", 0.85, "proposition1"),
    ("local_power", f"{SKEW} and test == 'u-loc'", "rejections", 4, "corrected-location"),
    ("local_power", "test == 's-hyb'", "rejections", 0.9, "corollary5"),
    (
        "local_power",
        "test == 'u-hyb'",
        "rejections",
        0.3,
        "estimated-hybrid estimated-hybrid-limit",
    ),
    ("maximin", "test == 's-sc'", "rejections", 0.85, "corollary2"),
    ("maximin", "test == 's-loc'", "rejections", 0.85, "corollary4"),
    ("supplement_levels", "test == 'parametric'", "rejections", 2, "supplement-parametric"),
    ("noncentralities", "test == 'u-loc'", "found", 1.01, "supplement-semiparametric"),
    ("efficiency", "p == 3", "efficiency", 1.01, "efficiency"),
]


@pytest.mark.parametrize(("name", "query", "column", "factor", "names"), WRONG)
def test_a_wrong_table_fails_its_claim_and_no_other(tables, name, query, column, factor, names):
    values = tables[name][column]
    wrong = values.mask(tables[name].eval(query), (values * factor).astype(values.dtype))
    claims = judged(tables, **{name: tables[name].assign(**{column: wrong})})
    assert differing(claims) == set(names.split())
    assert not any(claim.explained for claim in claims.values())


def test_the_right_tables_contradict_nothing_and_every_claim_has_a_wrong_one(tables):
    claims = judged(tables)
    assert not differing(claims)
    assert {name for *_, names in WRONG for name in names.split()} == claims.keys()


@pytest.mark.parametrize(("rate", "explained"), [(0.21, True), (0.19, False), (0.27, False)])
def test_a_small_n_excuses_only_the_shortfall_that_it_predicts(tables, rate, explained):
    local = tables["local_power"]
    rates = local["asymptotic"].mask(
        local.eval(f"{SKEW} and test == 'u-loc' and level == '5'"), rate
    )
    many = local.assign(rejections=(10**6 * rates).astype(int), replications=10**6)
    claim = judged(tables, local_power=many)["corrected-location"]
    assert (claim.verdict, claim.explained) == ("differs", explained)


def test_the_hybrid_test_would_not_pass_for_optimal(tables):
    hybrid = tables["maximin"].query("test == 's-hyb'")
    posing = [hybrid.assign(test=test) for test in ("s-sc", "s-loc")]
    table = pd.concat([tables["maximin"].query("test in ['bound', 's-hyb']"), *posing])
    assert differing(judged(tables, maximin=table)) == {"corollary2", "corollary4"}


def test_a_misprinted_information_would_be_seen(tables, monkeypatch):
    printed = theory.information
    monkeypatch.setattr(theory, "information", lambda *at: 1.02 * printed(*at))
    table = pd.DataFrame(theory.expansion_table())
    table["variance"] = table["information"]  # the remainder alone must show it
    assert differing(judged(tables, expansions=table)) == {"theorem3", "theorem4"}


def test_a_sampler_that_strays_from_its_density_would_be_seen(tables, monkeypatch):
    draw = TangentVonMisesFisher.rvs

    def less_skewed(law, *how):
        return draw(TangentVonMisesFisher(law.theta, law.angular, law.mu, 0.9 * law.kappa), *how)

    monkeypatch.setattr(TangentVonMisesFisher, "rvs", less_skewed)
    assert differing(judged(tables, densities=theory.density_table(1))) == {"theorem2"}


def test_the_bound_is_neyman_and_pearsons_in_a_normal_shift():
    draws = 2 + stats.norm.ppf((np.arange(20_000) + 0.5) / 20_000)
    power = theory.best_rejections(2 * draws - 2) / len(draws)
    assert power == pytest.approx(stats.norm.sf(stats.norm.isf(0.05) - 2), abs=1e-3)


@pytest.mark.parametrize("family", ["tangent_elliptical", "tangent_vmf"])
def test_the_bounds_likelihood_is_that_of_the_families(family):
    pole, angles = [1, 0, 0], np.arange(16) * np.pi / 8
    null = TangentVonMisesFisher(pole, 2, [1, 0], 0)
    points, ratios = null.rvs(30, 0), []
    for mu in np.column_stack([np.cos(angles), np.sin(angles)]):
        law = TangentVonMisesFisher(pole, 2, mu, 0.3)
        if family == "tangent_elliptical":
            law = TangentElliptical(pole, 2, 0.7 * np.eye(2) + 0.6 * np.outer(mu, mu))
        ratios.append(np.prod(law.pdf(points) / null.pdf(points)))
    signs = points.T[1:] / np.hypot(*points.T[1:])
    found = theory.mixture_log_ratios(family, 0.3, signs[:, None])
    assert found == pytest.approx([np.log(np.mean(ratios))])


def test_the_closed_form_scores_are_the_librarys():
    at = np.cos(angles := np.linspace(0.1, 3, 9)), np.sin(angles)
    expected = cosine_law(4, RING).score(*at)
    np.testing.assert_allclose([RING.score(*at), RING.score_slope(*at)], expected, atol=1e-6)


@pytest.mark.parametrize("p", [3, 4])
def test_the_grid_covers_the_sphere_and_its_boxes_hold_their_points(p):
    edges = [even_edges(p, 2)[0] ** 2 / np.pi, *even_edges(p, 3)[1:]]
    grid = sphere_grid(edges)
    assert grid.areas.sum() == pytest.approx(2 * np.pi ** (p / 2) / special.gamma(p / 2), rel=1e-4)
    assert np.flatnonzero(box_counts(grid.points.T[grid.boxes == 7], edges)).tolist() == [7]
