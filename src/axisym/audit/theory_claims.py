"""The paper's limit theorems, set against simulation, and its one printed efficiency."""

from axisym.audit.claims import DIFFERS, REPRODUCED, Claim, printed_number
from axisym.audit.rates import Finding, Judge, follows_limit, holds_level, pairs, read_rates, select
from axisym.tables.output import read_rows

# id, section, statement, alternatives, tests
_LIMITS = [
    (
        "corollary1-location",
        "2.3",
        "Corollary 1: s-loc has no local power against tangent elliptical alternatives",
        ["tangent_elliptical"],
        ["s-loc"],
    ),
    (
        "corollary1-scatter",
        "2.3",
        "Corollary 1: s-sc has non-centrality (p − 1) tr(L²) / (2(p + 1))",
        ["tangent_elliptical"],
        ["s-sc"],
    ),
    (
        "corollary3-location",
        "2.4",
        "Corollary 3: s-loc has non-centrality k² / (p − 1)",
        ["tangent_vmf"],
        ["s-loc"],
    ),
    (
        "corollary3-scatter",
        "2.4",
        "Corollary 3: s-sc has no local power against tangent vMF alternatives",
        ["tangent_vmf"],
        ["s-sc"],
    ),
    (
        "proposition1",
        "3.1",
        "Proposition 1: estimating the axis leaves the scatter test's local power unchanged",
        ["tangent_elliptical", "tangent_vmf"],
        ["u-sc"],
    ),
    (
        "corrected-location",
        "3.2",
        "u-loc has the reduced non-centrality of the supplement, and none against elliptical "
        "alternatives",
        ["tangent_elliptical", "tangent_vmf"],
        ["u-loc"],
    ),
    (
        "corollary5",
        "4",
        "Corollary 5: the hybrid tests keep both non-centralities",
        ["tangent_elliptical", "tangent_vmf"],
        ["s-hyb", "u-hyb"],
    ),
]
_HIGH_DIMENSIONAL = [
    ("2.1", "location", "hd-loc"),
    ("2.1", "scatter", "hd-sc"),
    ("4", "hybrid", "hd-hyb"),
]


def judge(efficiency: str, local_power: str, limits: str) -> list[Claim]:
    local, null = read_rates(local_power), read_rates(limits)
    on_local, on_null = (
        Judge(local_power, local[0].replications),
        Judge(limits, null[0].replications),
    )
    claims = [
        on_local(
            name, section, statement, follows_limit(select(local, alternative=laws, test=tests))
        )
        for name, section, statement, laws, tests in _LIMITS
    ]
    claims += [
        on_null(
            f"high-dimensional-{name}",
            section,
            f"The standardised {name} statistic is normal in high dimensions (5% level, p = 100)",
            holds_level(select(null, test=label)),
        )
        for section, name, label in _HIGH_DIMENSIONAL
    ]
    compared = pairs(select(null, exercise="local"), "s-hyb", ["s-hybF"])
    gap = max(abs(a.rejections - b.rejections) for a, b in compared)
    same = Finding(
        DIFFERS if gap else REPRODUCED,
        f"counts differ by up to {gap}" if gap else "equal counts",
        "equal counts",
    )
    claims.append(
        on_null("fisher-equals-sum", "4", "At p = 3 Fisher's combination is the hybrid test", same)
    )
    row = next(r for r in read_rows(efficiency) if (r["p"], r["eta"]) == ("3", "5"))
    claims.append(printed_number("efficiency", float(row["efficiency"]), efficiency))
    return sorted(claims, key=lambda claim: claim.section)
