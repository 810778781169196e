"""The statements on the four exercises, judged on R's counts and on wrong versions of them."""

from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT

from axisym.bundle import reference_rows
from axisym.claims import independent_checks, simulation_claims
from axisym.claims.rates import on_our_reading

PEER = pd.read_csv(ROOT / "data/reference/peer_simulations.csv")
OVAL, SKEW = "alternative == 'tangent_elliptical'", "alternative == 'tangent_vmf'"
LEVELS = {f"ex{number}-level" for number in range(1, 5)}


def judged(table=PEER):
    table.to_csv("table.csv", index=False)
    return {claim.id: claim for claim in simulation_claims.judge("table.csv")}


def with_rate(query, percent):
    return PEER.assign(rejections=PEER["rejections"].mask(PEER.eval(query), round(50 * percent)))


def with_verdict(claims, verdict):
    return {name for name, claim in claims.items() if claim.verdict == verdict}


def on_both_spheres(name):
    return f"ex2-{name} ex3-{name} ex3-similar"


# The cells to change, their wrong rate, and the claims that must then differ.
WRONG = [
    ("level == 0", 7, " ".join(sorted(LEVELS))),  # one such cell alone would be close
    ("level == 0 and test == 'u-sc'", 7.4, " ".join(sorted(LEVELS))),
    ("level == 0 and test == 'u-loc' and n == 100", 1, " ".join(sorted(LEVELS))),
    ("level == 0 and test == 'KU'", 15, "ex1-misspecified"),
    (f"{OVAL} and test == 'u-loc' and level == 2", 90, "ex1-scatter-dominates"),
    ("test == 'u-loc' and level == 1", 0, "ex1-location-dominates"),
    ("test == 'u-hyb' and level == 3", 5, "ex1-hybrid-detects"),
    (f"{SKEW} and test == 'u-hyb' and level == 2", 55, "ex1-hybrid-vmf"),
    (f"{OVAL} and test == 'LV' and level == 1", 55, on_both_spheres("scatter-dominates")),
    (f"{SKEW} and test == 'LV' and level == 1", 35, on_both_spheres("location-dominates")),
    ("test == 'u-sc' and level == 2", 48, on_both_spheres("scatter-alike-oval")),
    (f"{SKEW} and test == 'u-sc' and level == 1", 1, on_both_spheres("scatter-alike-skew")),
    ("test in ['KU', 'GI'] and level > 0", 8, on_both_spheres("non-trivial")),
    ("test == 's-hyb' and level == 1", 60, on_both_spheres("always-dominated")),
    (f"{SKEW} and test in ['s-hyb', 'LV', 'KU'] and level > 0", 10, "ex2-less-prominent"),
    ("test == 's-hyb' and level == 1", 10, "ex2-fisher-bingham"),
    ("test == 'u-loc' and level == 2", 40, "ex2-cost-of-axis"),
    ("test == 'u-hybF' and level == 4", 4, "ex3-fisher-wins"),
    ("test == 's-hybF' and level == 1", 30, "ex3-fisher-loses"),
    ("test == 'LV' and level > 0", 11, "ex4-watson"),
    ("test == 'KU' and level == 2", 40, "ex4-hybrid-dominates"),
    ("test == 's-loc' and level == 4", 20, "ex4-overall"),
]


@pytest.mark.parametrize(("query", "percent", "names"), WRONG)
def test_a_wrong_table_differs_and_no_cause_excuses_it(query, percent, names):
    claims = judged(with_rate(query, percent))
    for claim in map(claims.get, names.split()):
        assert (claim.verdict, claim.explained, claim.note) == ("differs", False, ""), claim


def test_a_part_that_holds_is_shown_beside_one_that_does_not():
    claim = judged(with_rate("test == 'u-hybF' and level == 4", 4))["ex3-fisher-wins"]
    assert claim.obtained.startswith("given axis: s-hybF leads s-hyb by 3.")
    assert "; estimated axis: holds in " in claim.obtained


def test_every_statement_on_the_exercises_has_a_wrong_table():
    listed = {row["id"] for row in reference_rows("statements.csv") if row["id"].startswith("ex")}
    assert {name for *_, names in WRONG for name in names.split()} == listed == judged().keys()


def test_the_r_packages_own_counts_get_the_known_verdicts():
    claims = judged()
    assert with_verdict(claims, "differs") == {"ex1-location-dominates", "ex2-scatter-alike-skew"}
    for name in with_verdict(claims, "differs"):
        assert claims[name].explained
        assert claims[name].obtained.startswith("holds in 8 of 10 cells")
    assert "conservative: u-loc and u-hyb" in claims["ex1-level"].note
    assert on_our_reading() == 172


def test_equal_curves_dominate_nothing():
    claims = judged(PEER.assign(rejections=250 + 900 * PEER["level"]))
    assert {name for name in claims if "dominat" in name} <= with_verdict(claims, "differs")


@pytest.mark.parametrize(
    ("percent", "verdict"), [(6, "reproduced"), (6.5, "close"), (7.8, "differs")]
)
def test_only_a_miss_within_error_is_called_so(percent, verdict):
    claim = judged(with_rate("level == 0 and test == 'u-sc'", percent))["ex1-level"]
    assert claim.verdict == verdict
    assert ("no more than Monte Carlo error" in claim.note) == (verdict == "close")


@pytest.mark.parametrize(
    ("query", "percent", "name"),
    [
        ("test == 'u-loc' and level == 5", 0, "ex1-location-dominates"),
        ("test == 'u-loc' and level == 3", 100, "ex1-location-dominates"),
        ("test == 's-sc' and level == 5", 60, "ex2-scatter-alike-skew"),
    ],
)
def test_a_cause_needs_r_to_give_the_same_counts(query, percent, name):
    claim = judged(with_rate(query, percent))[name]
    assert (claim.verdict, claim.explained, claim.note) == ("differs", False, "")


def test_a_failed_comparison_with_r_names_its_cells():
    query = "alternative == 'vmf_mixture' and test == 'KU' and n == 200 and level == 5"
    with_rate(query, 50).to_csv("table.csv", index=False)
    check = independent_checks.judge("table.csv", {})[0]
    assert (check.verdict, check.explained) == ("differs", False)
    assert "811 agree, but not KU 50.0% against R's" in check.obtained
    assert "(mixtures_s2, vMF mixture, n = 200, ℓ = 5)" in check.obtained


@pytest.mark.parametrize("replications", [1, 20, 200])
def test_few_replications_confirm_nothing_and_raise_no_alarm(replications):
    counts = np.random.default_rng(1).binomial(replications, PEER["rejections"] / 5000)
    claims = judged(PEER.assign(rejections=counts, replications=replications))
    for claim in [*claims.values(), independent_checks.judge("table.csv", {})[0]]:
        assert claim.explained or (claim.verdict == "close" and "too few" in claim.note), claim


def test_what_the_paper_does_not_say_is_ours():
    claims = pd.DataFrame(map(asdict, judged().values())).set_index("id")
    parts = {name for name in claims.index if "ex3-similar" in claims["source"][name]}
    assert len(parts) == 6
    assert set(claims.query("kind == 'ours'").index) == parts | LEVELS - {"ex1-level"}
    assert claims.query("kind == 'statement'")["source"].str.contains("“").all()
