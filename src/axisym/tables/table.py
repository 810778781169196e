"""A table of any format, and those of its columns that have been loaded."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import filterfalse, islice
from typing import Any

import numpy as np
import pandas as pd

from axisym.errors import InputError
from axisym.stats.validation import Array
from axisym.tables import numbers
from axisym.tables.notation import is_value
from axisym.tables.vocabulary import Meaning, meanings, plain_name, squashed

MOST_ROWS, MOST_COLUMNS = 2_000_000, 20_000
_COLUMNS_SHOWN = 30


class NoDataError(InputError):
    """A sheet holds only words, or nothing."""


def check_shape(name: str, rows: int = 0, columns: int = 0) -> None:
    if rows > MOST_ROWS:
        raise InputError(f"{name}: more than the limit of {MOST_ROWS:,} rows")
    if columns > MOST_COLUMNS:
        raise InputError(f"{name}: more than the limit of {MOST_COLUMNS:,} columns")


def sample_size(width: int) -> int:
    return max(5, min(1000, 50_000 // max(width, 1)))


def as_text(value: object) -> str:
    if isinstance(value, str):
        return value.strip()
    return "" if pd.isna(value) else str(value)


@dataclass(frozen=True)
class Table:
    """A column is known by its position from 0, and its heading may be empty.

    `sample` holds the first rows. `load` takes the columns that may come as numbers and those that
    must stay text, and returns them indexed by line. `units` holds what the file states apart from
    the headings, and `text` is the source of a table that was text.
    """

    name: str
    headings: list[str]
    sample: list[list[str]]
    load: Callable[[set[int], set[int]], pd.DataFrame]
    units: dict[int, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    text: str = ""
    is_magic: bool = False

    @property
    def columns(self) -> range:
        return range(len(self.headings))

    @cached_property
    def _quantities(self) -> dict[str, dict[int, Meaning]]:
        found: dict[str, dict[int, Meaning]] = {}
        for column, heading in enumerate(self.headings):
            for quantity, meaning in meanings(heading).items():
                found.setdefault(quantity, {})[column] = meaning
        return found

    def named(self, quantity: str) -> dict[int, Meaning]:
        """The columns whose headings could name this quantity of the vocabulary."""
        return self._quantities.get(quantity, {})

    def first_named(self, *quantities: str) -> int | None:
        return next((column for quantity in quantities for column in self.named(quantity)), None)

    def label(self, column: int) -> str:
        return self.headings[column] or str(column + 1)

    def listed(self, columns: Collection[int]) -> str:
        labels = ", ".join(self.label(column) for column in list(columns)[:8])
        return f"{labels}, …" if len(columns) > 8 else labels

    def statement(self, column: int) -> str:
        """All that the file says of a column."""
        unit = self.units.get(column)
        return f"{self.headings[column]} ({unit})" if unit else self.headings[column]

    def sampled(self, column: int) -> list[str]:
        """A column's first cells, without the gaps."""
        return list(islice(filterfalse(numbers.is_gap, (row[column] for row in self.sample)), 200))

    def mostly(self, column: int, test: Callable[[str], object] = is_value) -> bool:
        """A majority is enough, so that a mistyped row is refused and does not change a reading."""
        cells = self.sampled(column)
        return sum(bool(test(cell)) for cell in cells) > len(cells) / 2

    def overview(self) -> str:
        """The columns with their first values, for a refusal."""
        shown = []
        for column in self.columns[:_COLUMNS_SHOWN]:
            name = f"{column + 1} {self.headings[column][:40]!r}".removesuffix(" ''")
            values = ", ".join(repr(cell[:24])[1:-1] for cell in self.sampled(column)[:3])
            shown.append(f"{name} ({values})")
        if more := len(self.columns[_COLUMNS_SHOWN:]):
            shown.append(f"{more:,} more")
        return "Its columns are " + "; ".join(shown)

    def column(self, wanted: str) -> int:
        """The column that a user gave by its heading, or by its position from 1."""
        found = [column for column in self.columns if self.headings[column] == wanted]
        # Case and punctuation do not matter, but arithmetic such as -lat or |lat| is no name.
        if not found and re.fullmatch(r"\w[^|*/+~^&<>=!]*", wanted):
            for spelling in (self.statement, self.label, lambda c: plain_name(self.headings[c])):
                headed = (column for column in self.columns if self.headings[column])
                found = found or [c for c in headed if squashed(spelling(c)) == squashed(wanted)]
        if len(found) == 1:
            return found[0]
        if wanted.isdecimal() and 1 <= int(wanted[:9]) <= len(self.headings):
            return int(wanted) - 1
        problem = "several columns are called" if found else "no column"
        raise InputError(f"{self.name}: {problem} {wanted!r}. {self.overview()}")

    def rows(self, numeric: Iterable[int] = (), text: Iterable[int] = ()) -> "Rows":
        """Go through the file once, keeping only these columns."""
        kept_as_text = set(text)
        cells = self.load(set(numeric) - kept_as_text, kept_as_text)
        if not len(cells):
            raise InputError(f"{self.name}: no row of data")
        return Rows(self, cells)


