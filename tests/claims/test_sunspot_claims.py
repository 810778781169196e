"""Section 6, judged on made-up tables that bear it out, and on wrong versions of them."""

from pathlib import Path

import numpy as np
import pytest
from claim_tables import DENSITY, LATITUDES, PEER_COUNTS, RECORDS, TESTS, write_cycles

from axisym.bundle import reference_rows
from axisym.claims import independent_checks, sunspot_claims
from axisym.claims.sunspot_claims import CycleTables
from axisym.claims.verdicts import printed_number
from axisym.stats.distributions.kernel_density import CosineDensity
from axisym.stats.numerics.coordinates import from_angles


def judged(*changes):
    """Claims and checks, once each (table, rows, column, value) has been put in."""
    tables = {"tests": TESTS.copy(), "density": DENSITY.copy(), "records": RECORDS.copy()}
    for name, query, column, value in changes:
        tables[name].loc[tables[name].eval(query), column] = value
    cycles = write_cycles(**tables)
    claims = sunspot_claims.judge(cycles) + independent_checks.judge(str(PEER_COUNTS), cycles)[1:]
    return {claim.id: claim for claim in claims}


def pvalue(cycle, axis, test, value):
    return "tests", f"cycle == {cycle} and axis == '{axis}' and test == '{test}'", "pvalue", value


def shares(first, last, whole):
    parts = {"first": first, "last": last, "whole": whole}
    return [("density", f"part.str.startswith('{k}')", "north_share", v) for k, v in parts.items()]


WRONG = {
    "cycle23-n": [("records", "cycle == 23", "n", 5372)],
    **{
        f"cycle{cycle}-{test}": [pvalue(cycle, "pole", test, 0.3)]
        for cycle in (22, 23)
        for test in ("scatter", "location", "hybrid")
    },
    "cycle23-threshold": [("density", "n > 0", "threshold", 0.457)],
    **{
        f"cycle23-{side}-{column}": [("density", query, column, 9)]
        for side, query in (("south", "mode < 0"), ("north", "mode > 0"))
        for column in ("lower", "upper", "mode")
    },
    "cycle23-symmetric": [pvalue(23, "pole", "scatter", 0.09)],
    "cycle22-asymmetric": [pvalue(22, "pole", "hybrid", 0.06)],
    "unspecified-pca": [pvalue(23, "pca", "location", 0.07)],
    "unspecified-mean": [("tests", "axis == 'mean'", "axis_tilt", 2)],
    "cycle23-no-boundary": [("density", "n > 2000", "highest_latitude", 80)],
    "cycle23-spoerer": [("density", "part == 'last_quarter'", "mean_unsigned_latitude", 15)],
    "cycle23-hemispheres": shares(0.51, 0.20, 0.21),
    "peer-sunspots": [("tests", "cycle == 22 and axis == 'pca'", "statistic", 1)],
    "archive": [("records", "cycle == 22", "different", 1)],
    "authors-grid": [("density", "mode > 0", "upper", 28.17)],
}


@pytest.mark.parametrize("name", WRONG)
def test_a_wrong_table_differs_and_no_cause_excuses_it(name):
    claim = judged(*WRONG[name])[name]
    assert (claim.verdict, claim.explained, claim.note) == ("differs", False, "")


def test_the_right_tables_and_that_every_claim_has_a_wrong_one():
    claims = judged()
    assert claims.keys() == WRONG.keys()
    short = {name: c.verdict for name, c in claims.items() if c.verdict != "reproduced"}
    assert short == dict.fromkeys(sunspot_claims.ENDS, "close") | {"unspecified-mean": "differs"}
    assert (claims["unspecified-mean"].kind, claims["unspecified-mean"].explained) == ("ours", True)
    assert all("size is inferred" in claims[name].note for name in sunspot_claims.ENDS)


def test_a_missing_pvalue_is_no_sign_of_symmetry():
    assert judged(pvalue(23, "pole", "hybrid", np.nan))["cycle23-symmetric"].verdict == "differs"


def test_the_mean_is_not_blamed_if_the_eigenvector_fails_too():
    assert not judged(*WRONG["unspecified-pca"])["unspecified-mean"].explained


def test_a_failed_comparison_with_r_names_its_cells():
    obtained = judged(*WRONG["peer-sunspots"])["peer-sunspots"].obtained
    assert obtained.startswith("15 agree")
    assert obtained.count("(cycle 22, pca)") == 3


@pytest.mark.parametrize(
    ("first", "last", "whole", "verdict"),
    [
        (0.6, 0.35, 0.46, "close"),
        (0.6, 0.2, 0.42, "differs"),
        (0.51, 0.35, 0.5, "differs"),
        (0.4, 0.35, 0.5, "differs"),
        (0.55, 0.45, 0.46, "differs"),
    ],
)
def test_what_counts_as_balancing_out(first, last, whole, verdict):
    assert judged(*shares(first, last, whole))["cycle23-hemispheres"].verdict == verdict


def test_the_grid_is_blamed_only_if_it_gives_all_four_ends():
    claims = judged(*WRONG["authors-grid"])
    assert {(claims[name].verdict, claims[name].note) for name in sunspot_claims.ENDS} == {
        ("close", "")
    }


def test_no_other_power_of_two_gives_the_printed_ends():
    judged()
    ends = {2**k: sunspot_claims.ends_on_grid(CycleTables(Path("23")), 2**k) for k in range(5, 17)}
    fitting = [size for size in ends if {end.verdict for end in ends[size]} == {"reproduced"}]
    assert fitting == [sunspot_claims.GRID_SIZE]


@pytest.mark.parametrize("spoilt", [None, "ours", "threshold", "former_threshold"])
def test_the_bandwidth_is_blamed_only_if_it_leads_to_the_printed_threshold(monkeypatch, spoilt):
    def threshold(bandwidth):
        estimate = CosineDensity(from_angles(LATITUDES, 0), [0, 0, 1], bandwidth)
        return estimate.highest_density_set(0.9).threshold

    values = {"ours": threshold(0.03), "bandwidth": 0.0301, "threshold": threshold(0.0301)}
    values["former_threshold"] = 0.4812
    if spoilt:
        values[spoilt] += 0.0002
    rows = [{"name": name, "value": value} for name, value in values.items()]
    monkeypatch.setattr(sunspot_claims, "reference_rows", lambda _: rows)
    judged(("density", "n > 0", "threshold", values["ours"]))
    assert bool(sunspot_claims.bandwidth_note(CycleTables(Path("23")))) == (spoilt is None)


def test_printed_numbers():
    values = (0.16564, 0.16566, 0.17, float("nan"), None)
    verdicts = [printed_number("cycle23-scatter", value).verdict for value in values]
    assert verdicts == ["reproduced", "close", "differs", "differs", "not run"]
    assert all(row["source"] for row in reference_rows("published.csv"))
