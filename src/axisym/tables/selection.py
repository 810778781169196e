"""Which rows are tested: those that meet the user's conditions, and no row of means."""

import operator
import re

import numpy as np
import pandas as pd

from axisym.errors import InputError
from axisym.stats.validation import Array
from axisym.tables.angle_columns import describe
from axisym.tables.angles import Angles
from axisym.tables.dates import DAY, YEAR_LAST, holds_dates, parse_dates, read_dates
from axisym.tables.notation import parse_number
from axisym.tables.options import SPHERICAL, Condition, Kind, Options
from axisym.tables.table import Table
from axisym.tables.vocabulary import BRACKETS, is_spelt, names, pattern

_ORDERINGS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_LABEL_OF_A_MEAN = re.compile(rf"(\w+ ){{0,3}}{pattern('mean')}( {pattern('after_mean')}\b.*)?")
_MOST_ROWS_WITH_A_MEAN = 100_000  # In a longer table one such row weighs nothing.


def _comparable(table: Table, column: int) -> Array:
    """A latitude or a longitude is compared with its minutes and its N or S, in its own unit."""
    for role, on_the_sky in zip(SPHERICAL, ("sky_declination", "ascension"), strict=True):
        if names(table.headings[column], role, on_the_sky):
            angles = Angles(table, describe(table, column, role)._replace(sign=None))
            return angles.values * angles.signs()
    return table.amounts(column)


def _meets(table: Table, column: int, condition: Condition) -> Array:
    value, number = condition.value, parse_number(condition.value)
    is_ordering, limit = condition.comparison in _ORDERINGS, parse_dates([value])[0]
    if number is not None and table.cells(column).dtype == np.float32:
        number = float(np.float32(number))  # In single precision, 0.1 is stored as a little more.
    equal = table.text(column) == value
    if (is_ordering or not equal.any()) and np.isfinite(limit) and holds_dates(table, column):
        if YEAR_LAST.match(value):
            raise InputError(f"in {condition}, write the date as YYYY-MM-DD")
        values = read_dates(table, column)
        if ":" not in value and limit % DAY == 0:  # A date stands for the whole of that day.
            values = values // DAY * DAY
        equal = values == limit
    elif not is_ordering:
        if number is not None:  # As numbers, 100 and 100.0 are the same.
            equal |= table.floats(column) == number
        if not equal.any() and re.search(r"[,;|&*'\"]| or | and ", value):
            raise InputError(f"in {condition}, no row has that value; give one, without quotes")
    elif number is None or "," in value:
        raise InputError(f"in {condition}, {value!r} is not a number or a date of that column")
    else:
        values, limit = _comparable(table, column), number
    if not is_ordering:
        return equal if condition.comparison == "=" else ~equal
    if gaps := int(np.isnan(values).sum()):
        table.notes.append(f"{gaps:,} row(s) have no {condition.column} to compare")
    return _ORDERINGS[condition.comparison](values, limit)


def keep_where(table: Table, condition: Condition) -> None:
    column = table.column(condition.column)
    if not (kept := _meets(table, column, condition)).any():
        seen = pd.unique(table.text(column))[:8].tolist()
        raise InputError(f"no row where {condition}; the values include {seen}")
    table.notes.append(f"took the {kept.sum():,} of {len(table):,} rows where {condition}")
    table.keep(kept)


def _label(cell: str) -> str:
    plain = re.sub(r"\bn ?= ?\d+", " ", BRACKETS.sub(" ", cell[:100].lower()))
    return " ".join(re.findall(r"[^\W_]+", plain))


def refuse_summaries(table: Table) -> None:
    """A row of means would pass for one more direction."""
    problem = "which marks a row of totals or means; that is not data, so remove it"
    is_short = len(table) <= _MOST_ROWS_WITH_A_MEAN
    for column in sorted({*table.columns[:2], *table.named["site"]}) if is_short else []:
        cells = pd.Series(table.text(column))
        means = table.text(column, lambda cell: _LABEL_OF_A_MEAN.fullmatch(_label(cell)), bool)
        means[-1] |= is_spelt(_label(cells.iloc[-1]), "total")
        if column == 1:  # The label comes second only after a row number or nothing.
            means &= ~np.isinf(table.floats(0))
        # In a table of means every row may be labelled so, and a label that recurs may be a kind.
        if 0 < means.sum() <= len(table) / 2:
            table.refuse(means & ~cells.duplicated(keep=False).to_numpy(), column, problem)
            table.notes.append(f"{means.sum():,} rows are labelled as means, and were kept")


def refuse_other_kinds(table: Table, tilt: int, kind: Kind, options: Options) -> None:
    """Field apps put lines and planes under one heading, Plg/Dip, and mark each row L or P."""
    is_shared = names(table.headings[tilt], "plunge") and names(table.headings[tilt], "dip")
    wanted = "plane" if kind == "poles" else "line"
    for column in table.columns[:100] if is_shared else []:
        if table.mostly(column, lambda cell: is_spelt(cell.lower(), "line", "plane")):
            others = ~table.text(column, lambda cell: is_spelt(cell.lower(), wanted), bool)
            advice = options.spell("where", f"{table.label(column)}=VALUE")
            table.refuse(others, column, f"so not every row is a {wanted}; say {advice}")
