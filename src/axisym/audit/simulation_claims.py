"""What the paper says of its four exercises (Section 5, and Supplement D)."""

from axisym.audit.claims import CLOSE, DIFFERS, REPRODUCED, Claim
from axisym.audit.rates import (
    Finding,
    Judge,
    Rate,
    alike,
    at_least,
    dominates,
    holds_level,
    keeps_up,
    pairs,
    read_rates,
    select,
)

_ESTIMATED = ["u-sc", "u-loc", "u-hyb"]
_NON_TRIVIAL, _HIGH = 0.10, 0.90  # power at the strongest alternative


def _beats_the_rest(rates: list[Rate], test: str) -> Finding:
    return dominates(rates, test, sorted({rate.test for rate in rates} - {test}))


def _unspecified(rates: list[Rate], claim: Judge) -> list[Claim]:
    oval, skew = (select(rates, alternative=a) for a in ("tangent_elliptical", "tangent_vmf"))
    misspecified = select(rates, test=["s-sc", "s-loc", "s-hyb", "LV", "KU"])
    return [
        claim(
            "ex1-level",
            "5.1",
            "The tests about an estimated axis reject close to 5% of symmetric samples",
            holds_level(select(rates, level=0, test=_ESTIMATED)),
            remark="u-loc and u-hyb are somewhat conservative at these sample sizes.",
        ),
        claim(
            "ex1-misspecified",
            "5.1",
            "Every test about a misspecified axis is severely liberal",
            at_least(misspecified, 0.20),
        ),
        claim(
            "ex1-scatter-dominates",
            "5.1",
            "About an estimated axis, the scatter test dominates the location test under tangent "
            "elliptical alternatives",
            dominates(oval, "u-sc", ["u-loc"]),
        ),
        claim(
            "ex1-location-dominates",
            "5.1",
            "About an estimated axis, the location test dominates the scatter test under tangent "
            "vMF alternatives",
            dominates(skew, "u-loc", ["u-sc"]),
            cause="It holds for moderate skewness only. Strong skewness drags the spherical mean "
            "along, and about that axis the sample looks oval, so u-sc overtakes u-loc. The "
            "authors' own package gives the same reversal.",
            cause_from_level=4,
        ),
        claim(
            "ex1-hybrid-detects",
            "5.1",
            "u-hyb detects both types of alternative",
            at_least(select(rates, test="u-hyb", level=5), _NON_TRIVIAL),
        ),
        claim(
            "ex1-hybrid-vmf",
            "5.1",
            "u-hyb performs particularly well against tangent vMF alternatives",
            keeps_up(pairs(skew, "u-hyb", ["u-sc", "u-loc"]), points=10),
        ),
    ]


def _specified(
    rates: list[Rate], claim: Judge, prefix: str, section: str, omnibus: str
) -> list[Claim]:
    """The conclusions of Section 5.2, which the supplement says carry over to the 3-sphere."""
    skew = select(rates, alternative="tangent_vmf")
    oval = [rate for rate in rates if rate.alternative != "tangent_vmf"]
    second_best = ["s-hyb", omnibus]
    return [
        claim(
            f"{prefix}-level",
            section,
            "Every test holds its 5% level",
            holds_level(select(rates, level=0)),
        ),
        claim(
            f"{prefix}-scatter-dominates",
            section,
            "s-sc dominates the other tests under tangent elliptical alternatives",
            _beats_the_rest(select(rates, alternative="tangent_elliptical"), "s-sc"),
        ),
        claim(
            f"{prefix}-location-dominates",
            section,
            "s-loc dominates the other tests under tangent vMF alternatives",
            _beats_the_rest(skew, "s-loc"),
        ),
        claim(
            f"{prefix}-scatter-alike-oval",
            section,
            "The scatter test performs extremely similarly about a given and an estimated axis: "
            "elliptical alternatives",
            alike(pairs(oval, "s-sc", ["u-sc"])),
        ),
        claim(
            f"{prefix}-scatter-alike-skew",
            section,
            "The scatter test performs extremely similarly about a given and an estimated axis: "
            "tangent vMF alternatives",
            alike(pairs(skew, "s-sc", ["u-sc"])),
            cause="Proposition 1 is about small departures. Strong skewness also makes the signs "
            "about the true axis oval, which s-sc sees and an estimated axis partly absorbs. The "
            "authors' own package gives the same gap.",
            cause_from_level=4,
        ),
        claim(
            f"{prefix}-non-trivial",
            section,
            f"s-hyb and {omnibus} have non-trivial power against every alternative",
            at_least(select(rates, test=second_best, level=5), _NON_TRIVIAL),
        ),
        claim(
            f"{prefix}-always-dominated",
            section,
            f"s-hyb and {omnibus} are always dominated by some other test",
            dominates(oval, "s-sc", second_best) & dominates(skew, "s-loc", second_best),
        ),
    ]


