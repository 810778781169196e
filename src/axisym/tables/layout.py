"""Find a text table's separator, and tell its titles, header and units from its rows."""

import csv
import re
from collections import Counter, deque
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, TypeVar

from axisym.tables.notation import is_value
from axisym.tables.numbers import is_gap
from axisym.tables.splitting import COMMENT, Dialect, Source, is_blank_or_ruled
from axisym.tables.table import MOST_COLUMNS, NoDataError, check_shape
from axisym.tables.vocabulary import ANGLE_NAMES, is_angle_unit, is_unit, meanings, names, unit_in

T = TypeVar("T")
Line = tuple[int, str]
_SEPARATORS = "\t;|, "
_FIRST_LINES, _FIRST_CHARACTERS, _FIRST_CELLS = 1000, 1_000_000, 300
_LEAD_IN = re.compile(r"^(columns?|fields|format|header|cols) ?[:=] *", re.IGNORECASE)
_NUMBERED = re.compile(r"(?:col(?:umn)?\.? ?)?\(?(\d+)[).:=]? +([^\W\d].*)", re.IGNORECASE)
_SENTENCE = {"and", "of", "in", "is", "are", "all", "vs", "for", "units", "units:"}
# "West flank" above two headings says where the rocks are, not which way the angles count.
_PART_OF_AN_AREA = re.compile(r"\b(north|south|east|west|[NSEW])\b[ -]?", re.IGNORECASE)


class Record(NamedTuple):
    line: int
    text: str
    cells: list[str]


@dataclass(frozen=True)
class Layout:
    """`above` holds the header's rows and the rows of units, and `body` the first rows of data.

    With `has_remarks`, the last column is free text, which may hold blanks or be absent.
    """

    dialect: Dialect
    headings: list[str]
    body: list[Record]
    titles: list[Record] = field(default_factory=list)
    above: list[Record] = field(default_factory=list)
    units: dict[int, str] = field(default_factory=dict)
    has_remarks: bool = False

    @cached_property
    def headers(self) -> list[list[str]]:
        """The rows that come again where files were joined."""
        return [row.cells for row in self.above if re.search(r"[^\W\d]", row.text)]


def commonest(values: Iterable[T]) -> T:
    return Counter(values).most_common(1)[0][0]


def value_columns(cells: list[str]) -> tuple[int, ...]:
    return tuple(column for column, cell in enumerate(cells[:_FIRST_CELLS]) if is_value(cell))


def _known(cells: list[str]) -> int:
    """How many of the cells are headings in the vocabulary."""
    filled = [cell for cell in cells[:100] if not is_gap(cell)]
    return sum(names(cell, *meanings(cell)) or cell in ("x", "y", "z") for cell in filled)


def opening(source: Source) -> tuple[list[Line], list[Line]]:
    """The first lines that are neither blank nor comments, and the comments among them."""
    lines: list[Line] = []
    comments: deque[Line] = deque(maxlen=MOST_COLUMNS)
    size = 0
    for number, text in source.lines():
        if mark := COMMENT.match(text):
            comments.append((number, text[mark.end() :]))
        elif text.strip():
            widest = max(len(text.split()), *(text.count(mark) + 1 for mark in "\t;|,"))
            check_shape(f"{source.name}, line {number}", columns=widest)
            lines.append((number, text))
            size += len(text)
            if len(lines) >= _FIRST_LINES or (size > _FIRST_CHARACTERS and len(lines) > 5):
                break
    if not lines:
        raise NoDataError(f"{source.name}: no row of data; lines that start with # are comments")
    return lines, list(comments)


