"""Decide from the headings which columns hold the directions, or refuse and show the columns."""

import re
from typing import NamedTuple

from axisym.errors import InputError
from axisym.tables import cartesian
from axisym.tables.angles import sixtieths
from axisym.tables.options import Options
from axisym.tables.pairs import Pair, chosen_pair, could_hold, foremost, named_pairs
from axisym.tables.table import Table
from axisym.tables.vocabulary import ANGLE_NAMES, names, speaks_of_geology, unit_in

_MOST_COMPARED = 4


class Choice(NamedTuple):
    """Either Cartesian `columns`, or `pairs` of angles. Several pairs must agree."""

    pairs: list[Pair]
    columns: list[int]


def refusal(table: Table, problem: str, options: Options) -> InputError:
    if not any(table.headings):
        problem += "".join(f"; {note}" for note in table.notes[:2])
    return InputError(f"{table.name}: {problem}. {table.overview()}. {options.forms()}")


def ambiguity(table: Table, candidates: list[list[int]], options: Options) -> InputError:
    listed = ") or (".join(dict.fromkeys(map(table.listed, candidates[:8])))
    return refusal(table, f"the directions could be ({listed})", options)


def _laboratory_pairs(table: Table, free: list[int]) -> list[int]:
    """Columns such as MGD and MGI, whose headings differ only in a D and an I."""
    columns = {table.headings[column]: column for column in free}
    return [
        column
        for heading, around in columns.items()
        for partner in {re.sub("^D", "I", heading), re.sub("D$", "I", heading)} - {heading}
        if partner in columns and heading not in ("SD", "ID")
        if could_hold(table, columns[partner], 90) and could_hold(table, around, 360)
        for column in (around, columns[partner])
    ]


def _rivals(table: Table, pair: Pair, free: list[int]) -> list[int]:
    """Columns outside every pair, whose headings say that they may be the directions instead."""
    if pair.kind == "palaeomagnetic":
        return _laboratory_pairs(table, free)
    if pair.kind == "poles":  # Bedding often only serves to correct magnetic directions.
        tilts = [c for c in free if names(table.headings[c], "inclination")]
        return _laboratory_pairs(table, free) or [c for c in tilts if could_hold(table, c, 90)]
    if pair.kind != "geographic":
        return []
    found = _laboratory_pairs(table, free)
    if pair.is_place:
        angles = [c for c in free if table.sampled(c) and could_hold(table, c, 360)]
        for column in [c for c in free if speaks_of_geology(table.headings[c])]:
            is_both = table.mostly(column, re.compile(r"\d\D{0,3}[/,>→ -] ?[NSEW]?\d").search)
            if is_both or (column in angles and len(angles) > 1):
                found.append(column)
        stated = [c for c in angles if unit_in(table.statement(c)) == "degrees"]
        stated = [c for c in stated if not re.search("err|sig|lat|lon", table.headings[c].lower())]
        if len({could_hold(table, column, 90) for column in stated}) == 2:
            found += stated
    return found


def _other_longitudes(table: Table, pair: Pair, free: list[int]) -> list[Pair]:
    """A longitude with no latitude of its own, such as sys3_lon, may be the one that is meant."""
    if pair.quantities[1] != "longitude" or table.is_magic:
        return []
    found = [c for c, meaning in table.named("longitude").items() if meaning.is_word]
    found += [*table.named("lo"), *table.named("carrington_longitude")]
    varying = [c for c in found if c in free and table.mostly(c) and len(set(table.sampled(c))) > 1]
    return [pair._replace(around=column) for column in varying]


def _among_pairs(table: Table, pairs: list[Pair], free: list[int], options: Options) -> list[Pair]:
    chosen = foremost(table, pairs)
    if not chosen:
        places = table.listed(pairs[0].columns)
        raise refusal(table, f"{places} are places, and no headings name a direction", options)
    first = chosen[0]
    chosen += _other_longitudes(table, first, free)
    if len(chosen) > _MOST_COMPARED or len({pair.kind for pair in chosen}) > 1:
        raise ambiguity(table, [pair.columns for pair in chosen], options)
    if not table.is_magic and (rivals := _rivals(table, first, free)):
        raise ambiguity(table, [first.columns, rivals], options)
    others = [table.listed(pair.columns) for pair in pairs if pair.columns != first.columns]
    if others or table.is_magic:
        rest = f", not from ({') or ('.join(list(dict.fromkeys(others))[:6])})" if others else ""
        table.notes.append(f"the directions are from columns {table.listed(first.columns)}{rest}")
    return chosen


def _coordinates(table: Table, excluded: set[int], options: Options) -> list[int]:
    """The columns that make unit vectors, or else those that are headed as axes."""
    headed = cartesian.headed_coordinates(table, excluded)
    if found := cartesian.unit_vector_columns(table, headed):
        return found
    numeric = cartesian.numeric_columns(table, excluded)
    found = cartesian.unit_vector_columns(table, numeric)
    if not cartesian.are_axes(table, headed) or set(found) > set(headed):
        return found
    if found and not options.normalise:
        raise ambiguity(table, [found, headed], options)
    return headed


def choose_columns(table: Table, excluded: set[int], options: Options) -> Choice:
    """`excluded` are the columns that the options use for something else."""
    if options.angles:
        return Choice([chosen_pair(table, options.angles)], [])
    if options.columns:
        columns = [table.column(name) for name in options.columns]
        cartesian.check_count(table, columns)
        return Choice([], columns)
    if pairs := named_pairs(table, excluded):
        angles = {column for pair in pairs for column in pair.columns}
        excluded = excluded | angles | {part for c in angles for part in sixtieths(table, c)}
        if all(pair.is_place for pair in pairs) and not table.is_magic:
            rival = _coordinates(table, excluded, options)
        else:  # Beside directions, an x, y and z are a place unless they make unit vectors.
            headed = cartesian.headed_coordinates(table, excluded)
            rival = cartesian.unit_vector_columns(table, headed)
        if rival:
            raise ambiguity(table, [*(pair.columns for pair in pairs), rival], options)
        free = [column for column in table.columns[:1000] if column not in excluded]
        return Choice(_among_pairs(table, pairs, free, options), [])
    numeric = cartesian.numeric_columns(table, excluded)
    columns = _coordinates(table, excluded, options)
    if not columns and options.normalise:
        columns = cartesian.headed_coordinates(table, excluded) or numeric
        if any(len(h := table.headings[c]) > 1 and names(h, *ANGLE_NAMES) for c in columns):
            raise refusal(table, "the headings name angles, not coordinates", options)
    if len(columns or numeric) > cartesian.MOST_DIMENSIONS:
        cartesian.check_count(table, columns or numeric)
    if len(columns) < 3:
        cause = "no two headings name a direction" if any(table.headings) else "it has no header"
        raise refusal(table, f"{cause}, and no columns make unit vectors", options)
    if set(numeric) - set(columns) or (options.normalise and len(columns) > 3):
        table.notes.append(f"the directions are from columns {table.listed(columns)}")
    return Choice([], columns)
