"""Find the table in a text file: its separator, its header and its rows."""

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from axisym.errors import InputError
from axisym.tables import numbers
from axisym.tables.text import decode_lines, read_bytes

MOST_ROWS = 2_000_000
_SEPARATORS = ("\t", ";", "|", ",", " ")
_COMMENT_MARKS = ("#", "%", "//", "!")
Row = tuple[int, list[str]]


def plain_name(heading: str) -> str:
    """A heading without its case, punctuation or unit: "Lat. (deg)" gives "lat"."""
    words = re.findall(r"[^\W_]+", re.sub(r"[(\[].*?[)\]]|[°º]", " ", heading).lower())
    units = ("deg", "degree", "degrees", "dd", "rad", "radian", "radians", "utc", "ut")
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


def _split(lines: list[tuple[int, str]], separator: str, name: str) -> Iterator[Row]:
    """Rows that are not blank, each with its first line."""
    texts = (
        (text.replace("\t", " ").strip() if separator == " " else text) + "\n" for _, text in lines
    )
    reader = csv.reader(texts, delimiter=separator, skipinitialspace=True)
    used = 0
    try:
        for cells in reader:
            if any("\n" in cell for cell in cells) and (
                sum(text.count('"') for _, text in lines[used : reader.line_num]) % 2
                or any(cell.count(separator) >= len(cells) - 1 for cell in cells if "\n" in cell)
            ):
                raise csv.Error("a quotation mark is not closed, and would swallow later rows")
            stripped = [cell.strip() for cell in cells]
            if any(stripped):
                yield lines[used][0], stripped
            used = reader.line_num
    except csv.Error as error:
        raise InputError(f"{name}, line {lines[used][0]}: {error}") from None


def _count_numbers(cells: list[str]) -> int:
    return sum(numbers.parse(cell.strip("NSEWnsew ")) is not None for cell in cells)


