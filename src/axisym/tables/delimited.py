"""Find the table in a text file: its separator, its header and its rows."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

from axisym.errors import InputError
from axisym.tables import numbers
from axisym.tables.table import Row, Table, plain_name
from axisym.tables.text import decode_lines, read_bytes

MOST_ROWS = 2_000_000
_SEPARATORS = ("\t", ";", "|", ",", " ")
# A spreadsheet's #N/A or #DIV/0! is a value, not a comment.
_COMMENT = re.compile(r'[\s"]*(#(?!N/A|[A-Z]+(/0)?[!?])|%|//|!|```)[#%/! ]*')
_UNITS = ("", "deg", "degree", "degrees", "rad", "radians")
Line = tuple[int, str]


def _split(lines: list[Line], separator: str, name: str) -> Iterator[Row]:
    """Rows that are neither blank nor a ruled line."""
    if separator == " ":
        lines = [(number, re.sub(r"\s", " ", text).strip()) for number, text in lines]
    texts = (text + "\n" for _, text in lines)
    reader = csv.reader(texts, delimiter=separator, skipinitialspace=True)
    used = 0
    try:
        for cells in reader:
            if any(_swallows_rows(cell, separator, len(cells)) for cell in cells if "\n" in cell):
                raise csv.Error("a quotation mark is not closed, and would swallow later rows")
            stripped = [cell.strip() for cell in cells]
            if not all(re.fullmatch(r"(:?[-=]{2,}:?)?", cell) for cell in stripped):
                yield lines[used][0], stripped
            used = reader.line_num
    except csv.Error as error:
        raise InputError(f"{name}, line {lines[used][0]}: {error}") from None


def _swallows_rows(cell: str, separator: str, width: int) -> bool:
    return cell.endswith("\n") or cell.count(separator) >= width - 1


def _count_numbers(cells: Iterable[str]) -> int:
    return sum(numbers.parse(cell.strip("NSEWnsew ")) is not None for cell in cells)


def _commonest(values: Iterable[int]) -> int:
    return Counter(values).most_common(1)[0][0]


def _separator(lines: list[Line]) -> str:
    """The separator that leaves the most numbers, and the least clutter, in a typical row."""
    sample = [text[:100_000] for _, text in lines[:: max(1, len(lines) // 60)]]

    def merit(separator: str) -> tuple[bool, float]:
        rows = []
        for text in sample:
            try:
                rows += [cells for _, cells in _split([(0, text)], separator, "")]
            except InputError:
                continue
        fit = [(_count_numbers(cells), len(cells)) for cells in rows if len(cells) > 1]
        # Decimal commas make the comma look like a separator, so a rarer one wins outright.
        outright = separator in "\t;|" and sum(count > 1 for count, _ in fit) > len(sample) / 3
        return outright, sum(count / width for count, width in fit)

    return max(_SEPARATORS, key=merit)


def _is_data(cells: list[str], width: int) -> bool:
    """A spoilt row counts, so that it is refused and not taken for a title."""
    filled = [cell for cell in cells if cell]
    if set(filled) == {"-"}:  # a row of units, for columns that have none
        return False
    count = _count_numbers(filled)
    words = len(filled) - count - sum(cell.lower() in numbers.MISSING for cell in filled)
    if words == 0 or count > words:
        return True
    return len(cells) == width and (count > 1 or (count == 1 and len(filled) == width))


def _is_counted_header(cells: list[str]) -> bool:
    """0, 1, 2, ...: the headings that pandas gives to columns without names."""
    filled = cells[1:] if not cells[0] else cells
    return len(filled) > 2 and filled == [str(index) for index in range(len(filled))]


def _could_head(cells: list[str], body: list[Row]) -> bool:
    fullest = max(sum(map(bool, row)) for _, row in body[:20])
    named = sum(map(bool, cells))
    return named >= max(2, fullest - 1) and abs(len(cells) - len(body[0][1])) <= 1 + cells.count("")


def _names_something(cells: list[str]) -> bool:
    return any(plain_name(cell) not in _UNITS for cell in cells)


def _find_header(above: list[Row], comments: list[Row], body: list[Row], name: str) -> Row | None:
    """The nearest fitting row above the data, or else the last comment, as NumPy writes it."""
    named = [row for row in above if _names_something(row[1])]
    if fitting := [row for row in named if _could_head(row[1], body)]:
        # A row of words between the header and the data may be a spoilt row of data.
        if named[-1] != fitting[-1]:
            raise InputError(f"{name}, line {named[-1][0]}: expected numbers below the header")
        return fitting[-1]
    exact = [row for row in comments[-1:] if len(row[1]) == len(body[0][1])]
    return next((row for row in exact if not _count_numbers(row[1])), None)


def _squared(name: str, header: list[str] | None, body: list[Row], notes: list[str]) -> Table:
    """Give every row the same columns, or say which row does not have them."""
    usual = _commonest(len(cells) for _, cells in body)
    if header is None:
        width = usual - all(not any(cells[usual - 1 :]) for _, cells in body)
    elif len(header) == usual - 1 and [c[0] for _, c in body] == [
        str(k + 1) for k in range(len(body))
    ]:
        header, width = ["", *header], usual  # R writes no heading above its row numbers
    else:
        width = len(header)
    rows = []
    for line, cells in body:
        if cells == header:
            notes.append(f"line {line} repeats the header")
        elif any(cells[width:]) or len(cells) < min(width, usual):
            hint = "; are decimal commas unquoted?" if len(cells) > width else ""
            found = "1 field" if len(cells) == 1 else f"{len(cells)} fields"
            raise InputError(f"{name}, line {line}: {found} where {width} are expected{hint}")
        else:
            rows.append((line, cells if len(cells) == width else (cells + [""] * width)[:width]))
    return Table(name, header, rows, notes)


def parse_table(all_lines: list[str], name: str) -> Table:
    if len(all_lines) > MOST_ROWS + 100:
        raise InputError(f"{name}: more than the limit of {MOST_ROWS:,} rows")
    lines: list[Line] = []
    remarks: list[Line] = []
    for number, text in enumerate(all_lines, 1):
        if mark := _COMMENT.match(text):
            remarks.append((number, text[mark.end() :].replace('"', "")))
        elif text.strip():
            lines.append((number, text))
    declared = re.fullmatch(r'"?sep=([^"\r\n])"?', lines[0][1].strip(" "), re.I) if lines else None
    separator = declared[1] if declared else _separator(lines)
    rows = list(_split(lines[1:] if declared else lines, separator, name))

    widths = [len(cells) for _, cells in rows[:500] if _count_numbers(cells[:100]) > 1]
    if not widths:
        raise InputError(
            f"{name}, line {rows[-1][0] if rows else 1}: no row holds two or more numbers"
        )
    width = _commonest(widths)
    start = next(index for index, (_, cells) in enumerate(rows) if _is_data(cells, width))
    above, body = rows[:start], rows[start:]
    comments = list(_split(remarks, separator, name))
    if len(body) > 1 and _is_counted_header(body[0][1]):
        heading: Row | None = body.pop(0)
    else:
        heading = _find_header(above, [row for row in comments if row[0] < body[0][0]], body, name)

    notes = [
        f"line {line} was taken for a title: {' '.join(cells).strip()[:50]!r}"
        for line, cells in above
        if (line, cells) != heading
    ]
    if hidden := [
        line for line, cells in comments if len(cells) == width and _is_data(cells, width)
    ]:
        notes.append(
            f"{len(hidden)} commented-out row(s) were left out, the first at line {hidden[0]}"
        )
    return _squared(name, heading[1] if heading else None, body, notes)


def read_table(path: str | Path) -> Table:
    return parse_table(decode_lines(read_bytes(path), str(path)), str(path))
