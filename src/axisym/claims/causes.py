"""Notes on the simulations. Each is empty unless all that it says is computed to be true."""

from dataclasses import replace

import numpy as np
from scipy import special

from axisym.claims.bounds import Bound, Doubt, Finding, mean
from axisym.claims.rates import Rate, agrees_with_peer, peer_of, select
from axisym.claims.readings import follows_limit
from axisym.claims.verdicts import DIFFERS, REPRODUCED, Claim
from axisym.pipeline.study_plan import built_in_studies
from axisym.simulation.designs import Law, at_level
from axisym.simulation.theory import CLUSTER, noncentralities
from axisym.stats.choices import ALPHA
from axisym.stats.distributions.angular import VmfCosines
from axisym.stats.symmetry.null_laws import ChiSquared

_STRONG = 4  # Strong skewness means the two highest levels of five.


def _law(rate: Rate) -> Law:
    study = (built_in_studies()["simulations"] | built_in_studies()["theory"])[rate.exercise]
    return at_level(study["alternatives"][rate.alternative], rate.level)


def _power(df: int, shift: float) -> float:
    return 1 - special.chndtr(ChiSquared(df).critical_value(ALPHA), df, shift)


def _same_in_r(finding: Finding) -> str:
    """Say that R agrees, if only strong skewness fails and R's counts bear ours out throughout."""
    failures = [bound for bound in finding.bounds if bound.verdict == DIFFERS]
    strong = all(bound.cell and bound.cell[3] >= _STRONG for bound in failures)
    if finding.verdict != DIFFERS or not strong or not all(map(agrees_with_peer, finding.rates)):
        return ""
    theirs = replace(finding.worst, terms=[(w, peer_of(r)) for w, r in finding.worst.terms])
    if theirs.verdict != DIFFERS:
        return ""
    both = " against ".join(str(rate) for _, rate in theirs.terms)
    return f"The authors' R package gives the same in that cell: {both}."


def mean_is_dragged(finding: Finding) -> str:
    """Explain why u-sc overtakes u-loc."""
    if not (same := _same_in_r(finding)):
        return ""
    law = _law(finding.worst.terms[0][1])
    grid = VmfCosines(3, law["eta"]).grid
    sideways = grid.mean(np.sin(grid.angles)) * special.i1(law["kappa"]) / special.i0(law["kappa"])
    tilt = np.degrees(np.arctan2(sideways, grid.mean(np.cos(grid.angles))))
    return (
        f"The order reverses only under strong skewness. At κ = {law['kappa']:g} the spherical "
        f"mean lies {tilt:.0f}° from the true axis, far from the local alternatives for which "
        f"u-loc is optimal. {same}"
    )


def signs_turn_oval(finding: Finding) -> str:
    """Explain why s-sc outruns u-sc: von Mises signs have a second moment, I₂(κ)/I₀(κ)."""
    if not (same := _same_in_r(finding)):
        return ""
    (given,) = select([rate for _, rate in finding.worst.terms], test="s-sc")
    kappa = _law(given)["kappa"]
    power = _power(2, 2 * given.n * (special.iv(2, kappa) / special.i0(kappa)) ** 2)
    if follows_limit([replace(given, asymptotic=power)]).verdict == DIFFERS:
        return ""
    return (
        "The two part only under strong skewness, which Proposition 1 does not cover. It makes "
        f"the signs about the true axis oval too, enough to predict {power:.0%} for s-sc. {same}"
    )


def n_is_too_small(finding: Finding) -> str:
    """Explain why u-loc or u-hyb falls short of its local power, which only a large run shows."""
    if finding.verdict != DIFFERS:
        return ""
    at_this_n = []
    for rate in finding.rates:
        law, power = _law(rate), rate.asymptotic
        if law.get("kappa"):
            skewness = np.array([law["kappa"] * rate.n**0.5, 0])
            shifts = noncentralities(VmfCosines(3, law["eta"]), CLUSTER, skewness, [rate.n, 10**6])
            power, limit = (_power(4 if rate.test == "u-hyb" else 2, shift) for shift in shifts)
            if abs(limit - (rate.asymptotic or 0)) > 1e-3:
                return ""
        at_this_n.append(replace(rate, asymptotic=power))
    if follows_limit(at_this_n).verdict == DIFFERS:
        return ""
    return (
        f"n = {at_this_n[0].n:,} is too small for the limit. The rates do follow the "
        "non-centrality that the law has at that n, and that tends to the stated one as n grows."
    )


def conservative(finding: Finding) -> str:
    """Name the tests whose rate under symmetry is clearly below their level."""
    rates = finding.rates
    low = [
        test
        for test in dict.fromkeys(rate.test for rate in rates)
        if Bound(mean(select(rates, test=test)), ALPHA, "", doubt=Doubt.FOR).verdict == DIFFERS
    ]
    if not low or finding.verdict != REPRODUCED:
        return ""
    return f"Below 5% beyond Monte Carlo error, so conservative: {' and '.join(low)}."


_BY_CLAIM = {
    "corrected-location": n_is_too_small,
    "estimated-hybrid-limit": n_is_too_small,
    "ex1-level": conservative,
    "ex1-location-dominates": mean_is_dragged,
    "ex2-scatter-alike-skew": signs_turn_oval,
}


def noted_claims(findings: dict[str, Finding], table: list[Rate]) -> list[Claim]:
    return [
        finding.claim(name, table, _BY_CLAIM[name](finding) if name in _BY_CLAIM else "")
        for name, finding in findings.items()
    ]
