"""`axisym test`: from its options to the file's directions, and the rows of each group."""

import argparse
from typing import get_args

from axisym.errors import InputError
from axisym.tables.directions import Directions, Groups, read
from axisym.tables.options import ROLE_PAIRS, Condition, Options, Role, flag


def _angles(arguments: argparse.Namespace) -> dict[Role, str]:
    given = {role: getattr(arguments, role) for role in get_args(Role)}
    angles = {role: column for role, column in given.items() if column is not None}
    if angles and set(angles) not in map(set, ROLE_PAIRS):
        fitting = [pair for pair in ROLE_PAIRS if set(pair) & set(angles)]
        listed = ", or ".join(" and ".join(map(flag, pair)) for pair in fitting)
        raise InputError(f"{listed} go together")
    if angles and arguments.columns:
        raise InputError(f"give --columns, or {' and '.join(map(flag, angles))}, but not both")
    return angles


def read_input(arguments: argparse.Namespace) -> tuple[Directions, Groups]:
    options = Options(
        sheet=arguments.sheet,
        columns=tuple(map(str.strip, arguments.columns.split(","))) if arguments.columns else (),
        angles=_angles(arguments),
        unit=arguments.unit,
        normalise=arguments.normalise,
        where=[Condition.parse(text) for text in arguments.where or []],
        skip_missing=arguments.skip_missing,
        group=arguments.group or None,
        times=arguments.times,
        cluster=arguments.cluster,
    )
    return read(arguments.file, options)
