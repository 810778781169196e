"""`axisym test`: its options, and what those that concern the file say to the reader."""

import argparse
import re
from pathlib import Path
from typing import Any, get_args

from axisym.errors import InputError
from axisym.stats.choices import METHOD_NAMES
from axisym.tables.options import ROLE_PAIRS, Condition, Options, Role, flag

DESCRIPTION = (
    "Test the directions in a table. Cartesian columns of any dimension are recognised, and angles "
    "under their usual names: latitude and longitude, declination and inclination, right ascension "
    "and declination, trend and plunge, strike or dip direction and dip. Other columns must be "
    "named, and a refusal lists them."
)
LIMITS = "Limits: 200 MB unpacked, 2,000,000 rows, 20,000 columns, 5,000 dimensions."
_ANGLES = {
    "--latitude": "the angle from the equator (or an inclination, or a declination on the sky)",
    "--longitude": "the angle around it (or a magnetic declination, or a right ascension)",
    "--colatitude": "the angle from the pole, with --longitude",
    "--trend": "the azimuth of a line",
    "--plunge": "its angle below the horizontal",
    "--strike": "the strike of a plane, which dips to the right of it",
    "--dip-direction": "the azimuth in which a plane dips, in place of --strike",
    "--dip": "a plane's dip; planes are tested by their poles",
}
_UNITS = {
    "radians": "angles are in radians",
    "degrees": "angles are in degrees, even if all are small",
    "hours": "the longitude or right ascension is in hours",
}


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", help="text, .xlsx, .npy, FITS or VOTable; - for standard input"
    )
    reading = parser.add_argument_group(
        "reading the file", "A column is a name, or a position from 1."
    )
    add = reading.add_argument
    add("--sheet", metavar="NAME", help="one of several sheets or tables in the file")
    add("--columns", metavar="A,B,C", help="the Cartesian columns")
    for option, meaning in _ANGLES.items():
        add(option, metavar="COLUMN", help=meaning)
    units = reading.add_mutually_exclusive_group()
    for unit, meaning in _UNITS.items():
        units.add_argument(f"--{unit}", dest="unit", action="store_const", const=unit, help=meaning)
    add("--normalise", action="store_true", help="scale Cartesian rows of any length to 1")
    add(
        "--skip-missing",
        action="store_true",
        help="leave out rows with a blank or a code like -999",
    )
    add(
        "--where",
        action="append",
        metavar="CONDITION",
        help="keep only the rows with site=A, or 'area>=100' (also !=, <, <=, >; repeatable)",
    )
    add("--group", metavar="COLUMN", help="test each value of this column apart")
    add(
        "--times",
        metavar="COLUMN",
        help="when each row was seen, as dates or numbers (default: the dates of a table of "
        "sunspots; none for no times)",
    )
    add(
        "--cluster",
        metavar="COLUMN",
        help="rows with one value here are not independent (default: the site of MagIC's "
        "specimens; none for no clusters)",
    )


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


def reading_options(arguments: argparse.Namespace) -> Options:
    return Options(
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


def add_commands(commands: Any) -> None:
    parser = commands.add_parser(
        "test",
        help="test your own directions for rotational symmetry",
        description=DESCRIPTION,
        epilog=LIMITS,
    )
    add = parser.add_argument
    axis = parser.add_mutually_exclusive_group().add_argument
    axis(
        "--axis",
        default="auto",
        metavar="auto|mean|pca|X,Y,Z",
        help="the axis, or how to estimate it (default: auto, whichever suits the data)",
    )
    axis(
        "--axis-angles",
        metavar="LAT,LON",
        help="the axis as latitude,longitude (inclination,declination; plunge,trend; "
        "declination,right ascension), in degrees unless --radians",
    )
    add(
        "--axial",
        action=argparse.BooleanOptionalAction,
        help="whether the rows are lines, whose two ends are the same (default: only trend and "
        "plunge, and poles to planes; say --no-axial for slip vectors)",
    )
    add_reading_options(parser)
    add(
        "--omnibus",
        action=argparse.BooleanOptionalAction,
        help="whether to run the omnibus test, which the verdict then follows in place of the "
        "hybrid test (default: yes, unless the rows have times)",
    )
    add(
        "--method",
        choices=METHOD_NAMES,
        default="asymptotic",
        help="how to find the p-values of the first three tests; monte_carlo is exact about a "
        "given axis (default: asymptotic)",
    )
    add("--seed", type=int, default=0, metavar="N", help="for resampling (default: 0)")
    add(
        "--plot",
        type=Path,
        metavar="FILE",
        help="draw the sample, its axis and its signs (.png, .pdf, .svg)",
    )
    add("--json", action="store_true", help="print JSON instead of a table")
    parser.set_defaults(command=_test)


def join_negative_axis(words: list[str]) -> list[str]:
    """argparse would take the -1,0,0 of `--axis -1,0,0` for an option."""
    joined: list[str] = []
    for word in words:
        if joined and joined[-1] in ("--axis", "--axis-angles") and re.match(r"-[\d.]", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def _test(arguments: argparse.Namespace) -> None:
    from axisym.cli.own_data import test_file  # It loads SciPy, which others do without.

    test_file(arguments)
