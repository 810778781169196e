"""`axisym test`: its options."""

import argparse
import re
from pathlib import Path
from typing import Any

from axisym.cli.reading_options import DESCRIPTION, LIMITS, add_reading_options
from axisym.stats.choices import METHOD_NAMES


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
