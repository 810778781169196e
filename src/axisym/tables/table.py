"""A table of any format. A column is read when it is first needed, so that memory holds few."""

import re
import warnings
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, filterfalse, islice
from typing import Any

import numpy as np
import pandas as pd

from axisym.errors import InputError
from axisym.stats.validation import Array
from axisym.tables.notation import as_number, is_gap, is_large_code, is_value
from axisym.tables.vocabulary import Meaning, meanings, plain_name, squashed

MOST_ROWS, MOST_COLUMNS = 2_000_000, 20_000
_COLUMNS_SHOWN, _COLUMNS_HELD = 60, 5


class NoDataError(InputError):
    """A sheet holds only words, or nothing."""


@contextmanager
def errors_about(name: str) -> Iterator[None]:
    """Put the file's name before any refusal."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


@contextmanager
def library(kind: str) -> Iterator[None]:
    """A damaged file can make a library raise anything, and a sound one can make it warn."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        reason = " ".join(str(error).split())[:200] or type(error).__name__
        raise InputError(f"not a readable {kind}: {reason}") from None


def check_shape(rows: int = 0, columns: int = 0) -> None:
    for count, limit, what in ((rows, MOST_ROWS, "rows"), (columns, MOST_COLUMNS, "columns")):
        if count > limit:
            raise InputError(f"more than the limit of {limit:,} {what}")


def as_text(value: object) -> str:
    return value.strip() if isinstance(value, str) else "" if pd.isna(value) else str(value)


def converted(cells: Array, convert: Callable[[str], Any], dtype: Any) -> Array:
    """Apply a function to every cell's text, once for each distinct cell."""
    if cells.dtype.kind == "f":
        cells = np.where(np.isnan(cells), "", cells.astype(str))  # As numbers, -0 equals 0.
    codes, distinct = pd.factorize(cells.astype(object), use_na_sentinel=False)
    return np.fromiter(map(convert, map(as_text, distinct)), dtype, len(distinct))[codes]


