"""Statements about rejection rates, as inequalities that are judged with Monte Carlo error.

The rules are the same for every claim: an inequality fails only if it is off by more than
four standard errors, which keeps the chance of a false alarm in a whole run below 1 in 50.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from math import hypot, sqrt

from axisym.audit.claims import CLOSE, DIFFERS, REPRODUCED, Claim
from axisym.tables.output import read_rows

STANDARD_ERRORS = 4
FEWEST_REPLICATIONS = 1000
ALPHA = 0.05
LEVEL_ALLOWANCE, LEVEL_CLOSE = 0.01, 0.025
_ERROR = f"{STANDARD_ERRORS} standard errors"


@dataclass(frozen=True)
class Rate:
    exercise: str
    alternative: str
    n: int
    level: int
    test: str
    rejections: int
    replications: int
    asymptotic: float | None = None

    @property
    def value(self) -> float:
        return self.rejections / self.replications

    @property
    def error(self) -> float:
        """Agresti and Coull's, which does not vanish at 0% or 100%."""
        share = (self.rejections + 2) / (self.replications + 4)
        return sqrt(share * (1 - share) / (self.replications + 4))

    @property
    def cell(self) -> tuple[str, str, int, int]:
        return self.exercise, self.alternative, self.n, self.level

    @property
    def place(self) -> str:
        name = self.alternative.replace("_", " ").replace("vmf", "vMF")
        return f"{name}, n = {self.n}, ℓ = {self.level}"


def read_rates(path: str) -> list[Rate]:
    return [
        Rate(
            row["exercise"],
            row["alternative"],
            int(row["n"]),
            int(row["level"]),
            row["test"],
            int(row["rejections"]),
            int(row["replications"]),
            float(row["asymptotic"]) if "asymptotic" in row else None,
        )
        for row in read_rows(path)
    ]


def select(rates: list[Rate], **wanted: object) -> list[Rate]:
    """The rates with these values; a list stands for any of its members."""
    found = [
        rate
        for rate in rates
        if all(
            getattr(rate, key) in (value if isinstance(value, list) else [value])
            for key, value in wanted.items()
        )
    ]
    if not found:
        raise LookupError(f"the table has no rates with {wanted}")
    return found


def pairs(rates: list[Rate], test: str, others: Iterable[str]) -> list[tuple[Rate, Rate]]:
    own = {rate.cell: rate for rate in select(rates, test=test)}
    return [(own[rate.cell], rate) for rate in select(rates, test=list(others))]


def _margin(*rates: Rate) -> float:
    # As if independent. Tests on the same samples agree more than that, so this errs wide.
    return STANDARD_ERRORS * hypot(*(rate.error for rate in rates))


@dataclass(frozen=True)
class Finding:
    """`failures` are the rates that contradict the statement."""

    verdict: str
    obtained: str
    tolerance: str
    failures: tuple[Rate, ...] = ()

    def __and__(self, other: "Finding") -> "Finding":
        order = [REPRODUCED, CLOSE, DIFFERS]
        return Finding(
            max(self.verdict, other.verdict, key=order.index),
            f"{self.obtained}; {other.obtained}",
            "; ".join(dict.fromkeys([self.tolerance, other.tolerance])),
            self.failures + other.failures,
        )


def _judged(
    excesses: list[tuple[Rate, float]], obtained: str, tolerance: str, leeway: float = 0
) -> Finding:
    """Each excess is by how much a rate breaks its bound, beyond Monte Carlo error."""
    failures = tuple(rate for rate, excess in excesses if excess > leeway)
    strained = any(excess > 0 for _, excess in excesses)
    verdict = DIFFERS if failures else CLOSE if strained else REPRODUCED
    return Finding(verdict, obtained, tolerance, failures)


def _span(rates: list[Rate]) -> str:
    values = [rate.value for rate in rates]
    return " to ".join(dict.fromkeys([f"{min(values):.1%}", f"{max(values):.1%}"]))


def holds_level(rates: list[Rate]) -> Finding:
    excesses = [(r, abs(r.value - ALPHA) - LEVEL_ALLOWANCE - _margin(r)) for r in rates]
    tolerance = f"1 point + {_ERROR}; close within 2.5 points"
    return _judged(excesses, _span(rates), tolerance, LEVEL_CLOSE - LEVEL_ALLOWANCE)


