"""Find a text table's separator, and tell its titles, header, units and footer from its rows."""

import re
from collections import Counter, deque
from collections.abc import Iterable
from dataclasses import replace
from itertools import islice, takewhile, zip_longest
from typing import TypeVar

from axisym.tables.delimited import (
    COMMENT,
    FIRST_CELLS,
    Body,
    Dialect,
    Layout,
    Line,
    Record,
    numbered_lines,
    value_columns,
)
from axisym.tables.notation import is_gap, is_value
from axisym.tables.table import MOST_COLUMNS, NoDataError, RowError, Table, check_shape, sample_size
from axisym.tables.vocabulary import (
    ANGLES,
    is_angle_unit,
    is_unit,
    meanings,
    names,
    unheeded_conventions,
    unit_in,
)

T = TypeVar("T")
Columns = tuple[int, ...]
_SEPARATORS = "\t;|, "
_FIRST_LINES, _FIRST_CHARACTERS = 1000, 1_000_000
_LEAD_IN = re.compile(r"^(columns?|fields|format|header|cols) ?[:=] *", re.IGNORECASE)
_NUMBERED = re.compile(r"(?:col(?:umn)?\.? ?)?\(?(\d+)[).:=]? +([^\W\d].*)", re.IGNORECASE)
_WORDS_OF_A_SENTENCE = {"and", "of", "in", "is", "are", "all", "vs", "for", "units", "units:"}
# "West flank" above two headings says where the rocks are, not which way the angles count.
_PART_OF_AN_AREA = re.compile(r"\b(north|south|east|west|[NSEW])\b[ -]?", re.IGNORECASE)


def _commonest(values: Iterable[T]) -> T:
    return Counter(values).most_common(1)[0][0]


def _known(cells: Iterable[str]) -> int:
    """How many of the cells are headings in the vocabulary."""
    filled = [cell for cell in islice(cells, 100) if not is_gap(cell)]
    return sum(names(cell, *meanings(cell)) or cell in ("x", "y", "z") for cell in filled)


def _is_sentence(cells: list[str]) -> bool:
    return any(cell.lower() in _WORDS_OF_A_SENTENCE for cell in cells)


def _opening(text: str) -> tuple[list[Line], list[Line]]:
    """The first lines that are neither blank nor comments, and the last comments among them."""
    lines, comments, size = [], deque[Line](maxlen=MOST_COLUMNS), 0
    for number, line in numbered_lines(text):
        if COMMENT.match(line):
            comments.append((number, line))
        elif line.strip():
            check_shape(columns=max(len(line.split()), *(line.count(m) + 1 for m in "\t;|,")))
            lines.append((number, line))
            size += len(line)
            if len(lines) >= _FIRST_LINES or (size > _FIRST_CHARACTERS and len(lines) > 5):
                break
    if not lines:
        raise NoDataError("no row of data; lines that start with # are comments")
    return lines, list(comments)


def _first_rows(lines: list[Line], dialect: Dialect) -> list[Record]:
    rows: list[Record] = []
    try:
        rows.extend(dialect.records(lines))
    except RowError:
        if len(rows) <= 20:  # Later, these lines may end inside a cell. Loading checks every row.
            raise
    if not rows:
        raise NoDataError("no row of data")
    return rows


