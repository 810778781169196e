"""Every claim and check, on tables that show nothing; and the rows that each one cites."""

import pkgutil

import numpy as np
import pytest
from claim_tables import all_tables, judge_all

from axisym.bundle import reference_rows
from axisym.claims.verdicts import cited_rows

pytestmark = pytest.mark.xdist_group("theorems")
# These columns say which row it is. Every other one holds a result.
KEYS = {"exercise", "alternative", "angular", "p", "eta", "n", "level", "test", "replications"}
KEYS |= {"catalogue", "cycle", "axis", "part", "df"}
# These tests are simulated under symmetry alone, so 5% in every row is just what is claimed.
AT_LEVEL_ONLY = {f"high-dimensional-{test}" for test in ("location", "scatter", "hybrid")}
SUPPLEMENT = {"supplement-parametric", "supplement-semiparametric"}


def every_rate(rate):
    def spoil(table):
        return {"rejections": (rate * table["replications"]).round().astype(int)}

    return ["rejections"], spoil


def a_coin():
    rng = np.random.default_rng(0)
    return ["rejections"], lambda table: {"rejections": rng.binomial(table["replications"], 0.05)}


def every(columns, value):
    return columns, lambda table: dict.fromkeys(set(columns) & set(table), value)


RESULTS = """pvalue statistic integral information variance remainder limit found efficiency lower
upper mode threshold bandwidth north_share mean_unsigned_latitude highest_latitude axis_tilt
""".split()  # noqa: SIM905
USELESS = {
    "no test rejects": (*every_rate(0), set()),
    "every rate is 5%": (*every_rate(0.05), AT_LEVEL_ONLY | SUPPLEMENT),
    "every rate is 50%": (*every_rate(0.5), set()),
    "every test rejects": (*every_rate(1), set()),
    "every test is a coin": (*a_coin(), AT_LEVEL_ONLY | SUPPLEMENT),
    **{f"every p-value is {v}": (*every(["pvalue"], v), set()) for v in (np.nan, 0, 0.5, 1)},
    **{f"every other result is {v}": (*every(RESULTS, v), set()) for v in (np.nan, 0, 0.05, 1)},
    "every limit is blank": (*every(["asymptotic"], np.nan), set()),
}


@pytest.mark.parametrize("case", USELESS)
def test_no_claim_holds_on_a_useless_table(case):
    columns, spoil, may_hold = USELESS[case]
    tables = all_tables()
    spoilt = {name for name, table in tables.items() if set(columns) & set(table)}
    claims = judge_all(
        tables | {name: tables[name].assign(**spoil(tables[name])) for name in spoilt}
    )
    on_spoilt = [
        claim
        for claim in claims.values()
        if spoilt & {path.split("/")[-1].removesuffix(".csv") for path in claim.evidence.split()}
    ]
    assert len(on_spoilt) >= 9
    assert {claim.id for claim in on_spoilt if claim.verdict != "differs"} <= may_hold
    assert [claim.id for claim in on_spoilt if claim.explained] == []


def test_the_cases_spoil_every_result_that_a_claim_reads():
    spoilt = {column for columns, *_ in USELESS.values() for column in columns}
    present = {column for table in all_tables().values() for column in table}
    assert present - KEYS - spoilt == {"noncentrality", "compared", "different"}


def test_one_useless_exercise_is_not_saved_by_the_others():
    tables = all_tables()
    counts = tables["simulations"]
    counts.loc[counts["exercise"] == "specified_s3", "rejections"] = 250
    claims = judge_all(tables)
    assert {claim.verdict for claim in claims.values() if claim.section == "D.1"} == {"differs"}
    assert "does not respond" in claims["ex3-scatter-alike-skew"].obtained
    assert claims["ex2-level"].verdict == "reproduced"


def test_an_archive_that_shares_no_group_confirms_nothing():
    tables = all_tables()
    claims = judge_all(tables | {"records": tables["records"].assign(compared=0)})
    assert claims["archive"].verdict == "not run"


def test_each_claim_cites_its_own_rows_and_the_functions_that_judge_it():
    claims = judge_all(all_tables())
    listed = [*reference_rows("statements.csv"), *reference_rows("published.csv")]
    assert claims.keys() == {row["id"] for row in listed}
    for claim in claims.values():
        assert {citation.split("#")[0] for citation in claim.rows.split()} == {
            *claim.evidence.split(" ")
        }
        assert all(callable(pkgutil.resolve_name(name)) for name in claim.judged_by.split(" "))
    (row,) = cited_rows(claims["efficiency"].rows)
    assert (row["p"], row["eta"]) == ("3", "5")
    (row,) = cited_rows(claims["cycle22-location"].rows)
    assert (row["cycle"], row["axis"], row["test"]) == ("22", "pole", "location")
    rows = cited_rows(claims["ex2-cost-of-axis"].rows)
    assert {(r["exercise"], r["alternative"]) for r in rows} == {("specified_s2", "tangent_vmf")}
    assert {row["test"] for row in rows} == {"s-loc", "u-loc"}


@pytest.mark.parametrize("name", ["ex1-misspecified", "ex2-always-dominated", "ex3-fisher-wins"])
def test_a_verdict_rests_on_no_row_that_it_does_not_cite(name):
    tables = all_tables()
    before = judge_all(tables)[name]
    cited = [row.line - 2 for row in cited_rows(before.rows)]
    tables["simulations"].loc[~tables["simulations"].index.isin(cited), "rejections"] = 0
    after = judge_all(tables)[name]
    assert (after.verdict, after.obtained) == (before.verdict, before.obtained)