def at_least(rates: list[Rate], bound: float) -> Finding:
    excesses = [(rate, bound - rate.value - _margin(rate)) for rate in rates]
    return _judged(excesses, _span(rates), f"at least {bound:.0%}, less {_ERROR}")


def _versus(one: Rate, other: Rate) -> str:
    return f"{one.test} {one.value:.1%} against {other.test} {other.value:.1%} ({one.place})"


def keeps_up(compared: list[tuple[Rate, Rate]], share: float = 1, points: float = 0) -> Finding:
    """The first of each pair reaches this share of the second, less so many points."""
    excesses = [(a, share * b.value - points / 100 - a.value - _margin(a, b)) for a, b in compared]
    worst = max(compared, key=lambda pair: share * pair[1].value - pair[0].value)
    bound = f"at most {points:g} points behind" if share == 1 else f"at least {share:g} × the other"
    return _judged(excesses, f"at worst {_versus(*worst)}", f"{bound}, give or take {_ERROR}")


def dominates(rates: list[Rate], test: str, others: list[str]) -> Finding:
    """Never behind beyond error under an alternative, and ahead of each other test overall."""
    compared = [(a, b) for a, b in pairs(rates, test, others) if a.level > 0]
    tolerance = f"never behind by {_ERROR}; ahead on average by 2"
    finding = replace(keeps_up(compared), tolerance=tolerance)
    if finding.verdict == DIFFERS:
        return finding

    def mean_lead(other: str) -> tuple[float, float, str]:
        cells = [(a, b) for a, b in compared if b.test == other]
        error = hypot(*(rate.error for pair in cells for rate in pair))
        return sum(a.value - b.value for a, b in cells) / len(cells), error / len(cells), other

    lead, error, runner_up = min(map(mean_lead, others))
    obtained = f"{test} leads {runner_up} by {100 * lead:.1f} points on average"
    return replace(finding, verdict=REPRODUCED if lead > 2 * error else CLOSE, obtained=obtained)


def alike(compared: list[tuple[Rate, Rate]]) -> Finding:
    excesses = [(a, abs(a.value - b.value) - 0.02 - _margin(a, b)) for a, b in compared]
    widest = max(compared, key=lambda pair: abs(pair[0].value - pair[1].value))
    tolerance = f"2 points + {_ERROR}; close within 5 points"
    return _judged(excesses, f"at most {_versus(*widest)}", tolerance, 0.03)


def follows_limit(rates: list[Rate]) -> Finding:
    gaps = [(rate, abs(rate.value - (rate.asymptotic or 0))) for rate in rates]
    rate = max(gaps, key=lambda gap: gap[1])[0]
    obtained = f"at worst {rate.test} {rate.value:.1%}, limit {rate.asymptotic:.1%} ({rate.place})"
    excesses = [(rate, gap - 0.02 - _margin(rate)) for rate, gap in gaps]
    return _judged(excesses, obtained, f"2 points + {_ERROR}; close within 5 points", 0.03)


@dataclass(frozen=True)
class Judge:
    """Turns findings on one table into claims."""

    evidence: str
    replications: int

    def __call__(
        self,
        identifier: str,
        section: str,
        statement: str,
        finding: Finding,
        *,
        cause: str = "",
        cause_from_level: int = 0,
        remark: str = "",
    ) -> Claim:
        """A recorded `cause` excuses only failures at the levels where it applies."""
        verdict, note = finding.verdict, remark
        levels = [rate.level for rate in finding.failures]
        explained = bool(cause and levels) and min(levels) >= cause_from_level
        if explained or (cause and verdict == CLOSE):
            note = cause
        if verdict != DIFFERS and self.replications < FEWEST_REPLICATIONS:
            verdict = CLOSE
            note = (
                f"Not contradicted, but {self.replications} replications are too few to confirm it."
            )
        elif verdict == CLOSE and not note:
            note = "Within Monte Carlo error, this is neither confirmed in full nor contradicted."
        return Claim(
            identifier,
            section,
            statement,
            "stated",
            finding.obtained,
            finding.tolerance,
            verdict,
            note,
            explained,
            self.evidence,
        )
