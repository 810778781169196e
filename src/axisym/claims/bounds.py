"""A statement about simulated rates is a list of linear bounds, judged with Monte Carlo error.

It is reproduced if the rates meet every bound. It differs if they miss one by more than that error
can account for, and otherwise it is close.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import cache, cached_property, wraps
from math import hypot
from typing import Any, ParamSpec

from scipy.special import betaincinv

from axisym.claims.rates import CellKey, Rate, select
from axisym.claims.verdicts import CLOSE, DIFFERS, REPRODUCED, VERDICTS, Claim, Row, cite, statement
from axisym.stats.choices import ALPHA

FEWEST_REPLICATIONS = 1000
TOO_FEW = "Not contradicted, but the replications are too few to confirm it."
_USUAL, _RARE = 0.025, 1e-4  # These one-sided chances are about 2 and 3.7 standard errors.
Terms = list[tuple[float, Rate]]
Arguments = ParamSpec("Arguments")


class Doubt(IntEnum):
    """Whether the usual Monte Carlo error counts against a bound or for it."""

    AGAINST = -1  # A lead must be larger than the error.
    NEITHER = 0
    FOR = 1  # An equality can hold only to within the error.


@cache
def _room_above(count: int, of: int, tail: float) -> float:
    """Return the distance up to Clopper and Pearson's limit, which is exact for small counts."""
    return float(betaincinv(count + 1, of - count, 1 - tail)) - count / of if count < of else 0.0


def total(terms: Terms) -> float:
    return sum(weight * rate.value for weight, rate in terms)


@dataclass(frozen=True)
class Bound:
    """The bound Σ weight × rate ≥ least. `text` describes the rates, in case they miss it.

    `cell` is set if the bound is about one cell. A miss of up to `tie` is ignored.
    """

    terms: Terms
    least: float
    text: str
    cell: CellKey | None = None
    doubt: Doubt = Doubt.NEITHER
    tie: float = 0

    @property
    def margin(self) -> float:
        return round(total(self.terms) - self.least, 12)

    @property
    def too_few(self) -> bool:
        return any(rate.replications < FEWEST_REPLICATIONS for _, rate in self.terms)

    def _error(self, side: int, tail: float) -> float:
        def room(weight: float, rate: Rate) -> float:
            count = rate.rejections if side * weight > 0 else rate.replications - rate.rejections
            return abs(weight) * _room_above(count, rate.replications, tail)

        # Errors add in squares, which is cautious because tests on the same samples tend to agree.
        # Small counts are too far from normal for that, so their errors are simply added.
        rooms = [room(*term) for term in self.terms]
        return side * (sum(rooms) if self.too_few else hypot(*rooms))

    @cached_property
    def verdict(self) -> str:
        margin = self.margin + self.tie
        if margin + self._error(self.doubt, _USUAL) >= 0:
            return REPRODUCED
        return CLOSE if margin + self._error(1, _RARE) >= 0 else DIFFERS


def condition(holds: bool, text: str) -> Bound:
    """Make a bound that has no Monte Carlo error."""
    return Bound([], 0 if holds else 1, text)


def mean(rates: list[Rate], weight: float = 1) -> Terms:
    return [(weight / len(rates), rate) for rate in rates]


def and_on_average(cells: list[Bound]) -> list[Bound]:
    """Add the mean of each set of bounds that differ only in their cell.

    The mean asks no more than the cells do, but it is more precise. A small miss in one cell may be
    Monte Carlo error, while the same miss in every cell is not.
    """
    sets: dict[tuple[object, ...], list[Bound]] = {}
    for cell in cells:
        sets.setdefault((cell.least, *((w, r.test) for w, r in cell.terms)), []).append(cell)
    means = []
    for alike in (found for found in sets.values() if len(found) > 1):
        terms = [(weight / len(alike), rate) for cell in alike for weight, rate in cell.terms]
        sides = zip(*([rate for _, rate in cell.terms] for cell in alike), strict=True)
        text = " against ".join(f"{side[0].test} {total(mean(list(side))):.1%}" for side in sides)
        means.append(Bound(terms, alike[0].least, f"{text} on average"))
    return cells + means


