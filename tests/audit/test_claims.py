"""Verdicts must follow the tables: each kind of claim is made to fail here."""

import pandas as pd
import pytest
from helpers import ROOT

from axisym.audit import checks, simulation_claims
from axisym.audit.claims import printed_number
from axisym.audit.rates import Rate, follows_limit

PEER = ROOT / "data/reference/peer_simulations.csv"


def judged(query=None, rejections=None):
    table = pd.read_csv(PEER)
    if query:
        table.loc[table.eval(query), "rejections"] = rejections
    table.to_csv("table.csv", index=False)
    return {claim.id: claim for claim in simulation_claims.judge("table.csv")}


def test_the_r_packages_own_counts_get_the_known_verdicts():
    differing = {name: c.explained for name, c in judged().items() if c.verdict == "differs"}
    assert differing == {"ex1-location-dominates": True, "ex2-scatter-alike-skew": True}


@pytest.mark.parametrize(
    ("query", "rejections", "claim"),
    [
        ("test == 'u-loc' and level == 0", 600, "ex1-level"),
        ("test == 'KU' and level == 0", 300, "ex1-misspecified"),
        ("test == 'u-loc' and level == 1", 0, "ex1-location-dominates"),
        ("test == 'LV' and level == 2", 4999, "ex2-scatter-dominates"),
        ("test == 'u-sc' and level == 1", 2500, "ex2-scatter-alike-skew"),
        ("test == 'GI' and level == 5", 250, "ex3-non-trivial"),
        ("test == 's-hybF' and level == 4", 250, "ex3-fisher-wins"),
        ("test == 's-hyb' and level == 5", 300, "ex4-overall"),
    ],
)
def test_a_contrary_table_differs_and_no_recorded_cause_excuses_it(query, rejections, claim):
    found = judged(query, rejections)[claim]
    assert (found.verdict, found.explained) == ("differs", False)
    assert checks.judge("table.csv", {})[0].verdict == "differs"


def test_few_replications_confirm_nothing():
    table = pd.read_csv(PEER)
    table[["rejections", "replications"]] //= 250
    table.to_csv("table.csv", index=False)
    assert {claim.verdict for claim in simulation_claims.judge("table.csv")} == {"close"}


def test_limits_and_printed_numbers():
    verdicts = [
        follows_limit([Rate("", "", 1, 1, "", k, 10_000, 0.5)]).verdict for k in (5100, 5500, 6000)
    ]
    assert verdicts == ["reproduced", "close", "differs"]
    values = (0.16564, 0.16566, 0.17, float("nan"), None)
    verdicts = [printed_number("cycle23-scatter", value, "").verdict for value in values]
    assert verdicts == ["reproduced", "close", "differs", "differs", "not run"]
