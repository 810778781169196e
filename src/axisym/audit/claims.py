"""A claim and its verdict. Published values enter here alone, and only to be compared with."""

import math
from dataclasses import asdict, dataclass
from pathlib import Path

from axisym.bundle import reference_rows
from axisym.tables.output import write_rows

REPRODUCED, CLOSE, DIFFERS, NOT_RUN = VERDICTS = ("reproduced", "close", "differs", "not run")
NO_DATA = "The catalogue could not be had."


@dataclass(frozen=True)
class Claim:
    """`explained`: it differs for a recorded cause. `evidence`: the tables it was judged on."""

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


def printed_number(identifier: str, value: float | None, evidence: str) -> Claim:
    """Reproduced if it rounds to the printed digits. None is no data; NaN is no such value."""
    row = next(row for row in reference_rows("published.csv") if row["id"] == identifier)
    decimals = len(row["published"].partition(".")[2])
    rounding, near = 0.5 * 10.0**-decimals, float(row["close_within"])
    tolerance = f"{rounding:.{decimals + 1}f}; close within {near:g}" if decimals else "0"
    head = (identifier, row["section"], row["claim"], row["published"])
    if value is None:
        return Claim(*head, "", tolerance, NOT_RUN, NO_DATA)
    gap = abs(value - float(row["published"]))
    verdict = REPRODUCED if gap <= rounding else CLOSE if gap <= near else DIFFERS
    obtained = "none" if math.isnan(value) else f"{value:.{decimals + 2 if decimals else 0}f}"
    note = row["note"] if verdict == CLOSE else ""
    return Claim(*head, obtained, tolerance, verdict, note, evidence=evidence)


def write_claims(path: str | Path, claims: list[Claim]) -> None:
    write_rows(path, map(asdict, claims))
