"""A table of delimited text. Each row is checked for its number of cells, and pandas parses it."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain

import pandas as pd

from axisym.tables.layout import Layout, Line, commonest, find_layout, opening, value_columns
from axisym.tables.numbers import is_gap
from axisym.tables.splitting import COMMENT, Source, is_blank_or_ruled
from axisym.tables.table import NoDataError, Table, check_shape, sample_size
from axisym.tables.vocabulary import ANGLE_NAMES, names, squashed

_CHARACTERS_AT_ONCE = 8_000_000
_USUAL_GAPS = ["", "NA", "NaN", "nan", "null", "--"]
_COMMENTS_AND_RULES = ("#", "%", "//", "!", "```", "---", "===", "___", ":-", "-:")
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
        self.usual = commonest(len(row.cells) for row in layout.body)
        if may_end_early:
            self.fewest = 1
        elif self.separator == " ":
            self.fewest, self.usual = self.width - layout.has_remarks, self.width
        else:
            self.fewest = min(self.width, self.usual)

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

    def _lines(self) -> Iterator[tuple[int, tuple[str, str]]]:
        """Each line as it is, and again without its quoted text, whose separators do not count."""
        quoted = re.compile(rf'"(?<![^\s{re.escape(self.separator)}]")[^"\n]*"')

        def both(block: str) -> Iterable[tuple[str, str]]:
            block = self.layout.dialect.prepared(block)
            lines = block.split("\n")
            masked = quoted.sub("q", block).split("\n") if '"' in block else lines
            return zip(lines, masked, strict=True)

        lines = chain.from_iterable(map(both, self.source.blocks()))
        return enumerate(lines, self.source.first_line)

    def _checked(self) -> Iterator[tuple[int, str]]:
        """The rows of data, each with the same number of cells."""
        layout, separator, usual = self.layout, self.separator, max(self.usual, self.width)
        padding, ending = f'{separator} \t"', separator * (usual - self.width)
        headers = [row.cells for row in layout.above if any(map(str.isalpha, row.text))]
        unusual = (*_COMMENTS_AND_RULES, *(next(filter(None, cells)) for cells in headers))
        first, commented, repeated = layout.body[0].line, [], []
        described_until = max((row.line for row in layout.titles + layout.above), default=0)
        lines = self._lines()
        for number, (line, masked) in lines:
            count = len(masked.split()) if separator == " " else masked.count(separator) + 1
            start = line.lstrip(padding)
            # Nearly every line is an ordinary row, and pandas can have it as it is.
            is_whole = count == usual and line.endswith(ending) and '"' not in masked
            if is_whole and start and number >= first and not start.startswith(unusual):
                yield number, line
                continue
            if mark := COMMENT.match(line):
                cells = layout.dialect.cells_of_any(line[mark.end() :])
                if number > described_until and len(value_columns(cells[:50])) > 1:
                    commented.append(number)
            elif number >= first:
                try:
                    cells = layout.dialect.cells(line, (later for _, (later, _) in lines))
                except csv.Error as error:
                    raise self.source.fault(number, str(error)) from None
                if cells in headers:
                    repeated.append(number)
                elif not is_blank_or_ruled(cells):
                    escaped = [cell.replace('"', '""') for cell in self._squared(number, cells)]
                    yield number, '"' + f'"{separator}"'.join(escaped) + '"'
        for found, what in ((commented, "commented-out row(s)"), (repeated, "repeated header(s)")):
            if found:
                self.notes.append(f"left out {len(found):,} {what}, the first at line {found[0]}")

    def load(self, numeric: set[int], text: set[int]) -> pd.DataFrame:
        first_rows = "\n".join(row.text for row in self.layout.body[:50])
        has_commas = self.separator != "," and not re.search(r"\d\.\d+(?![.\d])", first_rows)

        def parsed() -> pd.DataFrame:
            frame = pd.read_csv(
                io.BytesIO("\n".join(lines).encode()),
                sep=r"\s+" if self.separator == " " else self.separator,
                decimal="," if has_commas else ".",
                header=None,
                usecols=sorted(numeric | text),
                dtype=dict.fromkeys(text, object),
                keep_default_na=False,
                na_values=dict.fromkeys(numeric, _USUAL_GAPS),
                skipinitialspace=True,
                low_memory=False,
            )
            return frame.set_axis(numbers)

        frames, count = [], 0
        at_once = max(1, _CHARACTERS_AT_ONCE // max(len(r.text) for r in self.layout.body))
        lines: list[str] = []
        numbers: list[int] = []
        for number, line in self._checked():
            numbers.append(number)
            lines.append(line)
            if len(lines) == at_once:
                check_shape(self.source.name, rows=(count := count + at_once))
                frames.append(parsed())
                lines, numbers = [], []
        check_shape(self.source.name, rows=count + len(lines))
        if lines:
            frames.append(parsed())
        return pd.concat(frames) if frames else pd.DataFrame()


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
    for line, _, cells in layout.body[:3]:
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
