"""Find a text table's separator, and tell its titles, headings and units from its rows."""

import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import islice, takewhile, zip_longest
from statistics import mode

from axisym.errors import InputError
from axisym.tables.delimited import (
    COMMENT,
    FIRST_CELLS,
    Dialect,
    Layout,
    Line,
    Record,
    delimited_table,
    lines_below,
    value_columns,
)
from axisym.tables.notation import is_gap, is_value
from axisym.tables.statements import is_unit, unit_in
from axisym.tables.table import MOST_COLUMNS, NoDataError, Table, check_shape
from axisym.tables.vocabulary import ANGLES, is_spelt, meanings, names

Columns = tuple[int, ...]
_SEPARATORS = "\t;|, "
_LEAD_IN = re.compile(r"^ *((columns?|fields|format|header|cols) ?[:=] *)?", re.IGNORECASE)
# The name ends at several blanks, or at the first blank if it has an underscore.
_NUMBERED = re.compile(
    r" *(?:col(?:umn)?\.? ?)?\(?(\d+)[).:=]? +([^\W\d]\w*_\S*|[^\W\d]\S*(?: \S+)*).*?(\[.*\])? *",
    re.IGNORECASE,
)
# "West flank" above two headings says where the rocks are, not which way the angles count.
_PART_OF_AN_AREA = re.compile(r"\b(north|south|east|west|[NSEW])\b[ -]?", re.IGNORECASE)


def _known(cells: Iterable[str]) -> int:
    """How many of the cells are headings in the vocabulary."""
    filled = [cell for cell in islice(cells, 100) if not is_gap(cell)]
    return sum(names(cell, *meanings(cell)) or cell in ("x", "y", "z") for cell in filled)


def _names_a_direction(cells: list[str]) -> bool:
    return sum(names(cell, *ANGLES) or cell.lower() in ("x", "y", "z") for cell in cells[:100]) > 1


def _is_sentence(cells: list[str]) -> bool:
    return any(is_spelt(cell, "sentence") for cell in cells)


def _opening(content: bytes, below: int = 0) -> list[Line]:
    """The first thousand rows, or fewer of a wide table, with the comments among them."""
    lines, rows, size = [], 0, 0
    for number, line in islice(lines_below(content, below), 10 * MOST_COLUMNS):
        lines.append((number, line))
        if not COMMENT.match(line):
            check_shape(columns=max(len(line.split()), *(line.count(m) + 1 for m in "\t;|,")))
            rows, size = rows + 1, size + len(line)
            if rows >= 1000 or (size > 1_000_000 and rows > 5):
                break
    return lines


def _first_records(lines: list[Line], dialect: Dialect) -> tuple[list[Record], list[Record]]:
    """The rows and the comments."""
    records: list[Record] = []
    try:
        records.extend(dialect.records(lines))
    except InputError:
        if len(records) <= 20:  # Later, these lines may end inside a cell. Every row is checked.
            raise
    if not (rows := [record for record in records if not record.is_comment]):
        raise NoDataError("no row of data; lines that start with # are comments")
    return rows, [record for record in records if record.is_comment]