@dataclass(frozen=True)
class Rows:
    """Loaded columns. Rows that were joined from several files also have a column "file"."""

    table: Table
    cells: pd.DataFrame

    def __len__(self) -> int:
        return len(self.cells)

    def only(self, kept: Array) -> "Rows":
        return self if kept.all() else Rows(self.table, self.cells[kept])

    def place(self, row: int) -> str:
        file = self.cells["file"].iloc[row] if "file" in self.cells else self.table.name
        return f"{file}, {self.line(row)}"

    def line(self, row: int) -> str:
        return f"{self.cells.index.name or 'line'} {self.cells.index[row]}"

    def refuse(self, wrong: Array, column: int, problem: str) -> None:
        """Name the first wrong row, with its cell in this column."""
        if wrong.any():
            row = int(wrong.argmax())
            cell = as_text(self.cells[column].iloc[row])[:40]
            if self.is_numeric(column):
                cell = cell.removesuffix(".0")
            holds = f"holds {cell!r}" if cell else "has no value"
            label = self.table.label(column)
            raise InputError(f"{self.place(row)}: column {label!r} {holds}, {problem}")

    def is_numeric(self, column: int) -> bool:
        return self.cells[column].dtype.kind in "fiu"

    def convert(self, column: int, function: Callable[[str], Any], dtype: Any = float) -> Array:
        """Apply a function to every cell's text, once for each distinct cell."""
        cells = self.cells[column]
        if cells.dtype.kind == "f":
            cells = cells.astype(str)  # As numbers, -0 and 0 would count as one.
        codes, distinct = pd.factorize(cells.to_numpy(object), use_na_sentinel=False)
        return np.fromiter(map(function, map(as_text, distinct)), dtype, len(distinct))[codes]

    def text(self, column: int) -> Array:
        return self.convert(column, str, object)

    def floats(self, column: int) -> Array:
        """NaN stands for a gap, and infinity for a cell that is no number."""
        if not self.is_numeric(column):
            return self.convert(column, _as_float)
        values = self.cells[column].to_numpy(float)
        return np.where(np.isinf(values), np.nan, values)

    def numbers(self, column: int) -> Array:
        """NaN stands for a gap. Any other cell that is no number is refused."""
        values = self.floats(column)
        self.refuse(np.isinf(values), column, "which is not a number")
        return values

    def whole(self, gaps: Mapping[int, Array], skip: bool, option: str) -> Array:
        """Which rows have no gap in any of these columns. Gaps are refused unless `skip`."""
        lacking = np.logical_or.reduce(list(gaps.values()))
        if lacking.any():
            first = int(lacking.argmax())
            count = f"{lacking.sum():,} of {len(self):,} rows"
            column = next(column for column, missing in gaps.items() if missing[first])
            if lacking.all():
                self.refuse(lacking, column, "and every row has a missing value")
            if not skip:
                advice = f"to leave them out, say {option}"
                self.refuse(lacking, column, f"and {count} have a missing value; {advice}")
            self.table.notes.append(
                f"skipped {count} for a missing value, the first at {self.line(first)}"
            )
        return ~lacking


def _as_float(cell: str) -> float:
    value = numbers.parse(cell)
    if value is None:
        return np.nan if numbers.is_gap(cell) else np.inf
    return value


class Roles:
    """Finds the column for a role: the one that the user named, or else the one so headed.

    `advice` says how to name a column, with {role} for the role.
    """

    def __init__(self, table: Table, chosen: Mapping[str, int], advice: str) -> None:
        self.table, self.chosen, self._advice = table, chosen, advice

    def advice(self, role: str) -> str:
        return self._advice.format(role=role)

    def headed(self, quantity: str, affix: str = "") -> list[int]:
        return [
            column
            for column, meaning in self.table.named(quantity).items()
            if meaning.affix == affix and column not in self.chosen.values()
        ]

    def one_of(self, role: str, candidates: list[int]) -> int | None:
        if len(candidates) > 1:
            raise InputError(
                f"{self.table.name}: columns {self.table.listed(candidates)} could each be the "
                f"{role}; say {self.advice(role)}"
            )
        return next(iter(candidates), None)

    def lacking(self, role: str) -> InputError:
        table = self.table
        return InputError(
            f"{table.name}: not a DPD, NOAA or SRS file, and as a table it has no column for the "
            f"{role}; say {self.advice(role)}. {table.overview()}"
        )

    def find(self, role: str) -> int | None:
        if role in self.chosen:
            return self.chosen[role]
        return self.one_of(role, self.headed(role) or self.headed(role, "mean"))
