"""The paper's theorems against numerical checks, and its one printed efficiency."""

from collections.abc import Mapping
from itertools import groupby, pairwise
from operator import itemgetter

from axisym.claims.bounds import Finding, condition
from axisym.claims.causes import noted_claims
from axisym.claims.rates import Rate, pairs, read_rates, select
from axisym.claims.readings import at_least, attains_bound, follows_limit
from axisym.claims.verdicts import Claim, printed_number
from axisym.csv_tables import read_rows

Rows = list[dict[str, str]]
OVAL, SKEW = "tangent_elliptical", "tangent_vmf"


def _density(rows: Rows) -> Finding:
    bounds = [
        condition(
            abs(float(row["integral"]) - 1) < 1e-6 and float(row["pvalue"]) > 1e-5,
            f"p = {row['p']}: integral {float(row['integral']):.6f}, "
            f"p-value {float(row['pvalue']):.2g}",
        )
        for row in rows
    ]
    rule = "integrates to 1 within 1e-6, and Pearson's test of a sample gives a p-value above 1e-5"
    return Finding(bounds, "; ".join(bound.text for bound in bounds), rule)


def _expansion(rows: Rows) -> Finding:
    bounds = []
    for p, (first, *later) in groupby(rows, itemgetter("p")):
        left = [float(row["remainder"]) for row in (first, *later)]
        printed, variance = float(first["information"]), float(first["variance"])
        vanishes = all(b < a / 2 for a, b in pairwise(left)) and left[-1] < printed / 200
        sizes = [f"n = {int(row['n']):,}" for row in (first, later[-1])]
        text = f"p = {p}: remainder {left[0]:.2g} at {sizes[0]}, {left[-1]:.2g} at {sizes[1]}"
        if not (same := abs(variance / printed - 1) < 1e-5):
            text += f", variance {variance:.5f} for the stated {printed:.5f}"
        bounds.append(condition(vanishes and same, text))
    rule = (
        "the remainder halves with each tenfold n, to under 1% of the quadratic term; "
        "the linear term has the stated variance"
    )
    return Finding(bounds, "; ".join(bound.text for bound in bounds), rule)


def _noncentrality(rows: Rows, test: str) -> Finding:
    last = {row["alternative"]: row for row in rows if row["test"] == test}
    bounds = []
    for family, name in ((SKEW, "skewed"), (OVAL, "elliptical")):
        found, limit = (float(last[family][column]) for column in ("found", "limit"))
        text = f"{name}: non-centrality {found:.4f}, stated {limit:.4f}"
        bounds.append(condition(abs(found - limit) < 1e-3, text))
    rule = "the non-centrality within 0.001 at the largest n"
    return Finding(bounds, "; ".join(bound.text for bound in bounds), rule)


def _same_counts(rates: list[Rate]) -> Finding:
    compared = pairs(rates, "s-hyb", ["s-hybF"])
    gap = max(abs(a.rejections - b.rejections) for a, b in compared)
    text = f"counts differ by up to {gap}" if gap else "equal counts"
    # Single precision may round a statistic across the critical value, very rarely.
    equal = condition(gap <= rates[0].replications // 100_000, text)
    return Finding([equal], text, "equal counts, to one in 100,000")


def _limits(local: list[Rate]) -> dict[str, Finding]:
    def of(test: str, *families: str) -> Finding:
        return follows_limit(select(local, test=test, alternative=list(families)))

    hybrid = select(local, test="u-hyb")
    return {
        "corollary1-location": of("s-loc", OVAL),
        "corollary1-scatter": of("s-sc", OVAL),
        "corollary3-location": of("s-loc", SKEW),
        "corollary3-scatter": of("s-sc", SKEW),
        "proposition1": of("u-sc", OVAL, SKEW),
        "corrected-location": of("u-loc", OVAL, SKEW),
        "corollary5": of("s-hyb", OVAL, SKEW),
        "estimated-hybrid": follows_limit(select(hybrid, level=0))
        & at_least(select(hybrid, level=5), 0.10, " at ℓ = 5"),
        "estimated-hybrid-limit": of("u-hyb", OVAL, SKEW),
    }


def judge(tables: Mapping[str, str]) -> list[Claim]:
    """`tables` has the path of each table in results/theory, by its name."""

    def rows(name: str, family: str) -> Rows:
        return [row for row in read_rows(tables[name]) if row["alternative"] == family]

    null, maximin, levels = (
        read_rates(tables[name]) for name in ("rejections", "maximin", "supplement_levels")
    )
    shifts = read_rows(tables["noncentralities"])
    by_evidence = {
        "densities": {
            "theorem1": _density(rows("densities", OVAL)),
            "theorem2": _density(rows("densities", SKEW)),
        },
        "expansions": {
            "theorem3": _expansion(rows("expansions", OVAL)),
            "theorem4": _expansion(rows("expansions", SKEW)),
        },
        "local_power": _limits(read_rates(tables["local_power"])),
        "maximin": {
            "corollary2": attains_bound(select(maximin, alternative=OVAL), "s-sc"),
            "corollary4": attains_bound(select(maximin, alternative=SKEW), "s-loc"),
        },
        "rejections": {
            "high-dimensional-location": follows_limit(select(null, test="hd-loc")),
            "high-dimensional-scatter": follows_limit(select(null, test="hd-sc")),
            "high-dimensional-hybrid": follows_limit(select(null, test="hd-hyb")),
            "fisher-equals-sum": _same_counts(select(null, exercise="local")),
        },
        "supplement_levels noncentralities": {
            "supplement-parametric": follows_limit(select(levels, test="parametric"))
            & _noncentrality(shifts, "parametric"),
            "supplement-semiparametric": follows_limit(
                select(levels, test=["semiparametric", "u-loc"])
            )
            & _noncentrality(shifts, "u-loc"),
        },
    }
    claims = [
        claim
        for evidence, findings in by_evidence.items()
        for claim in noted_claims(findings, " ".join(tables[name] for name in evidence.split()))
    ]
    row = next(r for r in read_rows(tables["efficiency"]) if (r["p"], r["eta"]) == ("3", "5"))
    claims.append(printed_number("efficiency", float(row["efficiency"]), tables["efficiency"]))
    return sorted(claims, key=lambda claim: claim.section)
