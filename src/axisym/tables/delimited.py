"""A table of delimited text. Each row is checked for its number of cells, and pandas parses it."""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from axisym.stats.validation import Array
from axisym.tables.layout import Layout, Line, commonest, find_layout, opening, value_columns
from axisym.tables.numbers import is_gap
from axisym.tables.splitting import COMMENT, Source, is_blank_or_ruled
from axisym.tables.table import NoDataError, Table, check_shape, sample_size
from axisym.tables.vocabulary import ANGLE_NAMES, names, squashed

_BLOCK = 4_000_000  # In characters. Wide tables take more, as each column of a block has a cost.
_USUAL_GAPS = ["", "NA", "NaN", "nan", "null", "--"]
_COMMENTS_AND_RULES = ("#", "%", "//", "!", "```", "--", "==", "__", ":-", "-:")
_CONVENTION = re.compile(
    r"positive (to(wards?)? )?(the )?(west|up)\w*|\b(west|up)\w* (is )?positive|left.hand rule"
    r"|in (decimal )?(hours|radians)|(deg\w*\.?|°)[ _]?(s|w|south|west)\b|\bwest\w* longitude"
    r"|\bsouth\w* latitude|\b(lon|lat)\w* [(\[]?(s|w|south|west)\b",
    re.IGNORECASE,
)


def unheeded_conventions(lines: Iterable[Line], heeded: Iterable[str]) -> list[str]:
    """Notes on sentences that would change the angles, unless a heading or a unit says the same."""
    stated = squashed("".join(heeded))
    return [
        f"line {line} says {match[0]!r}, which counts only in a heading or as an option"
        for line, text in lines
        if (match := _CONVENTION.search(text[:500])) and squashed(match[0]) not in stated
    ][:3]


