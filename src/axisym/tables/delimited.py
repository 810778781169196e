"""Delimited text. Its rows are checked against the layout, and pandas then reads their columns."""

import csv
import io
import re
from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, islice
from typing import BinaryIO, NamedTuple

import numpy as np
import pandas as pd

from axisym.errors import InputError
from axisym.stats.validation import Array
from axisym.tables.notation import is_gap, is_value
from axisym.tables.table import MOST_ROWS, NoDataError, Table, check_shape, library
from axisym.tables.vocabulary import ANGLES, names

Line = tuple[int, str]
LONGEST_LINE = 2_000_000
FIRST_CELLS = 300  # The kind of a row is told from this many of its cells.
_BLOCK = 100_000  # Text is checked in blocks of this many bytes, and a plain one is not split.
_ALL_BYTES = bytes(range(256))
_LONGEST_FOOTER, _MOST_COMMENTS = 20, 1000
# A spreadsheet's #N/A or #DIV/0! is a value, not a comment.
COMMENT = re.compile(r'[\s"]*(#(?!N/A|[A-Z]+(/0)?[!?])|%|//|!|```)[#%/! ]*')
_RULE = re.compile(r":?[-=_]*:?|\+[-+=]+")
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


def numbered_lines(file: BinaryIO, above: int = 0) -> Iterator[Line]:
    """The lines that are not blank. `above` counts those that were read before."""
    for number, line in enumerate(file, above + 1):
        check_shape(rows=number // 3)  # A row may go with blank lines and comments.
        if len(line) > LONGEST_LINE:
            raise InputError(f"line {number}: longer than the limit of {LONGEST_LINE:,} bytes")
        if (text := line.decode()).strip():
            yield number, text.removesuffix("\n")


def lines_below(content: bytes, below: int = 0) -> Iterator[Line]:
    return (line for line in numbered_lines(io.BytesIO(content)) if line[0] > below)


def value_columns(cells: list[str]) -> tuple[int, ...]:
    return tuple(column for column, cell in enumerate(cells[:FIRST_CELLS]) if is_value(cell))


class Dialect(NamedTuple):
    """Where blanks separate the cells, `joins_angles` keeps an angle that holds blanks in one."""

    separator: str
    joins_angles: bool = False

    def prepared(self, text: str) -> str:
        """The text with one separator between its cells."""
        if self.separator == " ":
            text = "\n".join(map(" ".join, map(str.split, text.split("\n"))))
        if self.joins_angles:
            text = _BLANK_IN_AN_ANGLE.sub("", _SKY_POSITION.sub(r"\1:\2:\3 \4:\5:\6", text))
        return text

    def split(self, line: str, later: Iterable[Line] = ()) -> list[str]:
        """A quoted cell may go on into the `later` lines."""
        if '"' not in line:
            return list(map(str.strip, self.prepared(line).split(self.separator)))
        lines = (self.prepared(text) + "\n" for _, text in chain([(0, line)], later))
        try:
            cells = next(csv.reader(lines, delimiter=self.separator, skipinitialspace=True))
        except csv.Error:  # The cell has run past the library's limit without an end.
            return [line + "\n"]
        return [cell if "\n" in cell else cell.strip() for cell in cells]

    def records(self, lines: Iterable[Line]) -> Iterator[Record]:
        """The rows and the comments. Empty rows and ruled lines are left out."""
        remaining = iter(lines)
        for number, text in remaining:
            if mark := COMMENT.match(text):
                yield Record(number, text[mark.end() :], self.split(text[mark.end() :]), True)
                continue
            cells = self.split(text, remaining)
            # A cell that holds as many separators as a row has swallowed one.
            for cell in [cell for cell in cells if "\n" in cell]:
                if cell.endswith("\n") or cell.count(self.separator) >= max(1, len(cells) - 1):
                    raise InputError(f"line {number}: a quotation mark is not closed")
            # A row of nothing but -- is no rule, because masked values are written so.
            if not all(map(_RULE.fullmatch, cells)) or 0 < max(map(len, cells), default=0) <= 2:
                yield Record(number, text, cells)


@dataclass(frozen=True)
class Layout:
    """`rows` holds the first rows of data, and `above` the rows of headings and of units.

    `below` is the last line above the data. A row has at least `fewest` cells, and `valued` are the
    columns that usually hold values. With `has_remarks`, the last is free text between blanks.
    """

    dialect: Dialect
    headings: list[str]
    rows: list[Record]
    above: list[Record]
    below: int
    fewest: int
    valued: tuple[int, ...] = ()
    has_remarks: bool = False
    titles: Sequence[Record] = ()
    notes: Sequence[str] = ()

    @cached_property
    def headers(self) -> list[list[str]]:
        """The rows that come again where files were joined."""
        return [row.cells for row in self.above if any(map(str.isalpha, row.text))]

    def padded(self, cells: list[str]) -> list[str]:
        """One cell for each heading."""
        last = len(self.headings) - 1
        cells = [*cells[:last], " ".join(cells[last:])] if self.has_remarks else cells
        return (cells + [""] * last)[: last + 1]

    def fits(self, cells: list[str]) -> bool:
        """Whether a row's values are sure to stand under their own headings."""
        width = len(self.headings)
        if len(cells) >= width and not self.has_remarks:
            return not any(cells[width:])
        if len(cells) < self.fewest or not self.valued:
            return len(cells) >= self.fewest
        # A short row or a remark could hide a missing cell, or a name that holds a blank.
        last, remark = self.padded(cells)[self.valued[-1]], cells[width - 1 :]
        is_footnote = len(" ".join(remark)) == 1
        may_be_pushed = remark and is_value(remark[0]) and not is_footnote
        if may_be_pushed and not all(map(is_value, cells[: width - 1])):
            return False
        return is_value(last) or is_gap(last)

    def is_prose(self, row: Record) -> bool:
        """Whether a line reads as a footer. A single word is rather a row that was cut short."""
        words, numbers = (len(re.findall(kind, row.text)) for kind in (r"[^\W\d]+", r"\d+"))
        has_values = set(value_columns(row.cells)) & set(self.valued)
        is_wordy = " " in row.text.strip() and 2 * words >= numbers
        return is_wordy and bool(self.valued) and not has_values

    def plain_rows(self, block: bytes) -> int:
        """The number of lines, if each is a row with a cell for each heading, and otherwise 0."""
        separator = self.dialect.separator
        headers = "".join(f"|{re.escape(next(filter(None, row)))}" for row in self.headers)
        no_row = rf'\n[ \t"{separator}]*+(?:[#%/!`\n]|[-=_:+]{{2}}{headers})'
        if len(block) > LONGEST_LINE or re.search(no_row.encode(), b"\n" + block):
            return 0
        # Each line is cut down to its separators outside quotation marks.
        outline = block.translate(None, _ALL_BYTES.translate(None, f'{separator}"\n'.encode()))
        full, count = separator.encode() * (len(self.headings) - 1) + b"\n", outline.count(b"\n")
        are_full = outline == full * count or all(
            re.sub(b'".*?"', b"", line) == full for line in set(outline.splitlines(keepends=True))
        )
        return count if are_full and block.endswith(b"\n") else 0


class _Stream(io.RawIOBase):
    """Hands pandas the pieces of a text in turn, which saves a copy of the whole."""

    def __init__(self, pieces: Iterable[bytes | memoryview]) -> None:
        self._pieces = filter(None, pieces)

    def read(self, size: int = -1) -> bytes:
        return bytes(next(self._pieces, b""))

    def readable(self) -> bool:
        return True


class _Body:
    """The rows of data alone, each written in full, and the lines at which they stood.

    Pandas does not check that a row has a cell for each heading, so that is done here. `passed`
    counts the lines that were read, and `seen` those of them that are not blank.
    """

    def __init__(self, content: bytes, layout: Layout) -> None:
        self.layout, self.separator, self.footer = layout, layout.dialect.separator, list[Record]()
        self.left_out: dict[str, list[int]] = defaultdict(list)
        self.comments: dict[str, None] = {}
        self.pieces: list[bytes | memoryview] = []
        self.lines, self.passed, self.seen = array("q"), 0, 0
        self.has_quotes, self.widths = b'"' in content, [len(layout.headings) - layout.has_remarks]
        file = io.BytesIO(content)
        while size := len(file.read(_BLOCK)) + len(file.readline()):
            start = file.tell() - size
            if not self._take_whole(memoryview(content)[start : file.tell()]):
                self._take_apart(file, start)
                lines = content[start : file.tell()].splitlines()
                self.passed += len(lines)
                self.seen += sum(bool(line.strip()) for line in lines)
            check_shape(rows=len(self.lines))
        is_unended = not content.endswith(b"\n") and self.passed in self.lines[-1:]
        if is_unended and self.widths[-1] < min(self.widths[:-1], default=0):
            raise InputError(f"line {self.passed}: the file ends inside this row, as if cut off")

    def _take_whole(self, block: bytes | memoryview) -> bool:
        """Keep a block as it is, if it holds nothing but full rows."""
        if self.passed < self.layout.below or self.footer or self.layout.has_remarks:
            return False
        if self.separator == " ":
            block = self.layout.dialect.prepared(str(block, "utf-8")).encode()
        if count := self.layout.plain_rows(bytes(block)):
            self.pieces.append(block)
            self.lines.frombytes((self.passed + 1 + np.arange(count, dtype="q")).tobytes())
            self.passed, self.seen = self.passed + count, self.seen + count
        return count > 0

    def _take_apart(self, file: BinaryIO, start: int) -> None:
        """Read the last block again, row by row. A quoted cell may run on past its end."""
        end, rows = file.tell(), io.StringIO()
        writer = csv.writer(rows, delimiter=self.separator)
        file.seek(start)
        for record in self.layout.dialect.records(numbered_lines(file, self.passed)):
            if record.line > self.layout.below and self._is_data(record):
                writer.writerow(self.layout.padded(record.cells))
                self.lines.append(record.line)
                self.widths.append(len(record.cells))
            if file.tell() >= end:
                break
        self.pieces.append(rows.getvalue().encode())

    def _is_data(self, record: Record) -> bool:
        """Any other line is accounted for, or refused."""
        layout, (line, _, cells, is_comment) = self.layout, record
        if cells in layout.headers:
            self.left_out["repeated header(s)"].append(line)
        elif is_comment and len(value_columns(cells)) >= max(2, len(layout.valued) * 0.7):
            self.left_out["commented-out row(s)"].append(line)
        elif is_comment:
            is_header = len(cells) == len(layout.headings) and cells != layout.headings
            if is_header and self.lines and sum(names(cell, *ANGLES) for cell in cells[:50]) > 1:
                raise InputError(f"line {line}: other headings; save each table apart")
            if len(self.comments) < _MOST_COMMENTS:
                self.comments[record.text] = None
        elif layout.fits(cells) and not self.footer:
            return True
        else:  # A row that does not fit is an error, unless it is prose and no row follows it.
            self.footer.append(record)
            if layout.fits(cells) or not layout.is_prose(record) or self.footer[_LONGEST_FOOTER:]:
                raise InputError(
                    f"line {self.footer[0].line}: {len(self.footer[0].cells)} field(s) that do not "
                    f"fit the {len(layout.headings)} columns; a value that is empty or holds "
                    f"{self.separator!r} needs quotation marks"
                )
        return False

    def read(self, columns: list[int], as_text: bool) -> list[Array]:
        # This only saves time. A column that pandas leaves as text is parsed cell by cell.
        has_decimal_commas = self.separator != "," and re.search(rb"\d,\d", self.pieces[0])
        with library("table"):
            cells = pd.read_csv(
                _Stream(self.pieces),
                sep=self.separator,
                header=None,
                usecols=columns,
                dtype=object if as_text else None,
                decimal="," if has_decimal_commas else ".",
                na_filter=not as_text,
                skipinitialspace=self.separator != " " and self.has_quotes,
            )
        if len(cells) != len(self.lines):
            raise InputError("a stray quotation mark makes one row of several")
        return [cells[column].to_numpy() for column in columns]


def delimited_table(content: bytes, layout: Layout) -> Table:
    if layout.fewest < len(layout.headings) and content.count(b"\n") > MOST_ROWS:
        # Taking so many ragged rows apart would delay the refusal by half a minute.
        starts = islice(re.finditer(rb'\n[ \t"+-]*+\w', content), 2 * MOST_ROWS)
        check_shape(rows=sum(1 for _ in starts) + 1 - layout.below)
    body = _Body(content, layout)
    if not body.lines:
        raise NoDataError("a header, but no row of data")
    lines = set(body.lines[: len(layout.rows)])
    # Only a remark's first word is sampled, so that "NW limb" after a dip is doubted as its side.
    width = len(layout.headings)
    sample = [layout.padded(row.cells[:width]) for row in layout.rows if row.line in lines]
    table = Table(layout.headings, sample, pd.DataFrame({"line": np.array(body.lines)}), body.read)
    table.lines, table.prose = body.seen, [*body.comments, *(row.text for row in body.footer)]
    table.notes += layout.notes
    title = "title" if any(layout.headings) else f"title, since it does not fit {width} columns"
    for what, rows in ((title, layout.titles), ("footer", body.footer)):
        table.notes += [f"line {r.line} was taken for a {what}: {r.text[:50]!r}" for r in rows[:9]]
        if rows[9:]:
            body.left_out[f"more line(s) taken for a {what}"] = [row.line for row in rows[9:]]
    for what, found in body.left_out.items():
        table.notes.append(f"left out {len(found):,} {what}, the first at line {found[0]}")
    return table
