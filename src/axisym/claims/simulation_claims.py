"""What the paper says of its four exercises (Section 5, and Supplement D)."""

from dataclasses import replace

from axisym.claims.bounds import Finding
from axisym.claims.causes import noted_claims
from axisym.claims.rates import Rate, read_rates, select
from axisym.claims.readings import (
    alike,
    are_dominated,
    at_least,
    detects,
    dominates,
    each,
    every,
    has_little_power,
    holds_level,
    lead,
    less_prominent,
    performs_particularly_well,
    performs_well,
    strongest,
)
from axisym.claims.verdicts import REPRODUCED, Claim

Findings = dict[str, Finding]
_PANELS = ("tangent_elliptical", "tangent_vmf", "fisher_bingham", "vmf_mixture", "tangent_mixture")


def _by_alternative(rates: list[Rate]) -> list[list[Rate]]:
    """Split the rates by alternative, in the order of the paper's panels."""
    return [found for name in _PANELS if (found := [r for r in rates if r.alternative == name])]


def _unspecified(rates: list[Rate]) -> Findings:
    oval, skew = _by_alternative(rates)
    misspecified = select(rates, test=["s-sc", "s-loc", "s-hyb", "LV", "KU"])
    return {
        "ex1-level": holds_level(select(rates, test=["u-sc", "u-loc", "u-hyb"])),
        "ex1-misspecified": at_least(misspecified, 0.20),
        "ex1-scatter-dominates": dominates(oval, "u-sc", ["u-loc"]),
        "ex1-location-dominates": dominates(skew, "u-loc", ["u-sc"]),
        "ex1-hybrid-detects": detects(select(rates, test="u-hyb")),
        "ex1-hybrid-vmf": performs_particularly_well(skew, "u-hyb"),
    }


def _conclusions(rates: list[Rate], prefix: str, omnibus: str) -> Findings:
    """Judge items (i) to (iii) of Section 5.2, which the supplement carries to the 3-sphere."""
    panels = _by_alternative(rates)
    oval, skew = panels[:2]
    elliptical = [rate for rate in rates if rate.alternative != "tangent_vmf"]
    second_best = ["s-hyb", omnibus]
    return {
        f"{prefix}-scatter-dominates": dominates(oval, "s-sc"),
        f"{prefix}-location-dominates": dominates(skew, "s-loc"),
        f"{prefix}-scatter-alike-oval": alike(elliptical, "s-sc", "u-sc"),
        f"{prefix}-scatter-alike-skew": alike(skew, "s-sc", "u-sc"),
        f"{prefix}-non-trivial": detects(select(rates, test=second_best)),
        f"{prefix}-always-dominated": are_dominated(panels, second_best),
    }


def _on_s2(rates: list[Rate]) -> Findings:
    oval, skew, bingham = _by_alternative(rates)
    rivals = ["s-hyb", "LV", "KU"]  # Item (ii) calls u-sc as good as s-sc, so it is no rival.
    smaller_lead = less_prominent(
        lead(skew, "s-loc", strongest(skew, rivals)), lead(oval, "s-sc", strongest(oval, rivals))
    )
    both_dominate = dominates(skew, "s-loc", rivals) & dominates(oval, "s-sc", rivals)
    elliptical_tests = ["s-sc", "s-hyb"]
    well = every([performs_well(bingham, test) for test in elliptical_tests])
    high = at_least(select(bingham, test=elliptical_tests, level=5), 0.90, " at ℓ = 5")
    return {
        "ex2-level": holds_level(rates),
        **_conclusions(rates, "ex2", "KU"),
        "ex2-less-prominent": smaller_lead
        & replace(both_dominate, summary="", rule="both dominate"),
        "ex2-fisher-bingham": well & high,
        "ex2-cost-of-axis": has_little_power(skew, "u-loc", "s-loc"),
    }


def _on_s3(rates: list[Rate]) -> Findings:
    oval, skew = _by_alternative(rates)
    parts = _conclusions(rates, "ex3", "GI")
    joined = every([*parts.values()])
    held = sum(finding.verdict == REPRODUCED for finding in parts.values())
    summary = f"{held} of the {len(parts)} conclusions are reproduced"
    hybrids = {"given axis": "s-hyb", "estimated axis": "u-hyb"}.items()
    return {
        "ex3-similar": replace(joined, summary=summary, rule="the rule of each part"),
        "ex3-level": holds_level(rates),
        **parts,
        "ex3-fisher-wins": each({axis: dominates(skew, f"{t}F", [t]) for axis, t in hybrids}),
        "ex3-fisher-loses": each({axis: dominates(oval, t, [f"{t}F"]) for axis, t in hybrids}),
    }


def _mixtures(rates: list[Rate]) -> Findings:
    of_vmfs, of_tangents = _by_alternative(rates)
    return {
        "ex4-level": holds_level(rates),
        "ex4-watson": performs_well(of_vmfs, "LV"),
        "ex4-hybrid-dominates": dominates(of_tangents, "s-hyb"),
        "ex4-overall": performs_well(rates, "s-loc") & performs_well(rates, "s-hyb"),
    }


def judge(path: str) -> list[Claim]:
    rates = read_rates(path)
    findings = {
        **_unspecified(select(rates, exercise="unspecified_s2")),
        **_on_s2(select(rates, exercise="specified_s2")),
        **_on_s3(select(rates, exercise="specified_s3")),
        **_mixtures(select(rates, exercise="mixtures_s2")),
    }
    return noted_claims(findings, rates)
