"""Which rows are tested: those that meet the user's conditions, and no row of means."""

import operator
import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from axisym.errors import InputError
from axisym.stats.validation import Array
from axisym.tables.dates import YEAR_LAST, holds_dates, parse_dates, read_dates
from axisym.tables.notation import parse_number
from axisym.tables.options import Condition, Kind, Options
from axisym.tables.table import Rows, Table
from axisym.tables.vocabulary import names

_ORDERINGS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
# "Mean Creek" is a site, and does not match.
_LABEL_OF_A_MEAN = re.compile(
    r"(\w+ ){0,3}(means?|averages?|avg|median|moyenne|mittel(wert)?|promedio)( (of|for|all|des?|dir"
    r"|directions?|poles?|values?|vector|normal|reversed?|overall|total|site|geo\w*|tilt|in situ"
    r"|[a-z]|\d+)\b.*)?"
)
# These are names as well, and count only in the last row.
_LABEL_OF_A_TOTAL = re.compile(r"(grand |sub ?)?totals?|sum|overall|all( sites)?|sd|std? ?(dev)?")
_MARKS = {"lines": "l|lines?|linear", "planes": "p|planes?|planar"}


def _meets(rows: Rows, column: int, condition: Condition) -> Array:
    value, number = condition.value, parse_number(condition.value)
    if condition.comparison not in _ORDERINGS:
        equal = rows.text(column) == value
        if number is not None:  # As numbers, 100 and 100.0 are the same.
            equal |= rows.floats(column) == number
        if not equal.any() and re.search(r"[,;|&*'\"]| or | and ", value):
            raise InputError(f"in {condition}, no row has that value; give one, without quotes")
        return equal if condition.comparison == "=" else ~equal
    if np.isfinite(limit := parse_dates([value])[0]) and holds_dates(rows.table, column):
        if YEAR_LAST.match(value):
            raise InputError(f"in {condition}, write the date as YYYY-MM-DD")
        values = read_dates(rows, column)
    elif number is not None and "," not in value:
        values, limit = rows.amounts(column), number
    else:
        raise InputError(f"in {condition}, {value!r} is not a number or a date of that column")
    if gaps := int(np.isnan(values).sum()):
        rows.table.notes.append(f"{gaps:,} row(s) have no {condition.column} to compare")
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


def labelling_columns(table: Table) -> range:
    """Where a row of means has its label. In a long table one such row weighs nothing."""
    return table.columns[:2] if len(table.text) < 5_000_000 else range(0)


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