def _separator(lines: list[tuple[int, str]]) -> str:
    """The separator that leaves the most numbers, and the least clutter, in a typical row."""
    sample = [text for _, text in lines[:: max(1, len(lines) // 60)]]

    def merit(separator: str) -> tuple[bool, float]:
        rows = [
            next(_split([(0, text.replace('"', ""))], separator, ""), (0, []))[1] for text in sample
        ]
        fit = [cells for cells in rows if len(cells) > 1 and _count_numbers(cells)]
        # Decimal commas make the comma look like a separator, so a stronger one wins outright.
        strong = separator in "\t;|" and sum(_count_numbers(c) > 1 for c in fit) > len(rows) / 3
        return strong, sum(_count_numbers(cells) / len(cells) for cells in fit)

    return max(_SEPARATORS, key=merit)


def _is_heading(cells: list[str], below: list[Row]) -> bool:
    """Whether every column of numbers has a word above it. A spoilt data row has not."""
    above = [
        cell
        for column, cell in enumerate(cells)
        if any(_count_numbers(row[column : column + 1]) for _, row in below)
    ]
    if len(above) > 1 and above == [str(k) for k in range(len(above))] and len(cells) > 2:
        return True  # the default header of pandas
    words = [cell for cell in above if cell.lower() not in numbers.MISSING]
    return bool(words) and not _count_numbers(above)


def read_table(path: str | Path) -> Table:
    return parse_table(decode_lines(read_bytes(path), str(path)), str(path))


def parse_table(all_lines: list[str], name: str) -> Table:
    if len(all_lines) > MOST_ROWS + 100:
        raise InputError(f"{name}: more than the limit of {MOST_ROWS:,} rows")
    lines: list[tuple[int, str]] = []
    comments: list[tuple[int, str]] = []
    for number, text in enumerate(all_lines, 1):
        if text.strip():
            is_comment = text.lstrip(' \t"').startswith(_COMMENT_MARKS)
            (comments if is_comment else lines).append((number, text))
    declared = re.fullmatch(r'"?sep=(.)"?', lines[0][1].strip(" "), re.I) if lines else None
    lines = lines[1:] if declared else lines
    separator = declared[1] if declared else _separator(lines or comments)
    rows = list(_split(lines, separator, name))
    rows = [row for row in rows if not all(re.fullmatch(r":?[-=]{2,}:?|", c) for c in row[1])]

    widths = Counter(len(cells) for _, cells in islice(rows, 500) if _count_numbers(cells) > 1)
    if not widths:
        line = rows[-1][0] if rows else 1
        raise InputError(f"{name}, line {line}: no row holds two or more numbers")
    width = widths.most_common(1)[0][0]
    start = next(i for i, (_, cells) in enumerate(rows) if _looks_like_data(cells, width))
    body = rows[start:]

    # A heading may itself be a comment, as NumPy writes it.
    commented = [(n, re.sub(r"^\s*[#%/!]+\s*", "", t)) for n, t in comments if n < body[0][0]]
    candidates = [*rows[:start][::-1], *_split(commented[-1:], separator, name)]
    headings = [row for row in candidates if _could_head(row[1], width, body[:20])]
    if len(headings) > 1 and not any(map(_is_name, headings[0][1])):
        headings = headings[1:]  # a row of units
    if not headings and len(body) > 1 and _is_heading(body[0][1], body[1:20]):
        headings, body = [body[0]], body[1:]
    header_line, header = headings[0] if headings else (0, None)

    notes = []
    for line, cells in rows[:start]:
        if (
            line > header_line > 0
            and any(map(_is_name, cells))
            and header_line in dict(rows[:start])
        ):
            raise InputError(f"{name}, line {line}: expected a row of numbers below the header")
        if line != header_line:
            notes.append(f"line {line} was taken for a title: {' '.join(cells).strip()[:50]!r}")
    notes += _commented_rows(comments, separator, width, body[0][0] if not header else header_line)
    return _squared(Table(name, header, body, notes), width)


def _is_name(cell: str) -> bool:
    return plain_name(cell) not in ("", "deg", "degree", "degrees", "rad", "radians")


def _looks_like_data(cells: list[str], width: int) -> bool:
    """A row of the right width with a number in it, or any row made of numbers alone."""
    filled = [cell for cell in cells if cell]
    count = _count_numbers(filled)
    gaps = sum(cell.lower() in numbers.MISSING for cell in filled)
    words = len(filled) - count - gaps
    if words == 0:
        return True
    return (
        count > 1 and (len(cells) == width or count > words)
    ) or count == 1 == words == width - 1


def _could_head(cells: list[str], width: int, below: list[Row]) -> bool:
    filled = [cell for cell in cells if cell]
    used = max(sum(map(bool, row)) for _, row in below)
    fits = abs(len(cells) - width) <= 1 or not any(cells[width:])
    return fits and len(filled) >= max(2, used - 1) and _is_heading(cells, below)


def _commented_rows(
    comments: list[tuple[int, str]], separator: str, width: int, after: int
) -> list[str]:
    rowlike = [
        line
        for line, text in comments
        if line > after
        and _count_numbers(cells := text.lstrip("#%/! ").split(separator.strip(" ") or None)) > 1
        and len(cells) >= width
    ]
    if not rowlike:
        return []
    return [f"{len(rowlike)} commented-out row(s) were left out, the first at line {rowlike[0]}"]


def _squared(table: Table, width: int) -> Table:
    """Give every row the same columns, or say which row does not have them."""
    header = table.header
    if header and len(header) == width - 1 and any(cells[-1] for _, cells in table.rows):
        if not all(cells[0].isdecimal() for _, cells in table.rows):
            line, cells = table.rows[0]
            raise table.fault(line, f"{width} fields under a header of {len(header)}")
        header = ["", *header]  # R writes no heading above its row numbers
    if header:
        width = max(column for column, heading in enumerate(header) if heading) + 1
        named_only = all(not any(cells[len(header) :]) for _, cells in table.rows)
        width = max(width, len(header)) if named_only else width
    else:
        width -= all(not any(cells[width - 1 :]) for _, cells in table.rows[:1])
    usual = Counter(len(cells) for _, cells in table.rows).most_common(1)[0][0]
    rows = []
    for line, cells in table.rows:
        if cells == table.header:
            table.notes.append(f"line {line} repeats the header")
            continue
        if any(cells[width:]) or len(cells) < min(width, usual):
            hint = "; are decimal commas unquoted?" if len(cells) > width else ""
            found = "1 field" if len(cells) == 1 else f"{len(cells)} fields"
            raise table.fault(line, f"{found} where {width} are expected{hint}")
        rows.append((line, (cells + [""] * width)[:width]))
    return Table(table.name, header and header[:width], rows, table.notes)
