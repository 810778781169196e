"""Delimited text: its lines, their cells, and the columns that pandas reads from its rows."""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import pandas as pd

from axisym.tables.notation import is_gap, is_value
from axisym.tables.table import NoDataError, RowError, check_shape
from axisym.tables.vocabulary import ANGLES, names

Line = tuple[int, str]
LONGEST_LINE = 2_000_000
FIRST_CELLS = 300  # The kind of a row is told from this many of its cells.
_BLOCK = 4_000_000  # This many characters are read at a time, and more of a wide table.
# A spreadsheet's #N/A or #DIV/0! is a value, not a comment.
COMMENT = re.compile(r'[\s"]*(#(?!N/A|[A-Z]+(/0)?[!?])|%|//|!|```)[#%/! ]*')
_RULE = re.compile(r":?[-=_]*:?|\+[-+=]+")
_STARTS_OF_NO_ROW = ("#", "%", "//", "!", "```", "--", "==", "__", ":-", "-:", "+-")
_USUAL_GAPS = ["", "NA", "NaN", "nan", "null", "--"]
# These angles hold blanks: 11 26 12.8 +12 30 43, then 12° 30′ 43″ or 11h 26m, then 12.5 N.
_SKY_POSITION = re.compile(
    r"(?<!\S)(\d{1,3}) ([0-5]\d) ([0-6]\d(?:\.\d*)?) "
    r"([-+−]?\d\d?) ([0-5]\d) ([0-6]\d(?:\.\d*)?)(?!\S)"
)
_BLANK_IN_AN_ANGLE = re.compile(
    r"(?<=\d[°ºhd]) (?=[\d.]+['′m])|(?<=\d['′m]) (?=[\d.]+[\"″s'])"
    r"|(?<=[\d°º'′\"″]) (?=[NSEW]{1,2}(?!\S))"
)


class Record(NamedTuple):
    """A row, or a comment without its mark."""

    line: int
    text: str
    cells: list[str]
    is_comment: bool = False


