"""A claim and its verdict. Published values enter here alone, and only to be compared with."""

import math
from dataclasses import asdict, dataclass
from pathlib import Path

from axisym.bundle import reference_rows
from axisym.csv_tables import write_rows

REPRODUCED, CLOSE, DIFFERS, NOT_RUN = VERDICTS = ("reproduced", "close", "differs", "not run")
NUMBER, STATEMENT, OURS = "number", "statement", "ours"
NO_DATA = "The catalogue could not be had."


@dataclass(frozen=True, kw_only=True)
class Claim:
    """`explained`: it differs for a cause that was computed to be true. `evidence`: the tables
    it was judged on. `source`: where the paper says it, or why we add it."""

    id: str
    section: str
    claim: str
    published: str
    obtained: str
    tolerance: str
    verdict: str
    note: str = ""
    explained: bool = False
    evidence: str = ""
    kind: str
    source: str


def statement(
    identifier: str,
    verdict: str,
    obtained: str,
    tolerance: str,
    evidence: str = "",
    *,
    note: str = "",
    reference: str = "",
) -> Claim:
    """A row of statements.csv, judged. Where it differs, a note must be its cause."""
    row = next(row for row in reference_rows("statements.csv") if row["id"] == identifier)
    return Claim(
        **row,
        published=reference or ("stated" if row["kind"] == STATEMENT else ""),
        obtained=obtained,
        tolerance=tolerance,
        verdict=verdict,
        note=note,
        explained=verdict == DIFFERS and bool(note),
        evidence=evidence,
    )


def printed_number(identifier: str, value: float | None, evidence: str = "") -> Claim:
    """Reproduced if it rounds to the printed digits. None is no data; NaN is no such value."""
    row = next(row for row in reference_rows("published.csv") if row["id"] == identifier).copy()
    decimals = len(row["published"].partition(".")[2])
    rounding, near = 0.5 * 10.0**-decimals, float(row.pop("close_within"))
    verdict, obtained = NOT_RUN, ""
    if value is not None:
        gap = abs(value - float(row["published"]))
        verdict = REPRODUCED if gap <= rounding else CLOSE if gap <= near else DIFFERS
        obtained = "none" if math.isnan(value) else f"{value:.{decimals + 2 if decimals else 0}f}"
    return Claim(
        **row,
        obtained=obtained,
        tolerance=f"{rounding:.{decimals + 1}f}; close within {near:g}" if decimals else "0",
        verdict=verdict,
        note=NO_DATA if value is None else "",
        explained=False,
        evidence=evidence,
        kind=NUMBER,
    )


def write_claims(path: str | Path, claims: list[Claim]) -> None:
    write_rows(path, map(asdict, claims))