def controls(used: list[Rate], table: list[Rate]) -> list[Bound]:
    """No statement holds on a test that ignores its data, such as one that never rejects.

    So the rate of each test that is used must rise with ℓ by 2.5 points on some curve of its
    exercise. If the exercise has no curve for the test, the rest of the table is searched.
    """
    bounds = []
    for exercise, test in sorted({(rate.exercise, rate.test) for rate in used}):
        curves: dict[tuple[str, str, int], list[Rate]] = {}
        for rate in sorted(select(table, test=test), key=lambda rate: rate.level):
            curves.setdefault(rate.cell[:3], []).append(rate)
        rises = {c[-1]: _rise(c[0], c[-1]) for c in curves.values() if len(c) > 1}
        if ends := [last for last in rises if last.exercise == exercise] or list(rises):
            # A rise among the claim's own rates is preferred, so that it cites fewer rows.
            own = [last for last in ends if last in used and rises[last].margin >= 0]
            bounds.append(max((rises[last] for last in own or ends), key=lambda b: b.margin))
    return bounds


def _rise(first: Rate, last: Rate) -> Bound:
    text = f"{first.test} does not respond to ℓ: at best from {first.value:.1%} to {last.value:.1%}"
    return Bound([(1, last), (-1, first)], ALPHA / 2, f"{text} ({last.place})")


def _joined(*texts: str) -> str:
    return "; ".join(dict.fromkeys(part for text in texts for part in text.split("; ") if part))


@dataclass(frozen=True)
class Finding:
    """What a statement asks of the results. `summary` gives them in brief, and `rule` the bounds
    in words. `rows` are those that it reads besides the rates in its bounds."""

    bounds: list[Bound]
    summary: str
    rule: str
    rows: list[Row] = field(default_factory=list)
    judges: list[Callable[..., Any]] = field(default_factory=list)
    parts: Mapping[str, "Finding"] = field(default_factory=dict)

    def __and__(self, other: "Finding") -> "Finding":
        return Finding(
            self.bounds + other.bounds,
            _joined(self.summary, other.summary),
            _joined(self.rule, other.rule),
            self.rows + other.rows,
            self.judges + other.judges,
        )

    @property
    def rates(self) -> list[Rate]:
        return list(dict.fromkeys(rate for bound in self.bounds for _, rate in bound.terms))

    @property
    def too_few(self) -> bool:
        return any(bound.too_few for bound in self.bounds)

    @property
    def worst(self) -> Bound:
        return max(self.bounds, key=lambda bound: (VERDICTS.index(bound.verdict), -bound.margin))

    @property
    def verdict(self) -> str:
        return max(self.worst.verdict, CLOSE if self.too_few else REPRODUCED, key=VERDICTS.index)

    @property
    def obtained(self) -> str:
        if self.worst.verdict == REPRODUCED:
            return self.summary
        if self.parts:
            return "; ".join(f"{name}: {part.obtained}" for name, part in self.parts.items())
        cells = {bound.cell for bound in self.bounds if bound.cell}
        held = cells - {bound.cell for bound in self.bounds if bound.margin < 0}
        count = f"holds in {len(held)} of {len(cells)} cells" if len(cells) > 1 else ""
        return _joined(count, f"at worst {self.worst.text}")

    def claim(self, identifier: str, table: list[Rate], note: str = "") -> Claim:
        """`table` has all the rates of the file. `note` is a remark, or a difference's cause."""
        rows = {*self.rows, *rows_of(self.rates)}
        needed = controls([rate for rate in table if rate.row in rows], table)
        whole = replace(self, bounds=self.bounds + needed)
        verdict, obtained = whole.verdict, whole.obtained
        if unmet := [bound.text for bound in needed if bound.margin < 0 and not bound.too_few]:
            verdict, obtained, note = DIFFERS, unmet[0], ""
        elif verdict == CLOSE:
            note = "Missed by no more than Monte Carlo error: neither confirmed nor contradicted."
            if whole.too_few:
                note = TOO_FEW
            elif whole.worst.margin >= 0:
                note = "The rates lean the stated way, but a lead is within Monte Carlo error."
        cited = cite([*rows, *rows_of(whole.rates)])
        judges = [*self.judges, controls] if needed else self.judges
        return statement(identifier, verdict, obtained, self.rule, judges, cited, note=note)


def rows_of(rates: list[Rate]) -> list[Row]:
    return [rate.row for rate in rates if rate.row]


def reading(function: Callable[Arguments, Finding]) -> Callable[Arguments, Finding]:
    """Mark a function that judges a claim, so that the claim can name it."""

    @wraps(function)
    def named(*arguments: Arguments.args, **options: Arguments.kwargs) -> Finding:
        finding = function(*arguments, **options)
        return replace(finding, judges=[function, *finding.judges])

    return named
