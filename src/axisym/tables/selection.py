"""Which rows are tested: those that meet the user's conditions, and no row of means."""

import operator
import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from axisym.errors import InputError
from axisym.stats.validation import Array
from axisym.tables.angle_columns import AngleColumn, describe
from axisym.tables.angles import Angles
from axisym.tables.dates import DAY, YEAR_LAST, holds_dates, parse_dates, read_dates
from axisym.tables.notation import parse_number
from axisym.tables.options import Condition, Kind, Options, Role
from axisym.tables.table import Rows, Table
from axisym.tables.vocabulary import names

_ORDERINGS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_ANGLES_WITH_SIDES: dict[Role, tuple[str, ...]] = {
    "latitude": ("latitude", "sky_declination"),
    "longitude": ("longitude", "ascension"),
}
# "Mean Creek" is a site, and does not match.
_LABEL_OF_A_MEAN = re.compile(
    r"(\w+ ){0,3}(means?|averages?|avg|median|moyenne|mittel(wert)?|promedio)( (of|for|all|des?|dir"
    r"|directions?|poles?|values?|vector|normal|reversed?|overall|total|site|geo\w*|tilt|in situ"
    r"|[a-z]|\d+)\b.*)?"
)
# These are names as well, and count only in the last row.
_LABEL_OF_A_TOTAL = re.compile(r"(grand |sub ?)?totals?|sum|overall|all( sites)?|sd|std? ?(dev)?")
_MARKS = {"lines": "l|lines?|linear", "planes": "p|planes?|planar"}


def _as_angle(table: Table, condition: Condition) -> AngleColumn | None:
    """A latitude or a longitude is compared with its minutes and its N or S, in its own unit."""
    column = table.column(condition.column)
    for role, quantities in _ANGLES_WITH_SIDES.items():
        if condition.comparison in _ORDERINGS and names(table.headings[column], *quantities):
            return describe(table, column, role)._replace(sign=None)
    return None


def condition_columns(table: Table, conditions: Sequence[Condition]) -> list[int]:
    angles = [angle for condition in conditions if (angle := _as_angle(table, condition))]
    parts = [column for angle in angles for column in angle.text_columns]
    return [*parts, *(table.column(condition.column) for condition in conditions)]


def _meets(rows: Rows, column: int, condition: Condition) -> Array:
    table, value, number = rows.table, condition.value, parse_number(condition.value)
    is_ordering, limit = condition.comparison in _ORDERINGS, parse_dates([value])[0]
    equal = rows.text(column) == value
    if (is_ordering or not equal.any()) and np.isfinite(limit) and holds_dates(table, column):
        if YEAR_LAST.match(value):
            raise InputError(f"in {condition}, write the date as YYYY-MM-DD")
        values = read_dates(rows, column)
        if ":" not in value and limit % DAY == 0:  # A date stands for the whole of that day.
            values = values // DAY * DAY
        equal = values == limit
    elif not is_ordering:
        if number is not None:  # As numbers, 100 and 100.0 are the same.
            equal |= rows.floats(column) == number
        if not equal.any() and re.search(r"[,;|&*'\"]| or | and ", value):
            raise InputError(f"in {condition}, no row has that value; give one, without quotes")
    elif number is None or "," in value:
        raise InputError(f"in {condition}, {value!r} is not a number or a date of that column")
    elif source := _as_angle(table, condition):
        angles = Angles(source, rows)
        values, limit = angles.values * angles.signs(), number
    else:
        values, limit = rows.amounts(column), number
    if not is_ordering:
        return equal if condition.comparison == "=" else ~equal
    if gaps := int(np.isnan(values).sum()):
        table.notes.append(f"{gaps:,} row(s) have no {condition.column} to compare")
    return _ORDERINGS[condition.comparison](values, limit)


def where(rows: Rows, conditions: Sequence[Condition]) -> Rows:
    for condition in conditions:
        column = rows.table.column(condition.column)
        if not (kept := _meets(rows, column, condition)).any():
            seen = pd.unique(rows.text(column))[:8].tolist()
            raise InputError(f"no row where {condition}; the values include {seen}")
        rows.table.notes.append(f"took the {kept.sum():,} of {len(rows):,} rows where {condition}")
        rows = rows.only(kept)
    return rows


def _label(cell: str) -> str:
    plain = re.sub(r"[(\[].*?[)\]]|\bn ?= ?\d+", " ", cell[:100].lower())
    return " ".join(re.findall(r"[^\W_]+", plain))


def labelling_columns(table: Table) -> list[int]:
    """Where a row of means has its label. In a long table one such row weighs nothing."""
    return sorted({*table.columns[:2], *table.named("site")}) if len(table.text) < 5e6 else []


def refuse_summaries(rows: Rows) -> None:
    """A row of means would pass for one more direction."""
    problem = "which marks a row of totals or means; that is not data, so remove it"
    for column in [c for c in labelling_columns(rows.table) if not rows.is_numeric(c)]:
        cells = pd.Series(rows.text(column))
        means = rows.convert(column, lambda cell: _LABEL_OF_A_MEAN.fullmatch(_label(cell)), bool)
        means[-1] |= bool(_LABEL_OF_A_TOTAL.fullmatch(_label(cells.iloc[-1])))
        if column == 1:  # The label comes second only after a row number or nothing.
            means &= ~np.isinf(rows.floats(0))
        # In a table of means every row may be labelled so, and a label that recurs may be a kind.
        if 0 < means.sum() <= len(rows) / 2:
            rows.refuse(means & ~cells.duplicated(keep=False).to_numpy(), column, problem)
            rows.table.notes.append(f"{means.sum():,} rows are labelled as means, and were kept")


def kind_columns(table: Table, tilt: int) -> list[int]:
    """Field apps put lines and planes under one heading, Plg/Dip, and mark each row L or P."""
    heading, marks = table.headings[tilt], re.compile("|".join(_MARKS.values()), re.IGNORECASE)
    if not (names(heading, "plunge") and names(heading, "dip")):
        return []
    return [column for column in table.columns[:100] if table.mostly(column, marks.fullmatch)][:1]


def refuse_other_kinds(rows: Rows, column: int, kind: Kind, options: Options) -> None:
    wanted = "planes" if kind == "poles" else "lines"
    others = rows.convert(column, lambda cell: not re.fullmatch(_MARKS[wanted], cell.lower()), bool)
    advice = options.spell("where", f"{rows.table.label(column)}=VALUE")
    rows.refuse(others, column, f"so not every row is one of the {wanted}; say {advice}")
