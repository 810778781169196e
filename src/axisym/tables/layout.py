"""Tell a table's titles, header and units from its data."""

import re
from collections import Counter
from collections.abc import Iterable

from axisym.errors import InputError
from axisym.tables import numbers
from axisym.tables.table import Row, Table

_UNIT = re.compile(r"[(\[]?(°|º|deg|degrees?|rad|radians?|h|hrs?|hours?|-|)[)\]]?", re.IGNORECASE)
_SUMMARIES = ("total", "sum", "mean", "average", "median", "sd", "std", "stdev", "std dev")


def count_numbers(cells: Iterable[str]) -> int:
    return sum(numbers.parse(cell.strip("NSEWnsew ")) is not None for cell in cells)


def commonest(values: Iterable[int]) -> int:
    return Counter(values).most_common(1)[0][0]


def _is_data(cells: list[str], width: int) -> bool:
    """A spoilt row counts, so that it is refused and not taken for a title or a header."""
    filled = [cell for cell in cells if cell]
    if all(map(_UNIT.fullmatch, filled)):
        return False
    count = count_numbers(filled)
    gaps = sum(cell.lower() in numbers.MISSING or cell.startswith("#") for cell in filled)
    words = len(filled) - count - gaps
    if words == 0 or count > words or (len(filled) == width and len(set(filled)) == 1):
        return True
    return len(cells) == width and (count > 1 or (count == 1 and len(filled) == width))


def _is_counted_header(cells: list[str]) -> bool:
    """0, 1, 2, ...: the headings that pandas gives to columns without names."""
    filled = cells[1:] if not cells[0] else cells
    return len(filled) > 2 and filled == [str(index) for index in range(len(filled))]


def _could_head(cells: list[str], typical: list[str]) -> bool:
    fits = abs(len(cells) - len(typical)) <= 1 + cells.count("")
    named = sum(map(bool, cells)) >= max(2, sum(map(bool, typical)) - 1)
    words = {cell.lower() for cell in _above_numbers(cells, typical) if cell[:1].isalpha()}
    # Two different words above columns of numbers make a header, even among headings like 2021.
    wordy = len(words - numbers.MISSING) > 1 or not (
        count_numbers(cells) or _is_data(cells, len(typical))
    )
    return fits and named and wordy and not _is_units(cells, typical)


def _above_numbers(cells: list[str], typical: list[str]) -> list[str]:
    return [cell for cell, below in zip(cells, typical, strict=False) if count_numbers([below])]


def _is_units(cells: list[str], typical: list[str]) -> bool:
    units = [bool(_UNIT.fullmatch(cell)) for cell in _above_numbers(cells, typical)]
    return not count_numbers(cells) and sum(units) > len(units) / 2


def divide(
    rows: list[Row], comments: list[Row], width: int
) -> tuple[list[Row], list[str] | None, list[Row]]:
    """Titles, header and data."""
    counts = [count_numbers(cells[:100]) * (len(cells) == width) for _, cells in rows[:100]]
    usual = commonest([count for count in counts if count > 1] or [max(counts)])
    whole = next(index for index, count in enumerate(counts) if count >= usual)
    typical = rows[whole][1]
    for index, (_, cells) in enumerate(rows[:-1][: whole + 1]):
        if _is_counted_header(cells):
            return rows[:index], cells, rows[index + 1 :]
    if headings := [index for index in range(whole) if _could_head(rows[index][1], typical)]:
        header, body = rows[headings[-1]][1], rows[headings[-1] + 1 :]
        if _is_units(units := body[0][1], typical):
            units = units + [""] * len(header)
            header = [
                f"{h} ({u})" if u.strip("-") else h for h, u in zip(header, units, strict=False)
            ]
            body = body[1:]
        return rows[: headings[-1]], header, body
    first = next((index for index in range(whole) if _is_data(rows[index][1], width)), whole)
    # NumPy writes its header as a comment.
    earlier = [cells for line, cells in comments if line < rows[first][0]][-1:]
    exact = [cells for cells in earlier if len(cells) == width and not count_numbers(cells)]
    return rows[:first], next(iter(exact), None), rows[first:]


def _has_row_numbers(body: list[Row]) -> bool:
    firsts = [int(cells[0]) for _, cells in body if cells[0].isdecimal()]
    return len(firsts) == len(body) > 5 and firsts == sorted(set(firsts))


def squared(
    name: str, header: list[str] | None, body: list[Row], notes: list[str], *, ragged: bool
) -> Table:
    """Give every row the same columns, or say which row does not have them.

    `ragged`: rows may all end early. Between blanks that could as well be a gap at their start.
    """
    usual = commonest(len(cells) for _, cells in body)
    if header is None:
        width = usual - all(not any(cells[usual - 1 :]) for _, cells in body)
    elif len(header) == usual - 1 and _has_row_numbers(body):
        header, width = ["", *header], usual  # R writes no heading above its row numbers
    else:
        width = len(header)
    labels = [cells[0].lower().strip(":. ") for _, cells in body]
    if labels[-1] in _SUMMARIES and labels.count(labels[-1]) == 1:
        raise InputError(f"{name}, line {body[-1][0]}: a row of totals or means is not data")
    rows = []
    for line, cells in body:
        if cells == header:
            notes.append(f"line {line} repeats the header")
        elif any(cells[width:]) or len(cells) < (min(width, usual) if ragged else width):
            hint = "; are decimal commas unquoted?" if len(cells) > width else ""
            found = "1 field" if len(cells) == 1 else f"{len(cells)} fields"
            raise InputError(f"{name}, line {line}: {found} where {width} are expected{hint}")
        else:
            rows.append((line, cells if len(cells) == width else (cells + [""] * width)[:width]))
    return Table(name, header, rows, notes)
