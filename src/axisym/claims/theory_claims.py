"""The paper's theorems against numerical checks, and its one printed efficiency."""

from collections.abc import Mapping
from itertools import groupby, pairwise

from axisym.claims.bounds import Bound, Finding, condition, reading, rows_of
from axisym.claims.causes import noted_claims
from axisym.claims.rates import Rate, pairs, read_rates, select
from axisym.claims.readings import at_least, attains_bound, follows_limit
from axisym.claims.verdicts import Claim, Row, cite, printed_number, read_table
from axisym.csv_tables import where

OVAL, SKEW = "tangent_elliptical", "tangent_vmf"


def _finding(conditions: list[Bound], rule: str, rows: list[Row]) -> Finding:
    return Finding(conditions, "; ".join(bound.text for bound in conditions), rule, rows)


@reading
def is_the_density(rows: list[Row]) -> Finding:
    bounds = []
    for row in rows:
        integral, pvalue = row.number("integral"), row.result("pvalue")
        text = f"p = {row['p']}: integral {integral:.6f}, p-value {pvalue:.2g}"
        bounds.append(condition(abs(integral - 1) < 1e-6 and pvalue > 1e-5, text))
    rule = "integrates to 1 within 1e-6, and Pearson's test of a sample gives a p-value above 1e-5"
    return _finding(bounds, rule, rows)


@reading
def is_the_expansion(rows: list[Row]) -> Finding:
    bounds = []
    for p, (first, *later) in groupby(rows, lambda row: row["p"]):
        left = [row.result("remainder") for row in (first, *later)]
        printed, variance = first.result("information"), first.result("variance")
        vanishes = all(b < a / 2 for a, b in pairwise(left)) and left[-1] < printed / 200
        sizes = [f"n = {int(row['n']):,}" for row in (first, later[-1])]
        text = f"p = {p}: remainder {left[0]:.2g} at {sizes[0]}, {left[-1]:.2g} at {sizes[1]}"
        if not (same := abs(variance - printed) < 1e-5 * printed):
            text += f", variance {variance:.5f} for the stated {printed:.5f}"
        bounds.append(condition(vanishes and same, text))
    rule = (
        "the remainder halves with each tenfold n, to under 1% of the quadratic term; "
        "the linear term has the stated variance"
    )
    return _finding(bounds, rule, rows)


@reading
def has_noncentrality(rows: list[Row]) -> Finding:
    largest_n = {row["alternative"]: row for row in rows}
    bounds = []
    for family, name in ((SKEW, "skewed"), (OVAL, "elliptical")):
        found, limit = (largest_n[family].result(column) for column in ("found", "limit"))
        text = f"{name}: non-centrality {found:.4f}, stated {limit:.4f}"
        bounds.append(condition(abs(found - limit) < 1e-3, text))
    rule = "the non-centrality within 0.001 at the largest n"
    return _finding(bounds, rule, list(largest_n.values()))


@reading
def same_counts(rates: list[Rate]) -> Finding:
    gap = max(abs(a.rejections - b.rejections) for a, b in pairs(rates, "s-hyb", ["s-hybF"]))
    text = f"counts differ by up to {gap}" if gap else "equal counts"
    # Single precision may round a statistic across the critical value, very rarely.
    equal = condition(gap <= rates[0].replications // 100_000, text)
    return _finding([equal], "equal counts, to one in 100,000", rows_of(rates))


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
    local, counts, maximin, levels = (
        read_rates(tables[name])
        for name in ("local_power", "rejections", "maximin", "supplement_levels")
    )
    densities, expansions, shifts, efficiencies = (
        read_table(tables[name])
        for name in ("densities", "expansions", "noncentralities", "efficiency")
    )
    theorems = {
        "theorem1": is_the_density(where(densities, alternative=OVAL)),
        "theorem2": is_the_density(where(densities, alternative=SKEW)),
        "theorem3": is_the_expansion(where(expansions, alternative=OVAL)),
        "theorem4": is_the_expansion(where(expansions, alternative=SKEW)),
    }
    optimality = {
        "corollary2": attains_bound(select(maximin, alternative=OVAL), "s-sc"),
        "corollary4": attains_bound(select(maximin, alternative=SKEW), "s-loc"),
    }
    statistics = {
        "high-dimensional-location": follows_limit(select(counts, test="hd-loc")),
        "high-dimensional-scatter": follows_limit(select(counts, test="hd-sc")),
        "high-dimensional-hybrid": follows_limit(select(counts, test="hd-hyb")),
        "fisher-equals-sum": same_counts(select(counts, test=["s-hyb", "s-hybF"])),
    }
    supplement = {
        "supplement-parametric": follows_limit(select(levels, test="parametric"))
        & has_noncentrality(where(shifts, test="parametric")),
        "supplement-semiparametric": follows_limit(select(levels, test=["semiparametric", "u-loc"]))
        & has_noncentrality(where(shifts, test="u-loc")),
    }
    (printed,) = where(efficiencies, p="3", eta="5")
    claims = [
        *noted_claims(theorems, []),
        *noted_claims(_limits(local), local),
        *noted_claims(optimality, maximin),
        *noted_claims(statistics, counts),
        *noted_claims(supplement, levels),
        printed_number("efficiency", printed.number("efficiency"), cite([printed])),
    ]
    return sorted(claims, key=lambda claim: claim.section)
