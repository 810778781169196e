"""A table of any format, and those of its columns that have been loaded."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from itertools import filterfalse, islice
from typing import Any

import numpy as np
import pandas as pd

from axisym.errors import InputError
from axisym.stats.validation import Array
from axisym.tables.notation import is_gap, is_large_code, is_value, parse_number
from axisym.tables.options import NO_COLUMN
from axisym.tables.vocabulary import Meaning, meanings, plain_name, squashed

MOST_ROWS, MOST_COLUMNS = 2_000_000, 20_000
_COLUMNS_SHOWN = 30


class NoDataError(InputError):
    """A sheet holds only words, or nothing."""


class RowError(InputError):
    """Its message starts with the row's place, as in "line 5: "."""


@contextmanager
def errors_about(name: str) -> Iterator[None]:
    """Put the file's name before any refusal."""
    try:
        yield
    except InputError as error:
        joint = ", " if isinstance(error, RowError) else ": "
        raise InputError(f"{name}{joint}{error}") from None


def check_shape(rows: int = 0, columns: int = 0) -> None:
    if rows > MOST_ROWS:
        raise InputError(f"more than the limit of {MOST_ROWS:,} rows")
    if columns > MOST_COLUMNS:
        raise InputError(f"more than the limit of {MOST_COLUMNS:,} columns")


def sample_size(width: int) -> int:
    return max(5, min(1000, 50_000 // max(width, 1)))


def as_text(value: object) -> str:
    if isinstance(value, str):
        return value.strip()
    return "" if pd.isna(value) else str(value)


@dataclass
class Table:
    """A column is known by its position from 0, and its heading may be empty.

    `sample` holds the first rows. `load` takes the columns that may come as numbers and those that
    must stay text, and returns them indexed by line. `units` holds what the file states apart from
    the headings, and `text` is the source of a table that was text.
    """

    headings: list[str]
    sample: list[list[str]]
    load: Callable[[set[int], set[int]], pd.DataFrame]
    units: dict[int, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    text: str = ""
    is_magic: bool = False
    name: str = ""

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

    def label(self, column: int) -> str:
        return self.headings[column] or str(column + 1)

    def listed(self, columns: Collection[int]) -> str:
        labels = ", ".join(self.label(column) for column in list(columns)[:8])
        return f"{labels}, …" if len(columns) > 8 else labels

    def statement(self, column: int) -> str:
        """A column's heading with its unit."""
        unit = self.units.get(column)
        return f"{self.headings[column]} ({unit})" if unit else self.headings[column]

    def sampled(self, column: int) -> list[str]:
        """A column's first cells, without the gaps."""
        return list(islice(filterfalse(is_gap, (row[column] for row in self.sample)), 200))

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

    def is_none(self, wanted: str | None) -> bool:
        """Whether a user has turned a default off, with "none" in place of a column's name."""
        return wanted == NO_COLUMN and wanted not in self.headings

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
        raise InputError(f"{problem} {wanted!r}. {self.overview()}")

    def rows(self, numeric: Iterable[int] = (), text: Iterable[int] = ()) -> "Rows":
        """Go through the file once, keeping only these columns."""
        kept_as_text = set(text)
        return Rows(self, self.load(set(numeric) - kept_as_text, kept_as_text))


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
        line = f"{self.cells.index.name or 'line'} {self.cells.index[row]}"
        return f"{self.cells['file'].iloc[row]}, {line}" if "file" in self.cells else line

    def refuse(self, wrong: Array, column: int, problem: str) -> None:
        """Name the first wrong row, with its cell in this column."""
        if wrong.any():
            row = int(wrong.argmax())
            cell = as_text(self.cells[column].iloc[row])[:40].removesuffix(".0")
            holds = f"holds {cell!r}" if cell else "has no value"
            label = self.table.label(column)
            raise RowError(f"{self.place(row)}: column {label!r} {holds}, {problem}")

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

    def amounts(self, column: int) -> Array:
        """Numbers of which 999 is a possible one, but where -999 and its like are gaps."""
        values = self.numbers(column)
        return np.where(is_large_code(values) & (values < 0), np.nan, values)

    def whole(self, gaps: Mapping[int, Array], skip: bool, option: str) -> Array:
        """Which rows have no gap in any of these columns. Gaps are refused unless `skip`."""
        lacking = np.logical_or.reduce(list(gaps.values()))
        if lacking.any():
            first, count = int(lacking.argmax()), f"{lacking.sum():,} of {len(self):,} rows"
            column = next(column for column, missing in gaps.items() if missing[first])
            if lacking.all():
                self.refuse(lacking, column, "and every row has a missing value")
            if not skip:
                advice = f"to leave them out, say {option}"
                self.refuse(lacking, column, f"and {count} have a missing value; {advice}")
            note = f"skipped {count} for a missing value, the first at {self.place(first)}"
            self.table.notes.append(note)
        return ~lacking


def _as_float(cell: str) -> float:
    value = parse_number(cell)
    if value is None:
        return np.nan if is_gap(cell) else np.inf
    return value


@dataclass(frozen=True)
class Roles:
    """Finds the column for a role: the one that the user named, or else the one so headed.

    `advice` says how the user names a column for a role.
    """

    table: Table
    chosen: Mapping[str, int]
    advice: Callable[[str], str]

    def headed(self, quantity: str) -> list[int]:
        """A heading may have the affix "mean", as lat_mean has, unless another has none."""
        free = {
            c: m for c, m in self.table.named(quantity).items() if c not in self.chosen.values()
        }
        plain, means = ([c for c in free if free[c].affix == affix] for affix in ("", "mean"))
        return plain or means

    def one_of(self, role: str, candidates: list[int]) -> int | None:
        if len(candidates) > 1:
            listed = self.table.listed(candidates)
            raise InputError(f"columns {listed} could each be the {role}; say {self.advice(role)}")
        return next(iter(candidates), None)

    def find(self, role: str) -> int | None:
        return self.chosen[role] if role in self.chosen else self.one_of(role, self.headed(role))
