"""From a file and a user's choices to directions, or to the choices that would give them."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

import numpy as np

from axisym.errors import InputError
from axisym.stats.validation import Array
from axisym.tables.formats.containers import Container, open_container
from axisym.tables.reading.choices import ChoiceNeededError, Choices, Remedy
from axisym.tables.reading.finding import find_columns, undecided
from axisym.tables.reading.labels import where
from axisym.tables.reading.pairs import Pair, chosen_pair
from axisym.tables.reading.possibilities import possibilities
from axisym.tables.reading.vectors import Vectors, angle_vectors, cartesian_vectors
from axisym.tables.table import NoSuchColumnError, Table
from axisym.tables.vocabulary.conventions import Kind

Groups = dict[str | None, list[int]]
_TRIAL_ROWS = 100_000
_MOST_OFFERS, _MOST_TRIALS = 12, 30
_SAME_DIRECTION = np.radians(0.02)


@dataclass(frozen=True)
class Directions:
    """`skipped` counts the rows left out for a missing value.

    `times` (datetime64 or numbers) and `clusters` (labels) have an entry for each point.
    """

    points: Array
    columns: list[str]
    kind: Kind
    notes: list[str]
    skipped: int = 0
    times: Array | None = None
    clusters: Array | None = None

    @property
    def angular(self) -> bool:
        return self.kind != "cartesian"


class WrongColumnsError(ChoiceNeededError):
    """The chosen columns cannot be read. In a trial, that is the end of those choices."""


def _title(file: Container, sheet: str | None, notes: list[str]) -> str:
    if sheet is not None and file.titles == [""]:
        message = f"{file.name}: it has no sheets to choose from"
        raise ChoiceNeededError(message, [Remedy("", {"sheet": None})])
    if sheet is not None:
        if alike := [t for t in file.titles if t.lower() == sheet.lower()]:
            return alike[0]
        if sheet.isdecimal() and 1 <= int(sheet) <= len(file.titles):
            return file.titles[int(sheet) - 1]
    elif len(file.titles) == 1:
        return file.titles[0]
    likely = [title for title in file.titles if file.may_hold_directions(title)]
    listed = ", ".join(map(repr, file.titles[:20]))
    if sheet is None and len(likely) == 1:
        notes.append(f"read {likely[0]!r}, the only one of {listed} that may hold directions")
        return likely[0]
    problem = "it holds several tables" if sheet is None else f"no sheet {sheet!r} among its tables"
    remedies = [
        Remedy(f"for the table {title!r}", {"sheet": title}) for title in likely or file.titles
    ]
    raise ChoiceNeededError(f"{file.name}: {problem} ({listed})", remedies)


def _if_all_agree(table: Table, pairs: list[Pair], choices: Choices) -> Vectors | None:
    with suppress(InputError):
        first = angle_vectors(table, pairs[0], choices)
        for pair in pairs[1:]:
            other = angle_vectors(table, pair, choices).points
            if other.shape != first.points.shape:
                return None
            if np.abs(other - first.points).max() > _SAME_DIRECTION:
                return None
            first.notes.append(f"columns {pair.listed(table)} give the same directions")
        return first
    return None


def _agreed(table: Table, pairs: list[Pair], choices: Choices, group: int | None) -> Vectors:
    """Several pairs may be the same directions, as in degrees and again in sexagesimal."""
    if len(pairs) == 1:
        return angle_vectors(table, pairs[0], choices)
    # The first rows alone show most disagreements, and quickly.
    if _if_all_agree(table.head(_TRIAL_ROWS), pairs, choices) and (
        found := _if_all_agree(table, pairs, choices)
    ):
        return found
    raise undecided(table, pairs, [], group)


def _from_table(table: Table, choices: Choices, notes: list[str]) -> tuple[Directions, Groups]:
    group = None if choices.group is None else table.column(choices.group)
    if choices.angles or choices.columns:
        try:
            pairs = [chosen_pair(table, choices.angles)] if choices.angles else []
            columns = [table.column(name) for name in choices.columns if not pairs]
            found = (
                angle_vectors(table, pairs[0], choices)
                if pairs
                else cartesian_vectors(table, columns, choices)
            )
        except ChoiceNeededError:
            raise
        except InputError as error:
            is_misnamed = isinstance(error, NoSuchColumnError) or len(choices.columns) in (1, 2)
            if table.header and not is_misnamed:
                raise
            raise WrongColumnsError(error, possibilities(table, group)) from None
    else:
        pairs, columns, remarks = find_columns(table, normalise=choices.normalise, group=group)
        notes += remarks
        found = (
            _agreed(table, pairs, choices, group)
            if pairs
            else cartesian_vectors(table, columns, choices)
        )
    labels = list(map(table.label, [pairs[0].up, pairs[0].around] if pairs else columns))
    kind = pairs[0].kind if pairs else "cartesian"
    notes = table.notes + notes + found.notes
    return Directions(found.points, labels, kind, notes, found.skipped), found.groups


def _read(file: Container, choices: Choices, most_rows: int | None) -> tuple[Directions, Groups]:
    notes: list[str] = []
    table = file.table(_title(file, choices.sheet, notes))
    if choices.where:
        table = where(table, choices.where)
        listed = " and ".join(f"{name} is {text!r}" for name, text in choices.where.items())
        notes.append(f"took only the rows where {listed}")
    if not table.sample:
        raise InputError(f"{table.name}: no row of data")
    return _from_table(table.head(most_rows) if most_rows else table, choices, notes)


def _working(
    file: Container, choices: Choices, refusal: ChoiceNeededError, before: tuple[str, ...] = ()
) -> Iterator[tuple[tuple[str, ...], Choices]]:
    """Try each remedy, follow any further refusal, and give the choices that end in directions."""
    for when, changes in refusal.remedies[:_MOST_TRIALS]:
        changed, said = replace(choices, **changes), (*before, when) if when else before
        if changed == choices or len(said) > 6:
            continue
        try:
            if not refusal.is_last:
                _read(file, changed, _TRIAL_ROWS)
        except WrongColumnsError:
            continue
        except ChoiceNeededError as further:
            yield from _working(file, changed, further, said)
        except InputError:
            continue
        else:
            yield said, changed


def _obstacle(file: Container, choices: Choices, refusal: ChoiceNeededError) -> str:
    """What is wrong with the file under the likeliest remedy, where none of them works."""
    for when, changes in refusal.remedies[:1]:
        try:
            _read(file, replace(choices, **changes), _TRIAL_ROWS)
        except InputError as error:
            reason = str(error).removeprefix(file.name).lstrip(",: ")
            return f"; {when or 'even then'}, it fails at: {reason}" * (str(error) != str(refusal))
    return ""


def read(
    path: str | Path, choices: Choices, spell: Callable[[Choices], str]
) -> tuple[Directions, Groups]:
    """The directions, and the rows of each group. `spell` writes choices as the user gives them."""
    file = open_container(path)
    try:
        return _read(file, choices, None)
    except ChoiceNeededError as refusal:
        offers = {
            spell(changed): ", ".join(said) or "to read it"
            for said, changed in islice(_working(file, choices, refusal), _MOST_OFFERS)
        }
        advice = "; or ".join(
            f"{when}, say {options or 'no options'}" for options, when in offers.items()
        )
        message = (
            f"{refusal}; {advice}" if advice else f"{refusal}{_obstacle(file, choices, refusal)}"
        )
    raise InputError(message)
