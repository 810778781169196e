"""From text to numbered lines, and from a line to its cells."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

from axisym.errors import InputError

LONGEST_LINE = 2_000_000
# A spreadsheet's #N/A or #DIV/0! is a value, not a comment.
COMMENT = re.compile(r'[\s"]*(#(?!N/A|[A-Z]+(/0)?[!?])|%|//|!|```)[#%/! ]*')
_RULE = re.compile(r":?[-=_]*:?")
# These angles hold blanks: 11 26 12.8 +12 30 43, then 12° 30′ 43″ or 11h 26m, then 12.5 N.
_SKY_POSITION = re.compile(
    r"(?<!\S)(\d{1,3}) ([0-5]\d) ([0-6]\d(?:\.\d*)?) "
    r"([-+−]?\d\d?) ([0-5]\d) ([0-6]\d(?:\.\d*)?)(?!\S)"
)
_BLANK_IN_AN_ANGLE = re.compile(
    r"(?<=\d[°ºhd]) (?=[\d.]+['′m])|(?<=\d['′m]) (?=[\d.]+[\"″s'])"
    r"|(?<=[\d°º'′\"″]) (?=[NSEW]{1,2}(?!\S))"
)


class Source(NamedTuple):
    """Text whose lines end in LF. A table inside a longer file does not start at line 1."""

    name: str
    text: str
    first_line: int = 1

    def fault(self, line: int, problem: str) -> InputError:
        return InputError(f"{self.name}, line {line}: {problem}")

    def check_length(self, number: int, line: str) -> None:
        if len(line) > LONGEST_LINE:
            raise self.fault(number, f"longer than the limit of {LONGEST_LINE:,} characters")

    def lines(self) -> Iterator[tuple[int, str]]:
        for number, match in enumerate(re.finditer(r"(?m)^.*", self.text), self.first_line):
            self.check_length(number, match[0])
            yield number, match[0]

    def blocks(self, size: int) -> Iterator[str]:
        """Runs of whole lines, so that the lines need not all be in memory."""
        text, start = self.text, 0
        while start < len(text):
            end = text.find("\n", start + size) + 1 or len(text)
            # A quoted cell may hold several lines, and must not be cut.
            if text.find('"', start, end) >= 0 and text.count('"', start, end) % 2:
                closing = text.find('"', end, end + 100_000)
                end = end if closing < 0 else text.find("\n", closing) + 1 or len(text)
            yield text[start:end].removesuffix("\n")
            start = end


class Dialect(NamedTuple):
    """Where blanks separate the cells, `joins_angles` keeps an angle that holds blanks in one."""

    separator: str
    joins_angles: bool = False

    def joined(self, text: str) -> str:
        if not self.joins_angles:
            return text
        text = _SKY_POSITION.sub(r"\1:\2:\3 \4:\5:\6", re.sub(r"[^\S\n]+", " ", text))
        return _BLANK_IN_AN_ANGLE.sub("", text)

    def cells(self, line: str, following: Iterable[str] = ()) -> list[str]:
        """A quoted cell may go on into the `following` lines. Raises `csv.Error`."""
        line = self.joined(line)
        lines: Iterable[str] = chain([line], following)
        if self.separator == " ":
            if '"' not in line:
                return line.split()
            lines = (" ".join(text.split()) for text in lines)
        ended = (text + "\n" for text in lines)
        cells = next(csv.reader(ended, delimiter=self.separator, skipinitialspace=True), [])
        for cell in cells if '"' in line else []:
            if "\n" in cell and (cell[-1] == "\n" or cell.count(self.separator) >= len(cells) - 1):
                raise csv.Error("a quotation mark is not closed, and would swallow later rows")
        return [cell.strip() for cell in cells]

    def cells_of_any(self, line: str) -> list[str]:
        """For a line that need not be a row, where a stray quotation mark is no fault."""
        try:
            return self.cells(line)
        except csv.Error:
            return line.split(self.separator)


def is_blank_or_ruled(cells: list[str]) -> bool:
    """A row of nothing but -- is neither, because masked values are written so."""
    return all(map(_RULE.fullmatch, cells)) and (not any(cells) or max(map(len, cells)) > 2)