@dataclass
class Table:
    """A column is known by its position from 0, and its heading may be empty.

    `sample` holds the first rows as text. `places` has the line, and perhaps the file, of each row
    that is still kept. `read(columns, as_text)` returns whole columns, as numbers where it may and
    can. `units` and `prose` hold what the file states apart from the headings, and `lines` counts
    the lines of a text that are not blank.

    A note says what was done. A doubt says why the reading of a column may be wrong, and stops it
    unless the user has named that column.
    """

    headings: list[str]
    sample: list[list[str]]
    places: pd.DataFrame
    read: Callable[[list[int], bool], list[Array]]
    units: dict[int, str] = field(default_factory=dict)
    prose: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    doubts: dict[str, int] = field(default_factory=dict)
    lines: int = 0
    is_magic: bool = False
    name: str = ""
    _loaded: dict[tuple[int, bool], Array] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.places)

    @property
    def columns(self) -> range:
        return range(len(self.headings))

    @cached_property
    def named(self) -> Mapping[str, dict[int, Meaning]]:
        """For each quantity of the vocabulary, the columns whose headings could name it."""
        found: dict[str, dict[int, Meaning]] = defaultdict(dict)
        for column, heading in enumerate(self.headings):
            for quantity, meaning in meanings(heading).items():
                found[quantity][column] = meaning
        return found

    def label(self, column: int) -> str:
        return self.headings[column] or str(column + 1)

    def listed(self, columns: Collection[int]) -> str:
        labels = ", ".join(map(self.label, islice(columns, 8)))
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
        if more := len(self.columns) - len(shown):
            shown.append(f"and {more:,} more")
        if self.notes and not any(self.headings):
            shown.append(self.notes[0])
        return "Its columns are " + "; ".join(shown)

    def all_notes(self) -> list[str]:
        return list(dict.fromkeys([*self.doubts, *self.notes]))

    def column(self, wanted: str) -> int:
        """The column that a user gave by its heading, or by its position from 1."""
        found = [column for column in self.columns if self.headings[column] == wanted]
        # Case and punctuation do not matter, but arithmetic such as -lat or |lat| is no name.
        if re.fullmatch(r"\w[^|*/+~^&<>=!]*", wanted):
            for spelling in (self.statement, self.label, lambda c: plain_name(self.headings[c])):
                headed = (column for column in self.columns if self.headings[column])
                found = found or [c for c in headed if squashed(spelling(c)) == squashed(wanted)]
        if len(found) == 1:
            return found[0]
        if wanted.isdecimal() and 1 <= int(wanted[:9]) <= len(self.headings):
            return int(wanted) - 1
        problem = "several columns are called" if found else "no column"
        raise InputError(f"{problem} {wanted!r}. {self.overview()}")

    def optional_column(self, wanted: str | None) -> int | None:
        """A user turns a default off with "none" in place of a column's name."""
        is_off = wanted == "none" and wanted not in self.headings
        return None if wanted is None or is_off else self.column(wanted)

    def load(self, columns: list[int], as_text: bool) -> None:
        """Reading several columns at once saves passes through the file."""
        if any((column, as_text) not in self._loaded for column in columns):
            if len(self._loaded) >= _COLUMNS_HELD:
                self._loaded.clear()
            keys = [(column, as_text) for column in columns]
            self._loaded.update(zip(keys, self.read(columns, as_text), strict=True))

    def cells(self, column: int, as_text: bool = True) -> Array:
        self.load([column], as_text)
        return self._loaded[column, as_text][self.places.index]

    def keep(self, rows: Array) -> None:
        self.places = self.places[rows]

    def drop(self, unfit: Array, reason: str) -> None:
        """Leave out rows that the file itself disowns, and count them."""
        if unfit.all():
            raise InputError(f"all its rows {reason}")
        if unfit.any():
            self.notes.append(f"left out {unfit.sum():,} row(s) that {reason}")
            self.keep(~unfit)

    def place(self, row: int) -> str:
        return ", ".join(f"{kind} {value}" for kind, value in self.places.iloc[row].items())

    def refuse(self, wrong: Array, column: int, problem: str) -> None:
        """Name the first wrong row, with its cell in this column."""
        if wrong.any():
            row = int(wrong.argmax())
            cell = as_text(self.cells(column)[row])[:40]
            holds = f"holds {cell!r}" if cell else "has no value"
            raise InputError(f"{self.place(row)}: column {self.label(column)!r} {holds}, {problem}")

    def text(self, column: int, convert: Callable[[str], Any] = str, dtype: Any = object) -> Array:
        return converted(self.cells(column), convert, dtype)

    def floats(self, column: int) -> Array:
        """NaN stands for a gap, and infinity for a cell that is no number."""
        values = self.cells(column, as_text=False)
        if values.dtype.kind not in "fiu":
            return converted(values, as_number, float)
        return np.where(np.isinf(values), np.nan, values.astype(float, copy=False))

    def numbers(self, column: int) -> Array:
        """NaN stands for a gap. Any other cell that is no number is refused."""
        values = self.floats(column)
        self.refuse(np.isinf(values), column, "which is not a number")
        return values

    def in_turn(self, columns: list[int]) -> Iterator[int]:
        """Load many columns in batches, which saves both passes through the file and memory."""
        batch = 3 + 5_000_000 // (self.places.index[-1] + 1)
        for at in range(0, len(columns), batch):
            self.load(columns[at : at + batch], as_text=False)
            yield from columns[at : at + batch]

    def amounts(self, column: int) -> Array:
        """Numbers of which 999 is a possible one, but where -999 and its like are gaps."""
        values = self.numbers(column)
        return np.where(is_large_code(values) & (values < 0), np.nan, values)

    def drop_gaps(self, gaps: Mapping[int, Array], skip: bool, option: str) -> Array:
        """Keep the rows that have no gap in these columns, and return which those were."""
        lacking = np.logical_or.reduce(list(gaps.values()))
        if lacking.any():
            first, count = int(lacking.argmax()), f"{lacking.sum():,} of {len(self):,} rows"
            column = next(column for column, missing in gaps.items() if missing[first])
            if lacking.all() or not skip:
                advice = "" if lacking.all() else f"; to leave them out, say {option}"
                self.refuse(lacking, column, f"and {count} have a missing value{advice}")
            self.notes.append(f"skipped {count} for a missing value, from {self.place(first)} on")
            self.keep(~lacking)
        return ~lacking


def joined(tables: Sequence[Table]) -> Table:
    """The rows of tables that have the same columns, one after another."""

    def read(columns: list[int], as_text: bool) -> list[Array]:
        parts = (table.read(columns, as_text) for table in tables)
        return [np.concatenate(column) for column in zip(*parts, strict=True)]

    sample = list(islice(chain.from_iterable(table.sample for table in tables), 1000))
    places = pd.concat([table.places for table in tables], ignore_index=True)
    whole = replace(tables[0], sample=sample, places=places, read=read, _loaded={})
    whole.lines = sum(table.lines for table in tables)
    whole.prose = list(dict.fromkeys(text for table in tables for text in table.prose))
    return whole


@dataclass(frozen=True)
class Roles:
    """Finds the column for a role: the one that the user named, or else the one so headed.

    `advice` says how the user names a column, with {role} for the role.
    """

    table: Table
    chosen: Mapping[str, int]
    advice: str

    def headed(self, role: str) -> list[int]:
        """A heading may have the affix "mean", as lat_mean has, unless another has none."""
        free = {c: m for c, m in self.table.named[role].items() if c not in self.chosen.values()}
        plain, means = ([c for c in free if free[c].affix == affix] for affix in ("", "mean"))
        return plain or means

    def with_advice(self, problem: str, role: str) -> str:
        return f"{problem}; say {self.advice.format(role=role)}"

    def refusal(self, problem: str, role: str) -> InputError:
        return InputError(self.with_advice(problem, role))

    def one_of(self, role: str, columns: list[int]) -> int | None:
        if len(columns) > 1:
            raise self.refusal(f"{self.table.listed(columns)} could each be the {role}", role)
        return next(iter(columns), None)

    def find(self, role: str) -> int | None:
        return self.chosen[role] if role in self.chosen else self.one_of(role, self.headed(role))
