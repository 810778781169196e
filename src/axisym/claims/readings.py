"""The paper's words for rejection rates, each read as bounds. docs/claims.md lists them."""

from dataclasses import replace
from functools import reduce
from operator import and_, attrgetter

from axisym.claims.bounds import (
    Bound,
    Doubt,
    Finding,
    Terms,
    and_on_average,
    condition,
    mean,
    reading,
    rows_of,
    total,
)
from axisym.claims.rates import Rate, pairs, select
from axisym.stats.choices import ALPHA

_TIE = 0.005  # Curves this near are one line in a figure.
_ON_AVERAGE = "on average, and in each cell give or take 2 standard errors"
_EPSILON = 1e-9  # This makes an inequality strict.


def _span(rates: list[Rate]) -> str:
    values = [rate.value for rate in rates]
    return " to ".join(dict.fromkeys([f"{min(values):.1%}", f"{max(values):.1%}"]))


def _versus(one: Rate, other: Rate) -> str:
    return f"{one} against {other} ({one.place})"


def _points(terms: Terms) -> str:
    return f"{100 * total(terms):z.1f} points"


def _at_least(rate: Rate, least: float) -> Bound:
    return Bound([(1, rate)], least, f"{rate} ({rate.place})", rate.cell)


def _reaches(one: Rate, other: Rate, share: float = 1, less: float = 0) -> Bound:
    return Bound([(1, one), (-share, other)], -less, _versus(one, other), one.cell)


def _alternatives(rates: list[Rate]) -> list[Rate]:
    return [rate for rate in rates if rate.level > 0]


def _average(rates: list[Rate], test: str) -> str:
    own = select(_alternatives(rates), test=test)
    return f"{sum(rate.value for rate in own) / len(own):.1%}"


def _rivals(rates: list[Rate], test: str) -> list[str]:
    return sorted({rate.test for rate in _alternatives(rates)} - {test})


def every(findings: list[Finding]) -> Finding:
    return reduce(and_, findings)


def each(parts: dict[str, Finding]) -> Finding:
    """Join findings as `every` does, but show each part's figures if any part fails."""
    return replace(every([*parts.values()]), parts=parts)


@reading
def holds_level(rates: list[Rate]) -> Finding:
    """The upper bound is the stricter one, because only a liberal test violates its level."""
    null = select(rates, level=0)
    lower = [_at_least(rate, ALPHA / 2) for rate in null]
    upper = [Bound([(-1, r)], -ALPHA - 0.01, f"{r} ({r.place})", r.cell) for r in null]
    return Finding(and_on_average(lower + upper), _span(null), "2.5% to 6% under symmetry")


@reading
def at_least(rates: list[Rate], least: float, where: str = "") -> Finding:
    bounds = and_on_average([_at_least(rate, least) for rate in rates])
    return Finding(bounds, f"{_span(rates)}{where}", f"at least {least:.0%}{where}")


@reading
def detects(rates: list[Rate]) -> Finding:
    """The rate never dips as ℓ grows, and ends at twice the nominal and the actual level."""
    own = {(r.alternative, r.n, r.test, r.level): r for r in rates}

    def since(rate: Rate, level: int, share: float) -> Bound:
        earlier = own[rate.alternative, rate.n, rate.test, level]
        text = f"{rate} ({rate.place}) after {earlier.value:.1%} at ℓ = {level}"
        return Bound([(1, rate), (-share, earlier)], 0, text, rate.cell)

    top = select(rates, level=5)
    bounds = [since(rate, 0, 2) for rate in top]
    bounds += [
        replace(since(rate, rate.level - 1, 1), doubt=Doubt.FOR, tie=_TIE)
        for rate in _alternatives(rates)
    ]
    rising = Finding(bounds, "", "rising with ℓ to twice its null rate")
    return at_least(top, 2 * ALPHA, " at ℓ = 5") & rising


def lead(rates: list[Rate], test: str, other: str, share: float = 1) -> Terms:
    """Average over the alternatives one test's rate, less this share of the other's."""
    rates = _alternatives(rates)
    return mean(select(rates, test=test)) + mean(select(rates, test=other), -share)


def strongest(rates: list[Rate], tests: list[str]) -> str:
    return max(tests, key=lambda t: sum(r.value for r in select(_alternatives(rates), test=t)))


@reading
def dominates(rates: list[Rate], test: str, others: list[str] | None = None) -> Finding:
    """The test is clearly behind in no cell, and leads each of the others on average."""
    others = others or _rivals(rates, test)
    compared = pairs(_alternatives(rates), test, others)
    bounds = [
        replace(_reaches(a, b, less=-_EPSILON if b.value < 1 else 0), doubt=Doubt.FOR, tie=_TIE)
        for a, b in compared
    ]
    for other in others:
        terms = lead(rates, test, other)
        text = f"{test} leads {other} by {_points(terms)} on average"
        bounds.append(Bound(terms, 0, text, doubt=Doubt.AGAINST))
        if not bounds[-1].too_few:
            ahead = any(a.value > b.value for a, b in compared if b.test == other)
            bounds.append(condition(ahead, f"{test} is ahead of {other} in no cell"))
    rival = strongest(rates, others)
    return Finding(
        bounds,
        f"{test} leads {rival} by {_points(lead(rates, test, rival))} on average",
        "has power, is clearly behind in no cell, and is ahead on average by 2 standard errors",
    )


