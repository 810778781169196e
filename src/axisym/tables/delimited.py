"""A table of delimited text. Each row is checked for its number of cells, and pandas parses it."""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd

from axisym.stats.validation import Array
from axisym.tables.layout import Layout, Line, commonest, find_layout, opening, value_columns
from axisym.tables.splitting import COMMENT, Source, is_blank_or_ruled
from axisym.tables.table import NoDataError, Table, check_shape, sample_size
from axisym.tables.vocabulary import squashed

_BLOCK = 2_000_000  # In characters. Wide tables take more, as each column of a block has a cost.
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
        if may_end_early:
            self.fewest = 1
        elif self.separator == " ":
            self.fewest = self.width - layout.has_remarks
        else:
            self.fewest = min(self.width, commonest(len(row.cells) for row in layout.body))
        self._left_out: defaultdict[str, list[int]] = defaultdict(list)

    def _squared(self, line: int, cells: list[str]) -> list[str]:
        width = self.width
        if self.layout.has_remarks and cells[width - 1 :]:
            # After a name, a remark that starts with a number may be a value that was pushed along.
            is_pushed = value_columns(cells[width - 1 : width])
            if not is_pushed or len(value_columns(cells[: width - 1])) == width - 1:
                return [*cells[: width - 1], " ".join(cells[width - 1 :])]
        if any(cells[width:]) or len(cells) < self.fewest:
            problem = f"{len(cells)} field(s) where {width} are expected"
            if len(cells) > width or self.separator == " ":
                problem += f"; a value that holds {self.separator!r} needs quotation marks"
            raise self.source.fault(line, problem)
        return (cells + [""] * width)[:width]

    def _unusual_lines(self, text: str) -> tuple[Array, int]:
        """The indices of the lines that are not plainly rows of data, and the number of lines."""
        mark, bare = re.escape(self.separator), text
        if '"' in text:  # Separators between quotation marks do not count.
            bare = re.sub(rf'"(?<![^{mark}\n]")[^"\n]*"(?![^{mark}\n])', "q", text)
        if self.separator == " ":  # Pandas knows fewer blanks than Python does.
            lines = bare.split("\n")
            counts = np.array(
                [len(x.split()) if x.isascii() and '"' not in x else 0 for x in lines]
            )
        else:  # Each line is cut down to its separators and any stray quotation marks.
            others = bytes(set(range(256)) - set(f'{self.separator}"\n'.encode()))
            marks = bare.encode().translate(None, others)
            codes = np.frombuffer(b"\n%b\n" % marks, np.uint8)
            ends = np.flatnonzero(codes == ord("\n"))
            counts = np.diff(ends)
            counts[np.searchsorted(ends, np.flatnonzero(codes == ord('"'))) - 1] = 0
        is_unusual = counts != self.width
        starts = [*_COMMENTS_AND_RULES, *(next(filter(None, row)) for row in self.layout.headers)]
        listed = "|".join(map(re.escape, starts))
        no_row = rf'\n(?![0-9]|-[0-9])[ \t"{mark}]*+(?:{listed}|(?=\n)|\Z)'
        at, position, text = 0, 0, "\n" + text
        for match in re.finditer(no_row, text):
            at, position = at + text.count("\n", position, match.start()), match.start()
            is_unusual[at] = True
        return np.flatnonzero(is_unusual), len(counts)

    def _mended(self, number: int, line: str, following: Iterator[str]) -> str:
        """An unusual line as a plain row, or as nothing if it is no row."""
        layout = self.layout
        self.source.check_length(number, line)
        if mark := COMMENT.match(line):
            is_below = number > max((row.line for row in layout.titles + layout.above), default=0)
            if is_below and value_columns(layout.dialect.cells_of_any(line[mark.end() :])[:50])[1:]:
                self._left_out["commented-out row(s)"].append(number)
            return ""
        if number < layout.body[0].line:
            return ""
        try:
            cells = layout.dialect.cells(line, following)
        except csv.Error as error:
            raise self.source.fault(number, str(error)) from None
        if cells in layout.headers:
            self._left_out["repeated header(s)"].append(number)
        elif not is_blank_or_ruled(cells):
            escaped = [cell.replace('"', '""') for cell in self._squared(number, cells)]
            return '"' + f'"{self.separator}"'.join(escaped) + '"'
        return ""

    def _blocks(self) -> Iterator[tuple[str, Array]]:
        """Runs of plain rows, with their line numbers."""
        number = self.source.first_line
        for text in self.source.blocks(_BLOCK * (1 + self.width // 400)):
            text = self.layout.dialect.joined(text)
            unusual, count = self._unusual_lines(text)
            numbers = np.arange(number, number + count)
            unusual = np.union1d(unusual, np.flatnonzero(numbers < self.layout.body[0].line))
            if len(unusual):
                lines = text.split("\n")
                for at in unusual.tolist():
                    lines[at] = self._mended(number + at, lines[at], _taken(lines, at + 1))
                text, numbers = "\n".join(filter(None, lines)), numbers[list(map(bool, lines))]
            number += count
            if text:
                yield text, numbers

    def load(self, numeric: set[int], text: set[int]) -> pd.DataFrame:
        # This only saves time. A column that pandas leaves as text is parsed cell by cell.
        has_commas = any(re.search(r"\d,\d", row.text) for row in self.layout.body[:50])
        pieces, count = [], 0
        for block, numbers in self._blocks():
            check_shape(self.source.name, rows=(count := count + len(numbers)))
            cells = pd.read_csv(
                io.BytesIO(block.encode()),
                sep=r"\s+" if self.separator == " " else self.separator,
                decimal="," if has_commas and self.separator != "," else ".",
                header=None,
                usecols=sorted(numeric | text),
                dtype=dict.fromkeys(text, object),
                keep_default_na=False,
                na_values=dict.fromkeys(numeric, _USUAL_GAPS) if text else _USUAL_GAPS,
                low_memory=False,
            )
            pieces.append(cells.set_axis(numbers))
        for what, lines in self._left_out.items():
            self.notes.append(f"left out {len(lines):,} {what}, the first at line {lines[0]}")
        self._left_out.clear()
        return pd.concat(pieces) if pieces else pd.DataFrame()


def _taken(lines: list[str], start: int) -> Iterator[str]:
    """Give up the lines from here on, as a quoted cell asks for them."""
    for at in range(start, len(lines)):
        line, lines[at] = lines[at], ""
        yield line


def laid_out_table(source: Source, layout: Layout, *, is_magic: bool = False) -> Table:
    rows = [row.cells for row in layout.body if row.cells not in layout.headers]
    if not rows:
        raise NoDataError(f"{source.name}: a header, but no row of data")
    width, body = len(layout.headings), _Body(source, layout, may_end_early=is_magic)
    sample = [(cells + [""] * width)[:width] for cells in rows[: sample_size(width)]]
    return Table(
        source.name,
        layout.headings,
        sample,
        body.load,
        layout.units,
        body.notes,
        source.text,
        is_magic,
    )


def text_table(source: Source, separator: str | None = None) -> Table:
    lines, comments = opening(source)
    layout = find_layout(source, lines, comments, separator)
    table = laid_out_table(source, layout)
    notes, titles = table.notes, layout.titles
    notes += [f"line {r.line} was taken for a title: {r.text.strip()[:50]!r}" for r in titles[:10]]
    if titles[10:]:
        notes.append(f"so were {len(titles[10:])} more lines, up to line {titles[-1].line}")
    if titles and not any(layout.headings):
        notes.insert(0, f"line {titles[-1].line} does not fit the columns below it")
    sentences = comments + [(row.line, row.text) for row in titles]
    notes += unheeded_conventions(sentences, [*layout.headings, *layout.units.values()])
    if layout.dialect.joins_angles:
        notes.append("an angle with blanks between its parts counts as one column")
    return table