def _less_prominent(rates: list[Rate]) -> Finding:
    def lead(alternative: str, test: str) -> float:
        compared = pairs(select(rates, alternative=alternative), test, ["s-hyb", "LV", "KU"])
        return 100 * sum(a.value - b.value for a, b in compared) / len(compared)

    oval, skew = lead("tangent_elliptical", "s-sc"), lead("tangent_vmf", "s-loc")
    obtained = f"mean lead over s-hyb, LV and KU: s-loc {skew:.1f} points, s-sc {oval:.1f}"
    verdict = REPRODUCED if skew < oval else DIFFERS if skew > oval + 5 else CLOSE
    return Finding(verdict, obtained, "a smaller mean lead; close within 5 points")


def _only_on_s2(rates: list[Rate], claim: Judge) -> list[Claim]:
    strong = select(rates, alternative="tangent_vmf", level=[3, 4, 5])
    return [
        claim(
            "ex2-less-prominent",
            "5.2",
            "The dominance of s-loc is less prominent than that of s-sc",
            _less_prominent(rates),
        ),
        claim(
            "ex2-fisher-bingham",
            "5.2",
            "s-sc and s-hyb perform well under Fisher-Bingham alternatives",
            at_least(
                select(rates, alternative="fisher_bingham", test=["s-sc", "s-hyb"], level=5), _HIGH
            ),
        ),
        claim(
            "ex2-cost-of-axis",
            "5.2",
            "u-loc has little power beside s-loc under tangent vMF alternatives",
            keeps_up(pairs(strong, "s-loc", ["u-loc"]), share=2),
        ),
    ]


def _fisher(rates: list[Rate], claim: Judge) -> list[Claim]:
    oval, skew = (select(rates, alternative=a) for a in ("tangent_elliptical", "tangent_vmf"))
    return [
        claim(
            "ex3-fisher-wins",
            "D.1",
            "Fisher's combinations dominate the sums under tangent vMF alternatives",
            dominates(skew, "s-hybF", ["s-hyb"]) & dominates(skew, "u-hybF", ["u-hyb"]),
        ),
        claim(
            "ex3-fisher-loses",
            "D.1",
            "The sums dominate Fisher's combinations under tangent elliptical alternatives",
            dominates(oval, "s-hyb", ["s-hybF"]) & dominates(oval, "u-hyb", ["u-hybF"]),
        ),
    ]


def _mixtures(rates: list[Rate], claim: Judge) -> list[Claim]:
    strongest, tests = select(rates, level=5), sorted({rate.test for rate in rates})
    return [
        claim(
            "ex4-level", "D.2", "Every test holds its 5% level", holds_level(select(rates, level=0))
        ),
        claim(
            "ex4-watson",
            "D.2",
            "LV performs well against mixtures of vMF distributions",
            _beats_the_rest(select(rates, alternative="vmf_mixture"), "LV"),
        ),
        claim(
            "ex4-hybrid-dominates",
            "D.2",
            "s-hyb dominates the other tests for tangent mixtures",
            _beats_the_rest(select(rates, alternative="tangent_mixture"), "s-hyb"),
        ),
        claim(
            "ex4-overall",
            "D.2",
            "s-loc and s-hyb perform well overall",
            keeps_up(
                pairs(strongest, "s-loc", tests) + pairs(strongest, "s-hyb", tests), share=0.5
            ),
        ),
    ]


def judge(path: str) -> list[Claim]:
    rates = read_rates(path)
    claim = Judge(path, rates[0].replications)
    first, second, third, fourth = (
        select(rates, exercise=name)
        for name in ("unspecified_s2", "specified_s2", "specified_s3", "mixtures_s2")
    )
    return [
        *_unspecified(first, claim),
        *_specified(second, claim, "ex2", "5.2", "KU"),
        *_only_on_s2(second, claim),
        *_specified(third, claim, "ex3", "D.1", "GI"),
        *_fisher(third, claim),
        *_mixtures(fourth, claim),
    ]