@reading
def are_dominated(panels: list[list[Rate]], tests: list[str]) -> Finding:
    """In each panel, the best other test dominates each of these tests."""
    cases = [(p, strongest(p, _rivals(p, test)), test) for p in panels for test in tests]
    cases.sort(key=lambda case: total(lead(*case)))
    findings = [dominates(panel, best, [test]) for panel, best, test in cases]
    return replace(every(findings), summary=f"at the least, {findings[0].summary}")


@reading
def less_prominent(lesser: Terms, greater: Terms) -> Finding:
    text = f"leads of {_points(lesser)} and {_points(greater)} over the nearest given-axis rival"
    difference = greater + [(-weight, rate) for weight, rate in lesser]
    return Finding([Bound(difference, 0, text, doubt=Doubt.AGAINST)], text, "the smaller mean lead")


def _keeps_up(rates: list[Rate], test: str, share: float = 1, less: float = 0) -> list[Bound]:
    """In every cell, the test has this share of each other test's rate, less `less`."""
    compared = pairs(_alternatives(rates), test, _rivals(rates, test))
    return and_on_average([_reaches(one, other, share, less) for one, other in compared])


@reading
def performs_well(rates: list[Rate], test: str) -> Finding:
    """The test detects the alternative and stays near the best one, which it need not be."""
    rival = strongest(rates, _rivals(rates, test))
    text = f"{test} averages {_average(rates, test)}, and {rival} {_average(rates, rival)}"
    bounds = [*_keeps_up(rates, test, 0.5), Bound(lead(rates, test, rival, 0.75), 0, text)]
    rule = "half the best test's rate in every cell, and three quarters on average"
    return Finding(bounds, text, rule) & replace(detects(select(rates, test=test)), summary="")


@reading
def performs_particularly_well(rates: list[Rate], test: str) -> Finding:
    near_best = Finding(_keeps_up(rates, test, less=0.10), "", "never 10 points behind the best")
    return near_best & performs_well(rates, test)


@reading
def has_little_power(rates: list[Rate], test: str, beside: str) -> Finding:
    compared = pairs(_alternatives(rates), beside, [test])
    bounds = [_reaches(strong, weak, share=2) for strong, weak in compared]
    summary = f"at worst {min(bounds, key=attrgetter('margin')).text}"
    return Finding(and_on_average(bounds), summary, "at most half the other's rate")


@reading
def alike(rates: list[Rate], test: str, other: str) -> Finding:
    compared = pairs(_alternatives(rates), test, [other])
    both_ways = compared + [(b, a) for a, b in compared]
    bounds = [_reaches(a, b, less=0.05) for a, b in both_ways]
    summary = f"at worst {min(bounds, key=attrgetter('margin')).text}"
    bounds += [_reaches(a, b, share=2 / 3) for a, b in both_ways]
    return Finding(and_on_average(bounds), summary, "within 5 points, and within a factor of 1.5")


def _matches(off: list[Bound], rooms: list[float], what: str) -> list[Bound]:
    """Ask that each margin be zero, give or take its room for a finite n.

    A single cell is allowed its Monte Carlo error as well. Their mean, which is precise, is not.
    """
    size = len(off)
    terms = [(weight / size, rate) for cell in off for weight, rate in cell.terms]
    gap = 100 * sum(cell.margin for cell in off) / size
    text = f"{terms[0][1].test} is {gap:+.1f} points from {what} on average"
    pooled = Bound(terms, sum(cell.least for cell in off) / size, text)
    cells = [replace(cell, doubt=Doubt.FOR) for cell in off]
    return [
        replace(b, terms=[(side * w, rate) for w, rate in b.terms], least=side * b.least - room)
        for b, room in zip([*cells, pooled], [*rooms, sum(rooms) / size], strict=True)
        for side in (1, -1)
    ]


@reading
def follows_limit(rates: list[Rate]) -> Finding:
    """Each rate is near its asymptotic power, or near the level if the table gives none."""
    curves: dict[tuple[str, str], list[Bound]] = {}
    for rate in rates:
        limit = ALPHA if rate.asymptotic is None else rate.asymptotic
        off = Bound([(1, rate)], limit, f"{rate}, limit {limit:.1%} ({rate.place})", rate.cell)
        curves.setdefault((rate.test, rate.alternative), []).append(off)
    bounds = []
    for curve in curves.values():
        bounds += _matches(curve, [min(0.02, off.least / 5) for off in curve], "its limit")
    widest = max((off for curve in curves.values() for off in curve), key=lambda b: abs(b.margin))
    rule = f"within 2 points and a fifth of the limit {_ON_AVERAGE}"
    return Finding(bounds, f"at worst {widest.text}", rule)


@reading
def attains_bound(rates: list[Rate], test: str) -> Finding:
    """The hybrid test, which is not optimal, shows how large a real shortfall is."""
    off = [_reaches(*pair) for pair in pairs(rates, test, ["bound"])]
    summary = ", ".join(f"{name} {_average(rates, name)}" for name in ("bound", test, "s-hyb"))
    rule = f"within 2 points of the most power that a 5% test can have {_ON_AVERAGE}"
    bounds, hybrid = _matches(off, [0.02] * len(off), "the bound"), select(rates, test="s-hyb")
    return Finding(bounds, f"simulated mean power: {summary}", rule, rows_of(hybrid))