class _Body:
    """The rows of data. With `may_end_early`, any row may leave out its last cells."""

    def __init__(self, source: Source, layout: Layout, may_end_early: bool) -> None:
        self.source, self.layout, self.notes = source, layout, list[str]()
        self.separator, self.width = layout.dialect.separator, len(layout.headings)
        usual = commonest(len(row.cells) for row in layout.body)
        if self.separator == " ":
            self.fewest, self.usual = self.width - layout.has_remarks, self.width
        else:
            self.fewest, self.usual = min(self.width, usual), max(self.width, usual)
        if may_end_early:
            self.fewest = 1
        # This only saves time. A column that pandas leaves as text is parsed cell by cell.
        has_commas = any(re.search(r"\d,\d", row.text) for row in layout.body[:50])
        self.decimal = "," if has_commas and self.separator != "," else "."
        self._headers = [row.cells for row in layout.above if re.search(r"[^\W\d]", row.text)]
        self._left_out: defaultdict[str, list[int]] = defaultdict(list)
        starts = [*_COMMENTS_AND_RULES, *(next(filter(None, cells)) for cells in self._headers)]
        self._first_bytes = [text.encode()[0] for text in (*starts, *' \t"', self.separator)]
        padding = f'[ \t"{re.escape(self.separator)}]*+'
        self._no_row = re.compile(
            rf"\n{padding}({'|'.join(map(re.escape, starts))}|(?=\n)|\Z)".encode()
        )

    def _squared(self, line: int, cells: list[str]) -> list[str]:
        width = self.width
        if self.layout.has_remarks and cells[width - 1 :]:
            # After a name, a remark that starts with a number may be a value that was pushed along.
            is_pushed = value_columns(cells[width - 1 : width])
            if not is_pushed or len(value_columns(cells[: width - 1])) == width - 1:
                return [*cells[: width - 1], " ".join(cells[width - 1 :])]
        if any(cells[width:]) or len(cells) < self.fewest:
            problem = f"{len(cells)} field(s) where {width} are expected"
            if len(cells) > width:
                problem += f"; a value that holds {self.separator!r} needs quotation marks"
            raise self.source.fault(line, problem)
        return (cells + [""] * width)[:width]

    def _unusual_lines(self, block: bytes) -> tuple[Array, int]:
        """The indices of the lines that are not plainly rows of data, and the number of lines."""
        codes = np.frombuffer(block, np.uint8)
        ends = np.flatnonzero(codes == ord("\n"))
        starts = np.concatenate([[0], ends[:-1] + 1])
        if self.separator == " ":  # Each cell is counted where it ends.
            marks = codes <= ord(" ")
            marks &= np.append(False, ~marks[:-1])
        else:
            marks = codes == ord(self.separator)
            marks[ends] = True
        counts, is_doubtful = _sums(marks, starts), np.zeros(len(ends), bool)
        if b'"' in block:
            quotes = np.flatnonzero(codes == ord('"'))
            passed = np.searchsorted(quotes, ends)
            if (passed % 2).any():  # A cell has several lines, or a mark stands for seconds.
                is_doubtful = np.diff(passed, prepend=0) > 0
            else:  # Separators between quotation marks do not count.
                quoted = np.append(0, _sums(marks, quotes)[::2].cumsum())
                counts = counts - np.diff(quoted[passed // 2], prepend=0)
        is_doubtful |= counts != self.usual
        for back in range(1, self.usual - self.width + 1):  # Rows may end in empty cells.
            is_doubtful |= codes[ends - back] != ord(self.separator)
        if np.isin(codes[starts], self._first_bytes).any():
            found = [match.start() for match in self._no_row.finditer(b"\n" + block[:-1])]
            is_doubtful[np.searchsorted(starts, found)] = True
        return np.flatnonzero(is_doubtful), len(ends)

    def _mended(self, number: int, line: str, following: Iterator[str]) -> str | None:
        """An unusual line as a row of the right width, or None if it is no row."""
        dialect = self.layout.dialect
        if mark := COMMENT.match(line):
            if value_columns(dialect.cells_of_any(line[mark.end() :])[:50])[1:]:
                self._left_out["commented-out row(s)"].append(number)
            return None
        try:
            cells = dialect.cells(line, following)
        except csv.Error as error:
            raise self.source.fault(number, str(error)) from None
        if cells in self._headers:
            self._left_out["repeated header(s)"].append(number)
        elif not is_blank_or_ruled(cells) and number >= self.layout.body[0].line:
            escaped = [cell.replace('"', '""') for cell in self._squared(number, cells)]
            return '"' + f'"{self.separator}"'.join(escaped) + '"'
        return None

    def _blocks(self) -> Iterator[tuple[bytes, Array]]:
        """Runs of rows that all have the same cells, with their line numbers."""
        layout = self.layout
        number = 1 + max((row.last_line for row in layout.titles + layout.above), default=0)
        number = max(number, self.source.first_line)
        for text in self.source.blocks(number, _BLOCK * (1 + self.width // 1000)):
            text = layout.dialect.prepared(text)
            unusual, count = self._unusual_lines(block := f"{text}\n".encode())
            numbers = np.arange(number, number + count)
            unusual = np.union1d(unusual, np.flatnonzero(numbers < layout.body[0].line))
            if len(unusual):
                lines: list[str | None] = [*text.split("\n")]
                for at in unusual.tolist():
                    if (line := lines[at]) is not None:
                        lines[at] = self._mended(number + at, line, _taken(lines, at + 1))
                numbers = numbers[[line is not None for line in lines]]
                block = "\n".join([*filter(None, lines), ""]).encode()
            number += count
            yield block, numbers

    def load(self, numeric: set[int], text: set[int]) -> pd.DataFrame:
        self._left_out.clear()
        pieces, count = [], 0
        for block, numbers in self._blocks():
            check_shape(self.source.name, rows=(count := count + len(numbers)))
            if len(numbers):
                cells = pd.read_csv(
                    io.BytesIO(block),
                    sep=r"\s+" if self.separator == " " else self.separator,
                    decimal=self.decimal,
                    header=None,
                    usecols=sorted(numeric | text),
                    dtype=dict.fromkeys(text, object),
                    keep_default_na=False,
                    na_values=dict.fromkeys(numeric, _USUAL_GAPS) if text else _USUAL_GAPS,
                    skipinitialspace=b'"' in block and b' "' in block,
                    low_memory=False,
                )
                pieces.append(cells.set_axis(numbers))
        for what, lines in self._left_out.items():
            self.notes.append(f"left out {len(lines):,} {what}, the first at line {lines[0]}")
        return pd.concat(pieces) if pieces else pd.DataFrame()


def _sums(marks: Array, starts: Array) -> Array:
    return np.add.reduceat(marks.view(np.uint8), starts, dtype=np.uint16)


def _taken(lines: list[str | None], start: int) -> Iterator[str]:
    """Give up the lines from here on, as a quoted cell asks for them."""
    for at in range(start, len(lines)):
        line, lines[at] = lines[at], None
        yield line or ""


def laid_out_table(source: Source, layout: Layout, *, is_magic: bool = False) -> Table:
    if not layout.body:
        raise NoDataError(f"{source.name}: a header, but no row of data")
    width, body = len(layout.headings), _Body(source, layout, may_end_early=is_magic)
    sample = [(row.cells + [""] * width)[:width] for row in layout.body[: sample_size(width)]]
    return Table(
        source.name,
        layout.headings,
        sample,
        body.load,
        units=layout.units,
        notes=body.notes,
        text=source.text,
        is_magic=is_magic,
    )


def text_table(source: Source, separator: str | None = None) -> Table:
    lines, comments = opening(source)
    layout = find_layout(source, lines, comments, separator)
    headers = [row.cells for row in layout.above]
    for line, _, cells, _ in layout.body[:3]:
        # It would be skipped as a row of gaps, and other columns tested in place of its own.
        is_worded = cells not in headers and not value_columns(cells)
        if is_worded and any(names(c, *ANGLE_NAMES) and not is_gap(c) for c in cells[1:100]):
            raise source.fault(line, "more headings; write the header as one row")
    layout = replace(layout, body=[r for r in layout.body if r.cells not in headers] or layout.body)
    table = laid_out_table(source, layout)
    notes, titles = table.notes, layout.titles
    if titles and not any(layout.headings):
        notes.append(f"line {titles[-1].line} does not fit the columns below it")
    notes += [f"line {r.line} was taken for a title: {r.text.strip()[:50]!r}" for r in titles[:10]]
    if titles[10:]:
        notes.append(f"so were {len(titles[10:])} more lines, up to line {titles[-1].line}")
    sentences = comments + [(row.line, row.text) for row in titles]
    notes += unheeded_conventions(sentences, [*layout.headings, *layout.units.values()])
    if layout.dialect.joins_parts:
        notes.append("degrees or hours, minutes and seconds between blanks count as one column")
    return table