def numbered_lines(text: str, first: int = 1) -> Iterator[Line]:
    """The lines that are not empty. Three lines are allowed for each row of the limit."""
    for number, match in enumerate(re.finditer(r"(?m)^.*", text), first):
        check_shape(rows=number // 3)
        if len(line := match[0]) > LONGEST_LINE:
            raise RowError(f"line {number}: longer than the limit of {LONGEST_LINE:,} characters")
        if line:
            yield number, line


def value_columns(cells: list[str]) -> tuple[int, ...]:
    return tuple(column for column, cell in enumerate(cells[:FIRST_CELLS]) if is_value(cell))


class Dialect(NamedTuple):
    """Where blanks separate the cells, `joins_angles` keeps an angle that holds blanks in one."""

    separator: str
    joins_angles: bool = False

    def _prepared(self, line: str) -> str:
        if self.separator == " ":
            line = " ".join(line.split())
        if self.joins_angles:
            line = _BLANK_IN_AN_ANGLE.sub("", _SKY_POSITION.sub(r"\1:\2:\3 \4:\5:\6", line))
        return line + "\n"

    def _cells(self, line: str, later: Iterable[Line] = ()) -> list[str]:
        """A quoted cell may go on into the `later` lines."""
        if '"' not in line:
            return list(map(str.strip, self._prepared(line).split(self.separator)))
        lines = map(self._prepared, chain([line], (text for _, text in later)))
        cells = next(csv.reader(lines, delimiter=self.separator, skipinitialspace=True))
        for cell in cells:
            if "\n" in cell and (cell[-1] == "\n" or cell.count(self.separator) >= len(cells) - 1):
                raise csv.Error("a quotation mark is not closed, and would swallow later rows")
        return [cell.strip() for cell in cells]

    def split(self, line: str) -> list[str]:
        """The cells of a line that need not be a row, where a stray quotation mark is no fault."""
        try:
            return self._cells(line)
        except csv.Error:
            return line.split(self.separator)

    def records(self, lines: Iterable[Line]) -> Iterator[Record]:
        """The rows and the comments. Empty rows and ruled lines are left out."""
        remaining = iter(lines)
        for number, text in remaining:
            if mark := COMMENT.match(text):
                yield Record(number, text[mark.end() :], self.split(text[mark.end() :]), True)
                continue
            try:
                cells = self._cells(text, remaining)
            except csv.Error as error:
                raise RowError(f"line {number}: {error}") from None
            # A row of nothing but -- is no rule, because masked values are written so.
            if not all(map(_RULE.fullmatch, cells)) or 0 < max(map(len, cells), default=0) <= 2:
                yield Record(number, text, cells)


@dataclass(frozen=True)
class Layout:
    """`rows` holds the first rows of data, and `above` the rows of headings and of units.

    `valued` are the columns that usually hold values. With `has_remarks`, the last column is free
    text between blanks, which may be empty.
    """

    dialect: Dialect
    headings: list[str]
    rows: list[Record]
    above: list[Record]
    valued: tuple[int, ...] = ()
    titles: list[Record] = field(default_factory=list)
    units: dict[int, str] = field(default_factory=dict)
    has_remarks: bool = False

    @property
    def width(self) -> int:
        return len(self.headings)

    @cached_property
    def headers(self) -> list[list[str]]:
        """The rows that come again where files were joined."""
        return [row.cells for row in self.above if re.search(r"[^\W\d]", row.text)]

    def padded(self, cells: list[str]) -> list[str]:
        return (cells + [""] * self.width)[: self.width]


class Body:
    """The rows of data in `text`, from the line `start` on. Each has at least `fewest` cells."""

    def __init__(self, text: str, layout: Layout, start: int, fewest: int) -> None:
        self.text, self.layout, self.start, self.fewest = text, layout, start, fewest
        self.dialect, self.width, self.notes = layout.dialect, layout.width, list[str]()
        self._left_out: dict[str, list[int]] = defaultdict(list)

    def _blocks(self) -> Iterator[str]:
        """Runs of whole lines, so that not all the cells are in memory at once."""
        text, size, start = self.text, _BLOCK * (1 + self.width // 800), 0
        for _ in range(self.start - 1):
            start = text.find("\n", start) + 1 or len(text)
        while start < len(text):
            end = text.find("\n", start + size) + 1 or len(text)
            # A quoted cell may hold several lines, and must not be cut.
            if text.find('"', start, end) >= 0 and text.count('"', start, end) % 2:
                closing = text.find('"', end, end + 100_000)
                end = end if closing < 0 else text.find("\n", closing) + 1 or len(text)
            yield text[start:end].removesuffix("\n")
            start = end

    def _are_all_rows(self, block: str, numbers: pd.DataFrame) -> bool:
        """Whether the block is free of comments, ruled lines, empty rows and repeated headers."""
        are_numbers = numbers.size and numbers.select_dtypes("number").count().sum() == numbers.size
        if are_numbers and not any(mark in block for mark in "#%/!`"):
            return True
        starts = [*_STARTS_OF_NO_ROW, *(next(filter(None, row)) for row in self.layout.headers)]
        listed, separator = "|".join(map(re.escape, starts)), re.escape(self.dialect.separator)
        return not re.search(rf'\n[ \t"{separator}]*+(?:{listed}|\n)', f"\n{block}\n")

    def _is_rectangular(self, block: str) -> bool:
        """Whether every line has a cell for each heading, which pandas does not check."""
        separator = self.dialect.separator
        if len(block) - block.rfind("\n") > LONGEST_LINE:
            return False
        if separator == " ":
            # Pandas would not split at a form feed or a no-break space, as Python does.
            is_plain = block.isascii() and not any(c in block for c in '"\v\f\x1c\x1d\x1e\x1f')
            if not is_plain or self.layout.has_remarks or self.dialect.joins_angles:
                return False
            return {len(line.split()) for line in block.split("\n")} == {self.width}
        # Each line is cut down to its separators outside quotation marks.
        others = bytes(set(range(256)) - set(f'{separator}"\n'.encode()))
        outline = block.encode().translate(None, others) + b"\n"
        full = separator.encode() * (self.width - 1) + b"\n"
        return outline == full * (len(outline) // len(full)) or all(
            re.sub(b'".*?"', b"", line) == full for line in set(outline.splitlines(keepends=True))
        )

    def _is_shifted(self, cells: list[str]) -> bool:
        """Whether the remarks hide a cell that is left empty, or a name that holds a blank."""
        (*before, remark), last_valued = self.layout.padded(cells), self.layout.valued[-1]
        last = before[last_valued] if last_valued < len(before) else ""
        if last[:1].isalpha() and not is_gap(last) and not is_value(last):
            return True
        is_footnote = len(remark) == 1 and len(cells) == self.width
        return not is_footnote and is_value(remark) and not all(map(is_value, before))

    def _full_width(self, row: Record) -> list[str]:
        cells, last, separator = row.cells, self.width - 1, self.dialect.separator
        if self.layout.has_remarks:
            cells = [*cells[:last], " ".join(cells[last:])]
        is_misfit = any(cells[self.width :]) or len(cells) < self.fewest
        if is_misfit or (self.layout.has_remarks and self._is_shifted(row.cells)):
            problem = f"{len(row.cells)} field(s) that do not fit the {self.width} columns"
            if len(cells) > self.width or separator == " ":
                problem += f"; a value that is empty or holds {separator!r} needs quotation marks"
            raise RowError(f"line {row.line}: {problem}")
        return self.layout.padded(cells)

    def _are_other_headings(self, cells: list[str]) -> bool:
        is_other = len(cells) == self.width and cells != self.layout.headings
        return is_other and sum(names(cell, *ANGLES) for cell in cells[:50]) > 1

    def _made_plain(self, block: str, first: int) -> tuple[str, list[int]]:
        """A block's rows of data, written out in full, and the lines at which they stood."""
        plain, lines = io.StringIO(), []
        writer = csv.writer(plain, delimiter=self.dialect.separator, quoting=csv.QUOTE_ALL)
        for row in self.dialect.records(numbered_lines(block, first)):
            if row.cells in self.layout.headers:
                self._left_out["repeated header(s)"].append(row.line)
            elif not row.is_comment:
                writer.writerow(self._full_width(row))
                lines.append(row.line)
            elif value_columns(row.cells[:50])[1:]:
                self._left_out["commented-out row(s)"].append(row.line)
            elif lines and self._are_other_headings(row.cells):
                raise RowError(f"line {row.line}: other headings; save each table apart")
        return plain.getvalue(), lines

    def _parsed(self, block: str, numeric: set[int], text: set[int]) -> pd.DataFrame:
        separator = self.dialect.separator
        # This only saves time. A column that pandas leaves as text is parsed cell by cell.
        has_decimal_commas = separator != "," and re.search(r"\d,\d", block[:5000])
        return pd.read_csv(
            io.BytesIO(block.encode()),
            sep=r"\s+" if separator == " " else separator,
            decimal="," if has_decimal_commas else ".",
            header=None,
            usecols=sorted(numeric | text),
            dtype=dict.fromkeys(text, object),
            skipinitialspace='"' in block and ' "' in block,  # Slow, so only when needed.
            keep_default_na=False,
            na_values=dict.fromkeys(numeric, _USUAL_GAPS) if text else _USUAL_GAPS,
            low_memory=False,
        )

    def _plain_cells(self, block: str, numeric: set[int], text: set[int]) -> pd.DataFrame | None:
        """The block's columns, if it holds nothing but rows that pandas can take as they are."""
        with suppress(pd.errors.ParserError, pd.errors.EmptyDataError):
            if self._is_rectangular(block):
                cells = self._parsed(block, numeric, text)
                # A stray quotation mark could make one row of several lines.
                is_whole = '"' not in block or len(cells) == block.count("\n") + 1
                if is_whole and self._are_all_rows(block, cells[list(numeric)]):
                    return cells
        return None

    def load(self, numeric: set[int], text: set[int]) -> pd.DataFrame:
        line, pieces = self.start, []
        for block in self._blocks():
            if (cells := self._plain_cells(block, numeric, text)) is not None:
                pieces.append(cells.set_axis(cells.index + line))
                line += len(cells)
            else:
                plain, lines = self._made_plain(block, line)
                if lines:
                    pieces.append(self._parsed(plain, numeric, text).set_axis(lines))
                line += block.count("\n") + 1
            check_shape(rows=sum(map(len, pieces)))
        for what, lines in self._left_out.items():
            self.notes.append(f"left out {len(lines):,} {what}, the first at line {lines[0]}")
        if not pieces:
            raise NoDataError("no row of data")
        return pd.concat(pieces)