def _separator(lines: list[Line]) -> str:
    """The rarest separator that fits a known header, or that leaves values in most rows."""
    texts = [text[:20_000] for _, text in lines[:40] + lines[40:][-40:]]
    split = {mark: list(map(Dialect(mark).split, texts)) for mark in _SEPARATORS}
    for mark in _SEPARATORS[:-1]:
        width = _commonest(map(len, split[mark][len(texts) // 2 :]))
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


def _over(cells: list[str], valued: Columns) -> list[str]:
    return [cells[column] for column in valued if column < len(cells)]


def _is_units(cells: list[str], valued: Columns) -> bool:
    cells = cells[:FIRST_CELLS]
    if value_columns(cells) or _is_sentence(cells):
        return False
    if any(names(cell, *ANGLES) and not is_unit(cell) for cell in cells):
        return False
    over = _over(cells, valued)
    return any(map(is_angle_unit, cells)) or (any(over) and all(map(is_unit, over)))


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
    # Pandas writes 0, 1, 2 above unnamed columns. Above whole numbers, 0, 1 may be data.
    fewest = 3 if any(cell.isdecimal() for row in rows[1:20] for cell in row.cells) else 2
    for at, row in enumerate(rows[: typical + 1]):
        counted = row.cells if row.cells[0] else row.cells[1:]
        if len(counted) >= fewest and counted == list(map(str, range(len(counted)))):
            return slice(at, at + 1)

    usual = rows[typical].cells

    def likeness(at: int) -> tuple[bool, bool, bool, int]:
        cells = rows[at].cells
        is_known = _known(cells) > 1 and not _is_sentence(cells)
        return is_known, not _is_units(cells, valued), len(cells) == len(usual), at

    possible = [at for at in range(min(typical, 200)) if _could_head(rows[at].cells, valued)]
    if not possible:
        at = next(at for at, row in enumerate(rows) if not _is_title(row.cells, usual))
        return slice(at, at)
    at = max(possible, key=likeness)
    # A header that leaves columns of values unnamed, or named alike, may have a second row.
    if len(set(_over(rows[at].cells, valued)) - {""}) < len(valued):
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
    text = _LEAD_IN.sub("", text.strip(" "))
    own = Dialect(separator).split(text)
    if separator == " " and '"' not in text:
        own = [cell.strip().rstrip(",;") for cell in re.findall(r"(?:\s*[(\[].*?[)\]]|\S)+", text)]
    others = [re.split(r"\s{2,}|\t", text), *(Dialect(mark).split(text) for mark in _SEPARATORS)]
    return [own, *(cells for cells in others if _known(cells) > 1)]


def _numbered_headings(comments: list[Record]) -> list[str]:
    """The headings where each column has a comment, as in "# 1 ALPHA_J2000  Position  [deg]"."""
    listed = [match for comment in comments if (match := _NUMBERED.fullmatch(comment.text.strip()))]
    if [match[1] for match in listed] != [str(number + 1) for number in range(len(listed))]:
        return []
    headings = []
    for match in listed:
        # The name ends at several blanks, or at the first blank if it has an underscore.
        name = re.split(r"\s{2,}" if "_" not in match[2].split()[0] else r"\s", match[2])[0]
        headings.append(" ".join([name, *re.findall(r"\[.*?\]", match[2][len(name) :])[-1:]]))
    return headings


def _commented_headings(comments: list[Record], separator: str) -> list[list[str]]:
    """NumPy, like many programs, writes its header as the last comment."""
    ways = [
        cells
        for age, comment in enumerate(reversed(comments[-3:]))
        for cells in _splittings(comment.text, separator)
        if not value_columns(cells) and not _is_sentence(cells) and (age == 0 or _known(cells) > 1)
    ]
    return [_numbered_headings(comments), *sorted(ways, key=lambda cells: _known(cells) < 2)]


def _ends_in_remarks(headings: list[str], layout: Layout) -> bool:
    """A last column is free text if it is so headed, or if it follows values and is ragged."""
    last, valued, widths = len(headings) - 1, layout.valued, {len(r.cells) for r in layout.rows}
    if layout.dialect.separator != " " or not valued or names(headings[-1], *ANGLES):
        return False
    if names(headings[-1], "remark"):
        return last - 1 in valued or max(widths) > last
    return last - 1 in valued and last not in valued and widths != {last + 1} and max(widths) > last


def _fitted(layout: Layout, ways: list[list[str]]) -> Layout | None:
    """The layout under the first of these lists of headings that fits its rows."""
    rows, ways = layout.rows, [headings for headings in ways if headings]
    usual = _commonest(len(row.cells) for row in rows)
    numbers = [int(row.cells[0][:9]) for row in rows if row.cells[0].isdecimal()]
    are_numbered = len(numbers) == len(rows) and numbers == sorted(set(numbers))

    def fits(headings: list[str]) -> bool:
        """Empty last cells need no heading, unless the heading may be lacking for row numbers."""
        if len(headings) >= usual or any(any(row.cells[len(headings) :]) for row in rows):
            return len(headings) == usual
        return not are_numbered or bool(meanings(headings[0]).keys() - set(ANGLES))

    fitting = list(filter(fits, ways))
    for headings in fitting or ways[:1]:
        has_remarks = _ends_in_remarks(headings, layout)
        # Every row may leave out its last cells, but a comment must not have more than the rows.
        ends_early = len(headings) > usual and layout.dialect.separator != " " and layout.above
        if fitting or has_remarks or ends_early:
            return replace(layout, headings=headings, has_remarks=has_remarks)
        # R writes no heading above its row names, which it quotes or counts.
        are_counted = are_numbered and numbers[0] <= 1 and numbers[-1] <= len(rows)
        are_quoted = all(row.text.startswith('"') for row in [*layout.above[:1], *rows])
        is_last_used = any(any(row.cells[len(headings) :]) for row in rows)
        if len(headings) == usual - 1 and is_last_used and (are_counted or are_quoted):
            return replace(layout, headings=["", *headings])
    return None


def _without_header(layout: Layout) -> Layout:
    widths, valued = [len(row.cells) for row in layout.rows], layout.valued
    width, is_ragged = _commonest(widths), len(set(widths)) > 1 and layout.dialect.separator == " "
    if is_ragged and valued and valued[-1] < FIRST_CELLS - 1:
        return replace(layout, headings=[""] * (valued[-1] + 2), has_remarks=True)
    is_last_empty = not any(cell for row in layout.rows for cell in row.cells[width - 1 :])
    return replace(layout, headings=[""] * (width - is_last_empty))


def _with_units(layout: Layout, rows: list[Record]) -> Layout:
    units: dict[int, str] = {}
    width, valued = layout.width, layout.valued
    for line, _, cells, _ in rows:
        columns: Iterable[int] = range(width)
        # Between blanks, a column without a unit leaves no empty cell.
        if layout.dialect.separator == " " and len(cells) < width:
            columns = valued if len(cells) == len(valued) else ()
            if not columns and {unit_in(c) for c in cells if ":" not in c} - {None, "degrees"}:
                counts = f"{len(cells)} units for {width} columns"
                raise RowError(f"line {line}: {counts}; write - for each column without a unit")
        for column, cell in zip(columns, cells, strict=False):
            if cell.strip("-"):
                units[column] = f"{units.get(column, '')} {cell}".strip()
    return replace(layout, units=units)


def _divide(lines: list[Line], commented: list[Line], dialect: Dialect) -> Layout:
    """The columns that usually hold values show where the data start."""
    rows = _first_rows(lines, dialect)
    patterns = [value_columns(row.cells) for row in rows[:300]]
    latest_first = [p for p in patterns[::-1] if p[1:]] or [p for p in patterns[::-1] if p]
    if not latest_first and not any(_known(row.cells) > 1 for row in rows[:-1][:200]):
        raise NoDataError("no row holds numbers")
    valued = _commonest(latest_first or [()])
    typical = patterns.index(valued) if valued else len(rows) - 1
    header = _header(rows, typical, valued)
    unit_rows = list(takewhile(lambda r: _is_units(r.cells, valued), rows[header.stop : typical]))
    end = header.stop + len(unit_rows)
    if not rows[end:]:
        raise NoDataError("no row of data")
    layout = Layout(dialect, [], rows[end:], rows[header.start : end], valued, rows[: header.start])
    above = (line for line in commented if line[0] < rows[end].line and re.search(r"\w", line[1]))
    comments = list(dialect.records(above))
    final = comments[-1].cells if comments and not unit_rows else []
    if final[1:] and all(map(is_unit, final)) and _is_units(final, valued):
        unit_rows = [comments.pop()]
    match rows[header]:
        case [upper, lower]:
            ways = [_stacked(upper.cells, lower.cells)]
        case [row]:
            ways = _splittings(row.text, " ") if dialect.separator == " " else [row.cells]
        case _:
            ways = _commented_headings(comments, dialect.separator)
    unheaded = replace(layout, titles=rows[: header.stop], above=[])
    return _with_units(_fitted(layout, ways) or _without_header(unheaded), unit_rows)


def _layout(lines: list[Line], comments: list[Line], separator: str) -> Layout:
    """Blanks are taken to be inside angles only if the header then fits better."""
    plain = _divide(lines, comments, Dialect(separator))
    if separator != " " or (any(plain.headings) and not plain.has_remarks):
        return plain
    joined = _divide(lines, comments, Dialect(" ", joins_angles=True))
    joins = [len(a.cells) - len(b.cells) for a, b in zip(plain.rows, joined.rows, strict=False)]
    fits_plainly = any(plain.headings) and plain.width - 1 not in plain.valued
    if any(joined.headings) and any(joins) and not (joined.has_remarks and fits_plainly):
        return joined
    # Without a header to count against, only minutes and seconds in every row are joined.
    return joined if not any(plain.headings) and min(joins) >= 4 else plain


def _without_footer(text: str, layout: Layout) -> tuple[str, list[Line]]:
    """A footer is prose below the last row. One word may be a row that was cut short."""
    footer: list[str] = []
    for line in reversed(text[-2000:].split("\n")[1:]):
        cells = layout.dialect.split(line)
        is_prose = len(line.split()) > 1 and not any(map(is_value, _over(cells, layout.valued)))
        is_prose = is_prose and line.count('"') % 2 == 0
        if line.strip() and not (is_prose and len(cells) != layout.width):
            break
        footer.insert(0, line)
    if not any(footer):
        return text, []
    text = text[: -len("\n".join(footer))]
    lines = enumerate(footer, text.count("\n") + 1)
    return text, [(n, line) for n, line in lines if line.strip() and not COMMENT.match(line)]


def _table(text: str, layout: Layout, comments: list[Line], fewest: int) -> Table:
    if not (rows := [row for row in layout.rows if row.cells not in layout.headers]):
        raise NoDataError("a header, but no row of data")
    # Comments just below the header are in the body, so that a commented-out row is reported.
    last_above = max((row.line for row in layout.titles + layout.above), default=0)
    start = min([rows[0].line, *(line for line, _ in comments if line > last_above)])
    body = Body(text, layout, start, fewest)
    sample = [layout.padded(row.cells) for row in rows[: sample_size(layout.width)]]
    return Table(layout.headings, sample, body.load, layout.units, body.notes, text)


def declared_table(text: str, separator: str | None = None, *, is_magic: bool = False) -> Table:
    """In ECSV and MagIC the first row is the header. MagIC's rows may lack their last cells."""
    lines, comments = _opening(text)
    dialect = Dialect(separator or ("\t" if "\t" in lines[0][1] else _separator(lines)))
    header, *rows = _first_rows(lines, dialect)
    layout = Layout(dialect, header.cells, rows, [header])
    table = _table(text, layout, comments, 1 if is_magic else layout.width)
    return replace(table, is_magic=is_magic)


def text_table(text: str, separator: str | None = None) -> Table:
    if declared := re.match(r'\s*+"?sep=([,;|:\t ])"? *(?=\n)', text, re.IGNORECASE):
        separator, text = declared[1], "\n" * declared[0].count("\n") + text[declared.end() :]
    lines, comments = _opening(text)
    layout = _layout(lines, comments, separator or _separator(lines))
    text, footer = _without_footer(text, layout)
    fewest = min(layout.width, _commonest(len(row.cells) for row in layout.rows))
    table = _table(text, layout, comments, layout.width if layout.has_remarks else fewest)
    notes, titles = table.notes, [(row.line, row.text) for row in layout.titles]
    if titles and not any(layout.headings):
        notes.append(f"line {titles[-1][0]} does not fit the columns below it")
    for kind, prose in (("title", titles), ("footer", footer)):
        notes += [f"line {n} was taken for a {kind}: {t.strip()[:50]!r}" for n, t in prose[:10]]
        if prose[10:]:
            notes.append(f"so were {len(prose[10:])} more lines, up to line {prose[-1][0]}")
    notes += unheeded_conventions(comments + titles + footer, map(table.statement, table.columns))
    if layout.dialect.joins_angles:
        notes.append("an angle with blanks between its parts counts as one column")
    return table
