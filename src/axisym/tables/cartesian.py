"""Columns of Cartesian coordinates: those that are so headed, or that make unit vectors."""

import re

import numpy as np

from axisym.errors import InputError
from axisym.stats.validation import Array, unit_tolerance
from axisym.tables.notation import is_large_code, parse_number
from axisym.tables.options import Options
from axisym.tables.table import Table
from axisym.tables.vocabulary import plain_name

MOST_DIMENSIONS, _MOST_VALUES = 5000, 50_000_000


def _sample(table: Table, columns: list[int]) -> Array:
    """The first rows, with NaN for whatever is no number."""
    cells = [[parse_number(row[column]) for column in columns] for row in table.sample[:200]]
    return np.array(cells, float).clip(-1e6, 1e6)


def missing(values: Array) -> Array:
    """Gaps, and codes such as -999 that fill a row or dwarf every other value."""
    codes = np.column_stack([is_large_code(column) for column in values.T])
    if codes.any():
        limit = 3 * np.fmax.reduce(np.abs(values), axis=None, where=~codes, initial=0)
        codes &= (values > limit) | (values < -limit) | codes.all(axis=1, keepdims=True)
    return codes | np.isnan(values)


def _are_unit(values: Array) -> bool:
    lengths = np.hypot.reduce(values[~np.isnan(values).any(axis=1)], axis=1)
    near = np.abs(lengths - 1) <= unit_tolerance(values.shape[1])
    return values.shape[1] >= 3 and bool(near.sum() > len(near) / 2)


def headed_coordinates(table: Table, columns: list[int]) -> list[int]:
    """x, y, z (and w), or one name with numbers, in whatever order they stand."""
    named = [(plain_name(table.headings[column]), column) for column in columns]
    axes = [[column for name, column in named if name == axis] for axis in "xyzw"]
    if all(len(found) == 1 for found in axes[:3]):
        return [found[0] for found in axes if len(found) == 1]
    series: dict[str, dict[int, int]] = {}
    for name, column in named:
        if match := re.fullmatch(r"([a-z]+)(\d{1,9})", name):
            series.setdefault(match[1], {})[int(match[2])] = column
    runs = [run for run in series.values() if len(run) >= 3]
    return [column for _, column in sorted(runs[0].items())] if len(runs) == 1 else []


def are_axes(table: Table, columns: list[int]) -> bool:
    """Whether the headings are x, y, z or x1, x2, x3. R's V1, V2, V3 may stand above anything."""
    names = [plain_name(table.headings[column]) for column in columns]
    return bool(names) and all(re.fullmatch(r"[xyzw]|x\d+", name) for name in names)


def numeric_columns(table: Table, columns: list[int]) -> list[int]:
    """Those of the columns that hold numbers, other than any that count the rows."""
    values, found, has_header = _sample(table, columns), [], any(table.headings)
    values = values[(~np.isnan(values)).sum(axis=1) > 1]
    for column, cells in zip(columns, values.T, strict=True):
        given = cells[~np.isnan(cells)]
        if len(given) <= len(cells) / 2:
            continue
        is_counted = given[0] in (0, 1) and len(given) > 1 and (np.diff(given) == 1).all()
        is_unnamed = has_header and not table.headings[column]
        is_index = is_unnamed or column in table.named["row_number"]
        if not is_counted and not (is_index and given.max() > 1 and not (given % 1).any()):
            found.append(column)
    return found


def _needed(values: Array) -> Array:
    """Weigh the columns so that their squares sum to 1, and keep those that weigh over a half.

    They must fit twice as well as all the columns do, unless the others never vary.
    """
    complete = ~np.isnan(values).any(axis=0)
    squares = np.square(np.nan_to_num(values))
    candidates = complete & (np.ptp(squares, axis=0) > 0)
    needed = candidates.copy()
    needed[candidates] = np.linalg.lstsq(squares[:, candidates], np.ones(len(values)))[0] > 0.5
    misfit, misfit_of_all = (np.abs(part.sum(axis=1) - 1) for part in (squares[:, needed], squares))
    drops_constants = not (candidates & ~needed).any() and complete.all() and misfit.mean() < 2e-3
    is_better = misfit.mean() < misfit_of_all.mean() / 2 or drops_constants
    is_found = needed.sum() >= 3 and misfit.max() <= 2 * unit_tolerance(3) and is_better
    return needed if is_found else np.ones_like(needed)


def unit_vector_columns(table: Table, columns: list[int]) -> list[int]:
    """Those of the columns that make unit vectors in most of the first rows, or none."""
    if not 3 <= len(columns) <= MOST_DIMENSIONS:
        return []
    values, needed = _sample(table, columns), np.ones(len(columns), bool)
    if 3 < len(columns) <= 60:
        needed, whole = _needed(values), values[~missing(values).any(axis=1)]
        if needed.all() and 2 * len(columns) <= len(whole) < len(values):
            needed = _needed(whole)
    if _are_unit(values[:, needed]):
        return [column for column, kept in zip(columns, needed, strict=True) if kept]
    if len(columns) > len(values) and _are_unit(values.T):
        raise InputError("its columns are unit vectors; save one direction a row")
    return []


def points(table: Table, columns: list[int], options: Options) -> tuple[Array, dict[int, Array]]:
    """The points and each column's gaps.

    Unit vectors stay as they are written, so that the tests can see how they were rounded.
    """
    if len(set(columns)) < len(columns) or not 3 <= len(columns) <= MOST_DIMENSIONS:
        count = f"{len(set(columns)):,} different column(s) of coordinates"
        raise InputError(f"{count}, where 3 to {MOST_DIMENSIONS:,} are needed, each named once")
    if len(table) * len(columns) > _MOST_VALUES:
        raise InputError(f"more than the limit of {_MOST_VALUES:,} coordinates")
    values = np.empty((len(table), len(columns)), order="F")
    for at, column in enumerate(table.in_turn(columns)):
        values[:, at] = table.numbers(column)
    gaps = missing(values)
    if codes := int(is_large_code(values[(values < -998) & ~gaps]).sum()):
        doubt = f"{codes:,} value(s) such as -999 may be gaps; if so, remove them"
        table.doubts[doubt] = columns[0]
    lengths = np.where(gaps.any(axis=1), 1, np.hypot.reduce(values, axis=1))
    if not lengths.all():
        raise InputError(f"{table.place(int(lengths.argmin()))}: a zero vector has no direction")
    if (wrong := np.abs(lengths - 1) > unit_tolerance(len(columns))).any():
        if not options.normalise:
            row = int(wrong.argmax())
            raise InputError(
                f"{table.place(row)}: columns {table.listed(columns)} give length "
                f"{lengths[row]:.4g}, and {wrong.sum():,} of {len(wrong):,} rows are not unit "
                f"vectors. If they are directions, and not places, say "
                f"{options.spell('normalise')}. {table.overview()}. {options.forms()}"
            )
        values /= lengths[:, None]
    return values, dict(zip(columns, gaps.T, strict=True))