def find_separator(lines: list[Line]) -> str:
    """The rarest separator that fits a known header, or that leaves values in most rows."""
    texts = [text[:20_000] for _, text in lines[:40] + lines[40:][-40:]]
    split = {mark: [Dialect(mark).cells_of_any(text) for text in texts] for mark in _SEPARATORS}
    for mark in _SEPARATORS[:-1]:
        width = commonest(map(len, split[mark][len(texts) // 2 :]))
        if any(len(cells) == width and _known(cells) > 1 for cells in split[mark][:30]):
            return mark
    valued = {mark: [row for row in split[mark] if value_columns(row)[1:]] for mark in split}
    with_commas = [cell for row in valued[" "] for cell in row if "," in cell]
    if len(valued[" "]) >= len(valued[","]) and all(map(is_value, with_commas)):
        valued[","] = []  # The commas are decimal commas between blanks.
    if not any(valued.values()):
        valued = {mark: [row for row in split[mark] if row[1:]] for mark in split}
    most = max(map(len, valued.values()))
    return next(mark for mark in _SEPARATORS if len(valued[mark]) >= most / 2)


def records(source: Source, lines: list[Line], dialect: Dialect) -> list[Record]:
    found: list[Record] = []
    remaining = iter(lines)
    for number, text in remaining:
        try:
            cells = dialect.cells(text, (later for _, later in remaining))
        except csv.Error as error:
            if len(found) > 20:  # The sample may end inside a cell. Loading checks every row.
                break
            raise source.fault(number, str(error)) from None
        if not is_blank_or_ruled(cells):
            found.append(Record(number, text, cells))
    return found


def _splittings(text: str, dialect: Dialect) -> list[list[str]]:
    """The ways to cut a header into headings, which may hold blanks as "Lon (deg W)" does."""
    text = _LEAD_IN.sub("", text.strip(" "))
    own = Dialect(dialect.separator).cells_of_any(text)
    if dialect.separator == " " and '"' not in text:
        own = [cell.rstrip(",;") for cell in re.findall(r"(?:\s*[(\[].*?[)\]]|\S)+", text)]
        own = [cell.strip() for cell in own]
    others = [re.split(r"\s{2,}|\t", text), *(Dialect(m).cells_of_any(text) for m in _SEPARATORS)]
    return [own, *(cells for cells in others if _known(cells) > 1)]


def _is_units(cells: list[str], valued: tuple[int, ...]) -> bool:
    cells = cells[:_FIRST_CELLS]
    if value_columns(cells) or _SENTENCE & set(cells):
        return False
    over_values = [cells[column] for column in valued if column < len(cells)]
    if any(names(cell, *ANGLE_NAMES) and not is_unit(cell) for cell in cells):
        return False
    return any(map(is_angle_unit, cells)) or (any(over_values) and all(map(is_unit, over_values)))


def _could_head(cells: list[str], valued: tuple[int, ...]) -> bool:
    """A header has different words above the columns of values. A spoilt row of data has not."""
    over_values = [cells[column] for column in valued if column < len(cells)]
    worded = {cell for cell in over_values if not is_gap(cell) and not is_value(cell)}
    values = sum(map(is_value, over_values))
    if _known(cells) > 1 and (not values or _known(list(worded)) > 1):
        return True
    return len(worded) > max(values, len(valued) > 1)


def _is_counted_header(rows: list[Record]) -> bool:
    """Whether the first row is 0, 1, 2, ..., which pandas writes above unnamed columns."""
    cells = rows[0].cells if rows[0].cells[0] else rows[0].cells[1:]
    are_whole = any(cell.isdecimal() for row in rows[1:20] for cell in row.cells)
    is_counted = cells == [str(index) for index in range(len(cells))]
    return is_counted and (len(cells) > 2 or (len(cells) == 2 and not are_whole))


def _stacked(upper: list[str], lower: list[str]) -> list[str]:
    """Join two rows of headings, of which the upper may span several columns."""
    headings, spanning = [], ""
    width = max(len(upper), len(lower))
    for above, below in zip(*((row + [""] * width)[:width] for row in (upper, lower)), strict=True):
        spanning = (above or spanning) if below else ""
        if not spanning:
            headings.append(above or below)
        elif not _known([below]) and (_known([spanning]) or is_unit(below)):
            headings.append(f"{spanning} ({below.strip('()[]')})")
        elif re.search("positive|negative|°|deg", spanning.lower()):
            headings.append(f"{below} ({spanning})")
        else:
            headings.append(f"{below} ({_PART_OF_AN_AREA.sub('', spanning).strip()})")
    return headings


def _header_rows(rows: list[Record], at: int, valued: tuple[int, ...]) -> slice:
    """A header that leaves columns of values unnamed, or named alike, may have a second row."""
    cells = rows[at].cells + [""] * _FIRST_CELLS
    over_values = [cells[column] for column in valued]
    if "" in over_values or len(set(over_values)) < len(over_values):
        for other in (at + 1, at - 1):
            beside = rows[other].cells if 0 <= other < len(rows) else []
            is_worded = sum(not is_gap(cell) for cell in beside) > 1 and not value_columns(beside)
            if is_worded and not _is_units(beside, valued) and (other < at or _known(beside)):
                return slice(min(at, other), max(at, other) + 1)
    return slice(at, at + 1)


def _numbered_headings(comments: list[Line]) -> list[str]:
    """The headings where each column has a comment, as in "# 1 ALPHA_J2000  Position  [deg]"."""
    listed = [match for _, text in comments if (match := _NUMBERED.fullmatch(text.strip()))]
    if [match[1] for match in listed] != [str(number + 1) for number in range(len(listed))]:
        return []
    headings = []
    for match in listed:
        name, *description = re.split(r"\s{2,}|(?<=_J2000) ", match[2])
        if not description and "_" in name.split()[0]:
            name, *description = name.split(maxsplit=1)
        headings.append(" ".join([name, *re.findall(r"\[.*?\]", " ".join(description))[-1:]]))
    return headings


def _ends_in_remarks(headings: list[str], body: list[Record], valued: tuple[int, ...]) -> bool:
    last = len(headings) - 1
    if names(headings[-1], *ANGLE_NAMES) or last in valued:
        return False
    is_filled, is_named = any(row.cells[last:] for row in body), names(headings[-1], "remark")
    return (is_filled or is_named) if last - 1 in valued else (is_filled and is_named)


def _fitted(layout: Layout, ways: list[list[str]], valued: tuple[int, ...]) -> Layout | None:
    """The layout under the first of these lists of headings that fits its rows."""
    body, between_blanks = layout.body, layout.dialect.separator == " "
    usual = commonest(len(row.cells) for row in body)
    filled = commonest(
        max((at + 1 for at, cell in enumerate(row.cells) if cell), default=0) for row in body[:50]
    )
    ways = [headings for headings in ways if headings]
    for headings in ways:
        if len(headings) == usual or (not between_blanks and filled <= len(headings) < usual):
            has_remarks = between_blanks and _ends_in_remarks(headings, body, valued)
            return replace(layout, headings=headings, has_remarks=has_remarks)
    for headings in ways[:1]:
        if len(headings) > usual and not between_blanks:
            return replace(layout, headings=headings)  # Every row leaves out its last cells.
        if between_blanks and _ends_in_remarks(headings, body, valued):
            return replace(layout, headings=headings, has_remarks=True)
        # R writes no heading above its row names, which it quotes or counts.
        firsts = [row.cells[0] for row in body]
        are_counted = any(firsts == [str(at + k) for at in range(len(body))] for k in (0, 1))
        are_quoted = all(row.text.startswith('"') for row in [*layout.above[:1], *body])
        if len(headings) == usual - 1 and (are_counted or are_quoted):
            return replace(layout, headings=["", *headings])
    return None


def _without_header(layout: Layout, valued: tuple[int, ...]) -> Layout:
    widths = [len(row.cells) for row in layout.body]
    width, is_ragged = commonest(widths), len(set(widths)) > 1 and layout.dialect.separator == " "
    if is_ragged and valued[-1] < _FIRST_CELLS - 1:
        return replace(layout, headings=[""] * (valued[-1] + 2), has_remarks=True)
    is_last_empty = not any(cell for row in layout.body for cell in row.cells[width - 1 :])
    return replace(layout, headings=[""] * (width - is_last_empty))


def _units(source: Source, layout: Layout, rows: list[Record], valued: tuple[int, ...]) -> Layout:
    units: dict[int, str] = {}
    for line, _, cells in rows:
        columns: Iterable[int] = range(len(layout.headings))
        # Between blanks, a column without a unit leaves no empty cell.
        if layout.dialect.separator == " " and len(cells) < len(layout.headings):
            columns = valued if len(cells) == len(valued) else ()
            if not columns and {unit_in(c) for c in cells if ":" not in c} - {None, "degrees"}:
                counts = f"{len(cells)} units for {len(layout.headings)} columns"
                raise source.fault(line, f"{counts}; write - for each column without a unit")
        for column, cell in zip(columns, cells, strict=False):
            if cell.strip("-"):
                units[column] = f"{units.get(column, '')} {cell}".strip()
    return replace(layout, units=units)


def _header_index(rows: list[Record], first_whole: int, valued: tuple[int, ...]) -> int | None:
    """Of the rows that could be the header, the last of those that are most like one."""
    if _is_counted_header(rows):
        return 0
    width = len(rows[first_whole].cells)

    def likeness(at: int) -> tuple[bool, bool, bool, int]:
        cells = rows[at].cells
        is_sentence = bool(_SENTENCE & set(cells))
        is_known = _known(cells) > 1 and not is_sentence
        return is_known, not _is_units(cells, valued), len(cells) == width, at

    possible = [at for at in range(min(first_whole, 200)) if _could_head(rows[at].cells, valued)]
    return max(possible, key=likeness, default=None)


def _is_title(cells: list[str], typical: list[str]) -> bool:
    """A spoilt row of data is no title, so that it is refused and not passed over."""
    filled = [cell for cell in cells if cell]
    worded = sum(not is_gap(cell) and not is_value(cell) for cell in filled)
    return len(filled) != sum(map(bool, typical)) and worded >= len(filled) / 2


def _divide(source: Source, rows: list[Record], comments: list[Line], dialect: Dialect) -> Layout:
    if not rows:
        raise NoDataError(f"{source.name}: no row of data")
    patterns = [value_columns(row.cells) for row in rows[:300]]
    if not any(patterns):  # Only a known header can show where such a table starts.
        at = next((at for at, row in enumerate(rows[:-1]) if _known(row.cells) > 1), None)
        if at is None:
            raise NoDataError(f"{source.name}: no row holds numbers")
        return Layout(dialect, rows[at].cells, rows[at + 1 :], rows[:at], [rows[at]])
    valued = commonest([p for p in patterns[::-1] if p[1:]] or filter(None, patterns[::-1]))
    first_whole = patterns.index(valued)
    if (at := _header_index(rows, first_whole, valued)) is not None:
        header = _header_rows(rows, at, valued)
    else:
        typical = rows[first_whole].cells
        start = next(at for at, row in enumerate(rows) if not _is_title(row.cells, typical))
        header = slice(start, start)
    end = header.stop
    while end < first_whole and _is_units(rows[end].cells, valued):
        end += 1
    if not rows[end:]:
        raise NoDataError(f"{source.name}: no row of data")
    for line, _, cells in rows[end:first_whole][:3]:
        # It would be skipped as a row of gaps, and other columns tested in place of its own.
        is_worded = cells not in [row.cells for row in rows[:end]] and not value_columns(cells)
        if is_worded and any(names(c, *ANGLE_NAMES) and not is_gap(c) for c in cells[1:100]):
            raise source.fault(line, "more headings; write the header as one row")
    layout = Layout(dialect, [], rows[end:], rows[: header.start], rows[header.start : end])
    comments = [(n, text) for n, text in comments if n < rows[end].line and re.search(r"\w", text)]
    last = [Record(n, text, dialect.cells_of_any(text)) for n, text in comments[-3:]]
    unit_rows = rows[header.stop : end]
    final = last[-1].cells if last and not unit_rows else []
    if final[1:] and all(map(is_unit, final)) and _is_units(final, valued):
        unit_rows = [last.pop()]
    if rows[header][1:]:
        ways = [_stacked(*(row.cells for row in rows[header]))]
    elif rows[header]:
        (row,) = rows[header]
        ways = _splittings(row.text, dialect) if dialect.separator == " " else [row.cells]
    else:
        ways = _commented_headings(comments, last, dialect)
    fitted = _fitted(layout, ways, valued)
    # A comment may be about anything, so it must not have more headings than there are cells.
    width = len(rows[first_whole].cells)
    if fitted and (rows[header] or fitted.has_remarks or len(fitted.headings) <= width):
        return _units(source, fitted, unit_rows, valued)
    unheaded = replace(layout, titles=rows[: header.stop], above=[])
    return _units(source, _without_header(unheaded, valued), unit_rows, valued)


def _commented_headings(
    comments: list[Line], last: list[Record], dialect: Dialect
) -> list[list[str]]:
    """NumPy, like many programs, writes its header as the last comment."""
    ways = [
        cells
        for age, comment in enumerate(reversed(last))
        for cells in _splittings(comment.text, dialect)
        if not value_columns(cells) and not _SENTENCE & {cell.lower() for cell in cells}
        if age == 0 or _known(cells) > 1
    ]
    return [_numbered_headings(comments), *sorted(ways, key=lambda cells: _known(cells) < 2)]


def find_layout(
    source: Source, lines: list[Line], comments: list[Line], separator: str | None = None
) -> Layout:
    if declared := re.fullmatch(r'"?sep=([,;|:\t ])"?', lines[0][1].strip(" "), re.IGNORECASE):
        separator, lines = declared[1], lines[1:]
    dialect = Dialect(separator or find_separator(lines))
    plain = _divide(source, records(source, lines, dialect), comments, dialect)
    if dialect.separator != " " or (any(plain.headings) and not plain.has_remarks):
        return plain
    dialect = Dialect(" ", joins_angles=True)
    joined = _divide(source, records(source, lines, dialect), comments, dialect)
    joins = [len(a.cells) - len(b.cells) for a, b in zip(plain.body, joined.body, strict=False)]
    if any(joined.headings) and any(joins) and not (joined.has_remarks and any(plain.headings)):
        return joined
    # Without a header to count against, only minutes and seconds in every row are joined.
    return joined if not any(plain.headings) and min(joins) >= 4 else plain
