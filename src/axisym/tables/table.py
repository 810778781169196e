"""A table of text cells, whose errors name the line and the column."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from axisym.errors import InputError
from axisym.tables import numbers

Row = tuple[int, list[str]]  # the line's number, and its cells


def plain_name(heading: str) -> str:
    """A heading without its case, punctuation or unit: "Lat. (deg)" gives "lat"."""
    words = re.findall(r"[^\W_]+", re.sub(r"[(\[].*?[)\]]|[°º]", " ", heading).lower())
    units = (
        "deg",
        "degree",
        "degrees",
        "dd",
        "rad",
        "radian",
        "radians",
        "utc",
        "ut",
        "h",
        "hours",
    )
    return "".join(words[:-1] if len(words) > 1 and words[-1] in units else words)


@dataclass(frozen=True)
class Table:
    """`notes` tells the user of every line that was neither data, header, comment nor blank."""

    name: str
    header: list[str] | None
    rows: list[Row]
    notes: list[str]

    @property
    def width(self) -> int:
        return len(self.header or self.rows[0][1])

    def label(self, column: int) -> str:
        return self.header[column] if self.header and self.header[column] else str(column + 1)

    def fault(self, line: int, message: str) -> InputError:
        return InputError(f"{self.name}, line {line}: {message}")

    def find(self, names: Sequence[str]) -> int | None:
        """The one column with one of these usual names."""
        found = [i for i, heading in enumerate(self.header or []) if plain_name(heading) in names]
        if len(found) > 1:
            listed = " and ".join(repr(self.label(column)) for column in found)
            raise InputError(
                f"{self.name}: columns {listed} could each be the {names[0]}; name one"
            )
        return found[0] if found else None

    def column(self, wanted: str) -> int:
        """The column that a user gave by name, or by its position from 1."""
        header = self.header or []
        if header.count(wanted) == 1:
            return header.index(wanted)
        if plain_name(wanted) and (found := self.find([plain_name(wanted)])) is not None:
            return found
        if wanted.isdecimal() and 1 <= int(wanted) <= self.width:
            return int(wanted) - 1
        known = ", ".join(repr(self.label(column)) for column in range(min(self.width, 20)))
        raise InputError(f"{self.name}: no column {wanted!r}; its columns are {known}")

    def numbers(self, column: int, hemispheres: str = "") -> list[float]:
        """`hemispheres` holds the letters that may follow or lead a positive, a negative value."""
        values = []
        for line, cells in self.rows:
            cell = cells[column]
            value = numbers.parse(cell)
            if value is None and hemispheres:
                value = _with_hemisphere(cell, hemispheres)
            if value is None:
                problem = f"holds {cell[:40]!r}, not a number" if cell else "is empty"
                raise self.fault(line, f"column {self.label(column)!r} {problem}")
            values.append(value)
        return values


def _with_hemisphere(cell: str, letters: str) -> float | None:
    text = cell.upper()
    for letter, sign in zip(letters, (1, -1), strict=True):
        if text.count(letter) == 1 and letter in (text[0], text[-1]):
            value = numbers.parse(text.strip(letter).strip())
            return None if value is None or value < 0 else sign * value
    return None
