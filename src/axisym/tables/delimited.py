"""Split a text file into rows of cells, whatever its separator."""

import csv
import re
from collections.abc import Iterator
from pathlib import Path

from axisym.errors import InputError
from axisym.tables.layout import commonest, count_numbers, divide, squared
from axisym.tables.table import Row, Table
from axisym.tables.text import decode_lines, read_bytes

MOST_ROWS = 2_000_000
_SEPARATORS = ("\t", ";", "|", ",", " ")
# A spreadsheet's #N/A or #DIV/0! is a value, not a comment.
_COMMENT = re.compile(r'[\s"]*(#(?!N/A|[A-Z]+(/0)?[!?])|%|//|!|```)[#%/! ]*')
Line = tuple[int, str]


def _split(lines: list[Line], separator: str, name: str) -> Iterator[Row]:
    """Rows that are neither blank nor a ruled line."""
    if separator == " ":
        # A unit in brackets stays with its heading.
        lines = [
            (number, re.sub(r" +(?=[(\[][^\d])", "", re.sub(r"\s", " ", text)).strip())
            for number, text in lines
        ]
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


def _split_one(text: str, separator: str) -> list[list[str]]:
    """One line by itself, where a stray quotation mark is no fault."""
    try:
        return [cells for _, cells in _split([(0, text)], separator, "")]
    except InputError:
        return [text.split(separator)]


def _swallows_rows(cell: str, separator: str, width: int) -> bool:
    return cell.endswith("\n") or cell.count(separator) >= width - 1


def _separator(lines: list[Line]) -> str:
    """The separator that leaves the most numbers, and the least clutter, in a typical row."""
    sample = [text[:100_000] for _, text in lines[:: max(1, len(lines) // 60)]]

    def merit(separator: str) -> tuple[bool, float]:
        rows = [cells for text in sample for cells in _split_one(text, separator)]
        fit = [(count_numbers(cells), len(cells)) for cells in rows if len(cells) > 1]
        # Decimal commas make the comma look like a separator, so a rarer one wins outright.
        outright = separator in "\t;|" and sum(count > 1 for count, _ in fit) > len(sample) / 3
        return outright, sum(count / width for count, width in fit)

    return max(_SEPARATORS, key=merit)


def parse_table(all_lines: list[str], name: str) -> Table:
    if len(all_lines) > MOST_ROWS + 100:
        raise InputError(f"{name}: more than the limit of {MOST_ROWS:,} rows")
    lines: list[Line] = []
    remarks: list[Line] = []
    for number, text in enumerate(all_lines, 1):
        if mark := _COMMENT.match(text):
            remarks.append((number, text[mark.end() :]))
        elif text.strip():
            lines.append((number, text))
    declared = re.fullmatch(r'"?sep=([^"\r\n])"?', lines[0][1].strip(" "), re.I) if lines else None
    separator = declared[1] if declared else _separator(lines)
    rows = list(_split(lines[1:] if declared else lines, separator, name))

    widths = [len(cells) for _, cells in rows[:100] if count_numbers(cells[:100]) > 1]
    if not widths:
        line, hint = rows[-1][0] if rows else 1, "; lines that start with # are comments"
        raise InputError(
            f"{name}, line {line}: no row holds two or more numbers{hint * bool(remarks)}"
        )
    comments = [(line, cells) for line, text in remarks for cells in _split_one(text, separator)]
    titles, header, body = divide(rows, comments, commonest(widths))
    notes = [
        f"line {n} was taken for a title: {' '.join(cells).strip()[:50]!r}" for n, cells in titles
    ]
    if hidden := [line for line, cells in comments if count_numbers(cells) > 1]:
        notes.append(
            f"{len(hidden)} commented-out row(s) were left out, the first at line {hidden[0]}"
        )
    return squared(name, header, body, notes, ragged=separator != " ")


def read_table(path: str | Path) -> Table:
    return parse_table(decode_lines(read_bytes(path), str(path)), str(path))