def _separator(lines: list[Line]) -> str:
    """The rarest separator that fits a known header, or that leaves values in most rows."""
    texts = [text[:20_000] for _, text in lines if not COMMENT.match(text)] or [""]
    texts = texts[:40] + texts[40:][-40:]
    split = {mark: list(map(Dialect(mark).split, texts)) for mark in _SEPARATORS}
    for mark in _SEPARATORS[:-1]:
        width = mode(map(len, split[mark][len(texts) // 2 :]))
        if any(len(cells) == width and _known(cells) > 1 for cells in split[mark][:30]):
            return mark
    valued = {mark: [row for row in split[mark] if value_columns(row)[1:]] for mark in split}
    with_commas = [cell for row in valued[" "] for cell in row if "," in cell]
    if len(valued[" "]) >= len(valued[","]) and all(map(is_value, with_commas)):
        valued[","] = []  # The commas are decimal commas between blanks.
    most = max(map(len, valued.values()))
    return next(mark for mark in _SEPARATORS if len(valued[mark]) >= most / 2) if most else ","


def _over(cells: list[str], valued: Columns) -> list[str]:
    return [cells[column] for column in valued if column < len(cells)]


def _is_units(cells: list[str], valued: Columns) -> bool:
    cells, over = cells[:FIRST_CELLS], _over(cells, valued)
    if value_columns(cells) or any(names(c, *ANGLES) and not is_unit(c) for c in cells):
        return False
    has_angle = any(unit_in(cell) and is_unit(cell) for cell in cells)
    return has_angle or (any(over) and all(map(is_unit, over)))


def _could_head(cells: list[str], valued: Columns) -> bool:
    """A header has different words above the columns of values. A spoilt row of data has not."""
    over = _over(cells, valued)
    worded = {cell for cell in over if not is_gap(cell) and not is_value(cell)}
    values = sum(map(is_value, over))
    if _known(cells) > 1 and (not values or _known(worded) > 1):
        return True
    return len(worded) > max(values, len(valued) > 1)


def _is_title(cells: list[str], typical: list[str]) -> bool:
    """A spoilt row of data is no title, so that it is refused and not passed over."""
    filled = [cell for cell in cells if cell]
    worded = sum(not is_gap(cell) and not is_value(cell) for cell in filled)
    return len(filled) != sum(map(bool, typical)) and worded >= len(filled) / 2


def _header(rows: list[Record], typical: int, valued: Columns) -> slice:
    """The rows of headings above the first typical row. With none, it is empty where data start."""
    above, usual = [row.cells for row in rows[: min(typical + 1, 200)]], rows[typical].cells
    # Pandas writes 0, 1, 2 above unnamed columns. Above whole numbers, 0, 1 may be data.
    fewest = 3 if any(cell.isdecimal() for row in rows[1:20] for cell in row.cells) else 2
    for at, cells in enumerate(above):
        counted = cells if cells[0] else cells[1:]
        if len(counted) >= fewest and counted == list(map(str, range(len(counted)))):
            return slice(at, at + 1)

    def likeness(at: int) -> tuple[bool, bool, bool, int]:
        is_known = _known(above[at]) > 1 and not _is_sentence(above[at])
        return is_known, not _is_units(above[at], valued), len(above[at]) == len(usual), at

    if not (possible := [at for at, row in enumerate(above[:typical]) if _could_head(row, valued)]):
        at = next(at for at, row in enumerate(rows) if not _is_title(row.cells, usual))
        return slice(at, at)
    at = max(possible, key=likeness)
    # A header that leaves columns of values unnamed, or named alike, may have a second row.
    if len(set(_over(above[at], valued)) - {""}) < len(valued):
        for other in (at + 1, at - 1):
            cells = rows[other].cells if other >= 0 else []
            is_headings = _known(cells) if other > at else sum(not is_gap(c) for c in cells) > 1
            if is_headings and not value_columns(cells) and not _is_units(cells, valued):
                return slice(min(at, other), max(at, other) + 1)
    return slice(at, at + 1)


def _stacked(upper: list[str], lower: list[str]) -> list[str]:
    """Join two rows of headings, of which the upper may span several columns."""
    headings, spanning = [], ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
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


def _splittings(text: str, separator: str) -> list[list[str]]:
    """The ways to cut a line into headings, which may hold blanks as "Lon (deg W)" does."""
    text = _LEAD_IN.sub("", text.rstrip(" "))
    own = Dialect(separator).split(text)
    if separator == " " and '"' not in text:
        own = [cell.strip().rstrip(",;") for cell in re.findall(r"(?:\s*[(\[].*?[)\]]|\S)+", text)]
    others = [re.split(r"\s{2,}|\t", text), *(Dialect(mark).split(text) for mark in _SEPARATORS)]
    return [own, *(cells for cells in others if _known(cells) > 1)]


def _commented_headings(comments: list[Record], separator: str) -> list[list[str]]:
    """A comment for each column, as in "# 1 ALPHA_J2000  Position  [deg]", or one for them all."""
    listed = [match for comment in comments if (match := _NUMBERED.fullmatch(comment.text[:200]))]
    is_listed = [int(match[1]) for match in listed] == list(range(1, len(listed) + 1))
    numbered = [f"{match[2]} {match[3] or ''}".strip() for match in listed if is_listed]
    in_list = {match.string for match in listed} if numbered[1:] else set()
    last = [comment.text for comment in comments[:-4:-1] if comment.text not in in_list]
    ways = [cells for text in last for cells in _splittings(text, separator)]
    known = [cells for cells in ways if _known(cells) > 1]
    ways = [numbered, *filter(_names_a_direction, known), *known, *ways[:1]]
    return [way for way in ways if way and not value_columns(way) and not _is_sentence(way)]


def _conflicts(headers: list[list[str]]) -> list[str]:
    """A title or a remark may fit the rows as well as the header does, and nothing tells which."""

    def angles(cell: str) -> set[str]:
        """The frame is left out, so that l agrees with longitude."""
        return {angle.split("_")[-1] for angle in ANGLES if names(cell, angle)}

    if not headers or not _names_a_direction(first := headers[0]):
        return []
    return [
        f"either {' '.join(other)[:50]!r} or {' '.join(first)[:50]!r} is the header"
        for other in filter(_names_a_direction, headers[1:])
        if len(other) == len(first)
        and any(angles(a) and not angles(a) & angles(b) for a, b in zip(other, first, strict=True))
    ]


def _has_remarks(layout: Layout, widths: list[int]) -> bool:
    """Between blanks, a last column is free text if it is so headed, or ragged after the values."""
    width, heading = len(layout.headings), layout.headings[-1]
    is_ragged = set(widths) != {width} and max(widths) >= width and not names(heading, *ANGLES)
    return names(heading, "remark") or (is_ragged and layout.valued[-1] == width - 2)


def _with_short_rows(layout: Layout, widths: list[int]) -> Layout | None:
    """Rows may leave out their empty last cells, unless the header may be the one at fault."""
    headings, usual = layout.headings, mode(widths)
    are_spare = all(not heading or names(heading, "remark") for heading in headings[usual:])
    is_sound = all(headings[1:usual]) and (are_spare or len(set(widths)) > 1)
    if is_sound or max(widths) >= len(headings):
        return replace(layout, fewest=min(usual, layout.valued[-1] + 1))
    return None


def _with_long_rows(layout: Layout, usual: int) -> Layout | None:
    """Rows may end in a separator, and R writes no heading above the names of its rows."""
    rows, headings = layout.rows, layout.headings
    numbers = [int(row.cells[0][:9]) for row in rows if row.cells[0].isdecimal()]
    are_counted = len(numbers) == len(rows) and numbers == sorted(set(numbers))
    if not any(any(row.cells[len(headings) :]) for row in rows):
        may_be_both = are_counted and not meanings(headings[0]).keys() - set(ANGLES)
        return None if may_be_both else layout
    are_quoted = all(row.text.startswith('"') for row in [*layout.above[:1], *rows])
    if usual == len(headings) + 1 and (are_quoted or (are_counted and numbers[-1] <= len(rows))):
        return replace(layout, headings=["", *headings], fewest=usual)
    return None


def _headed(layout: Layout, headings: list[str]) -> Layout | None:
    """The layout under these headings, if they fit its rows."""
    widths, width = [len(row.cells) for row in layout.rows], len(headings)
    usual, valued = mode(widths), tuple(column for column in layout.valued if column < width)
    layout = replace(layout, headings=headings, fewest=width, valued=valued)
    has_blanks = layout.dialect.separator == " "
    if valued and has_blanks and _has_remarks(layout, widths):
        fits = valued[-1] < width - 1 <= usual
        return replace(layout, fewest=width - 1, has_remarks=True) if fits else None
    # One short row among full ones is taken for a row that was cut.
    are_short = sum(count < width for count in widths) >= min(2, len(widths))
    if valued and not has_blanks and layout.above and are_short:
        return _with_short_rows(layout, widths)
    if usual > width:
        return _with_long_rows(layout, usual)
    return layout if usual == width else None


def _unheaded(layout: Layout) -> Layout:
    """The columns can still be named by position."""
    plain, last = replace(layout, headings=[""] * layout.fewest, above=[]), max((0, *layout.valued))
    is_ragged = len({len(row.cells) for row in layout.rows}) > 1 and last < FIRST_CELLS - 1
    return (_headed(plain, [""] * (last + 2)) if is_ragged else None) or plain


def _units(layout: Layout, rows: list[Record]) -> dict[int, str]:
    units: dict[int, str] = {}
    width, valued = len(layout.headings), layout.valued
    for line, _, cells, _ in rows:
        columns: Iterable[int] = range(width)
        # Between blanks, a column without a unit leaves no empty cell.
        if layout.dialect.separator == " " and len(cells) < width:
            columns = valued if len(cells) == len(valued) else ()
            if not columns and {unit_in(c) for c in cells if ":" not in c} - {None, "degrees"}:
                counts = f"{len(cells)} units for {width} columns"
                raise InputError(f"line {line}: {counts}; write - for each column without a unit")
        for column, cell in zip(columns, cells, strict=False):
            if cell.strip("-"):
                units[column] = f"{units.get(column, '')} {cell}".strip()
    return units


def _layout(lines: list[Line], dialect: Dialect, below: int) -> tuple[Layout, list[Record]]:
    """The layout and the rows of units. The columns that usually hold values show the data."""
    rows, comments = _first_records(lines, dialect)
    patterns = [value_columns(row.cells) for row in rows[:300]]
    latest_first = [p for p in patterns[::-1] if p[1:]] or [p for p in patterns[::-1] if p]
    valued = mode(latest_first or [()])
    typical = patterns.index(valued) if valued else len(rows) - 1
    header = _header(rows, typical, valued)
    units = list(takewhile(lambda row: _is_units(row.cells, valued), rows[header.stop : typical]))
    end = header.stop + len(units)
    if not rows[end:] or not (valued or any(_known(row.cells) > 1 for row in rows[header])):
        raise NoDataError("no row holds numbers")
    comments = [c for c in comments if c.line < rows[end].line and re.search(r"\w", c.text)]
    final = comments[-1].cells if comments and not units else []
    if final[1:] and all(map(is_unit, final)) and _is_units(final, valued):
        units = [comments.pop()]
    match rows[header]:
        case [upper, lower]:
            ways = [_stacked(upper.cells, lower.cells)]
        case [row]:
            ways = _splittings(row.text, " ") if dialect.separator == " " else [row.cells]
        case _:
            ways = _commented_headings(comments, dialect.separator)
    usual = mode(len(row.cells) for row in rows[end:])
    below = rows[end - 1].line if end else below
    layout = Layout(dialect, [], rows[end:], rows[header.start : end], below, usual, valued)
    fitting = list(filter(None, (_headed(layout, headings) for headings in ways)))
    conflicts = [] if rows[header] else _conflicts([found.headings for found in fitting])
    if fitting and not conflicts:
        return replace(fitting[0], titles=rows[: header.start]), units
    return replace(_unheaded(layout), titles=rows[:end], notes=conflicts[:1]), units


def _fits_better(joined: Layout, plain: Layout) -> bool:
    """Blanks are inside angles if the header then fits, or if they part minutes and seconds."""
    if any(plain.headings):
        return any(joined.headings) and not joined.has_remarks
    return any(joined.headings) or len(plain.headings) - len(joined.headings) >= 4


def text_table(content: bytes, separator: str | None = None) -> Table:
    lines, below = _opening(content), 0
    if lines and (declared := re.fullmatch(r' *"?sep=([,;|:\t ])"? *', lines[0][1], re.IGNORECASE)):
        separator, below = declared[1], lines.pop(0)[0]
    layout, units = _layout(lines, Dialect(separator or _separator(lines)), below)
    if layout.dialect.separator == " " and (layout.has_remarks or not any(layout.headings)):
        joined = _layout(lines, Dialect(" ", joins_angles=True), below)
        layout, units = joined if _fits_better(joined[0], layout) else (layout, units)
    table = replace(delimited_table(content, layout), units=_units(layout, units))
    table.prose += [text for line, text in lines if line < layout.rows[0].line]
    if layout.dialect.joins_angles:
        table.notes.append("an angle with blanks between its parts counts as one column")
    return table


def declared_table(content: bytes, below: int, separator: str | None, is_magic: bool) -> Table:
    """In ECSV and MagIC the first row is the header. MagIC's rows may lack their last cells."""
    lines = _opening(content, below)
    dialect = Dialect(separator or ("\t" if lines and "\t" in lines[0][1] else _separator(lines)))
    (header, *rows), comments = _first_records(lines, dialect)
    fewest = 1 if is_magic else len(header.cells)
    layout = Layout(dialect, header.cells, rows, [header], header.line, fewest)
    table = replace(delimited_table(content, layout), is_magic=is_magic)
    table.prose += [comment.text for comment in comments if comment.line < header.line]
    return table
