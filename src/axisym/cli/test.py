"""`axisym test`: its options."""

import argparse
import re
from pathlib import Path
from typing import Any


def add_commands(commands: Any) -> None:
    parser = commands.add_parser(
        "test",
        help="test your own directions for rotational symmetry",
        description="Test the directions in a text table. Cartesian columns of any dimension are "
        "recognised, and angles in degrees under their usual names: latitude and longitude, "
        "declination and inclination, right ascension and declination, trend and plunge.",
        epilog="Limits: 200 MB, 2,000,000 rows, 5,000 dimensions.",
    )
    add = parser.add_argument
    add("file", metavar="FILE", help="CSV or other delimited text")
    axis = parser.add_mutually_exclusive_group().add_argument
    axis(
        "--axis",
        default="auto",
        metavar="auto|mean|pca|X,Y,Z",
        help="the axis, or how to estimate it (default: auto, the better of mean and pca)",
    )
    axis(
        "--axis-angles",
        metavar="LAT,LON",
        help="the axis as latitude,longitude (inclination,declination; declination,right "
        "ascension), in degrees unless --radians",
    )
    add("--columns", metavar="A,B,C", help="the Cartesian columns, by name or position from 1")
    add("--latitude", metavar="COLUMN", help="the angle from the equator (or inclination)")
    add("--longitude", metavar="COLUMN", help="the angle around the equator")
    unit = parser.add_mutually_exclusive_group().add_argument
    unit(
        "--radians",
        dest="unit",
        action="store_const",
        const="radians",
        help="angles are in radians",
    )
    unit(
        "--degrees",
        dest="unit",
        action="store_const",
        const="degrees",
        help="angles are in degrees, even if all are small",
    )
    add("--normalise", action="store_true", help="scale Cartesian rows of any length to 1")
    add("--group", metavar="COLUMN", help="test each value of this column apart")
    add(
        "--method",
        choices=["asymptotic", "monte_carlo", "high_dimensional"],
        default="asymptotic",
        help="how to find p-values; monte_carlo suits small samples (default: asymptotic)",
    )
    add("--seed", type=int, default=0, metavar="N", help="for monte_carlo (default: 0)")
    add(
        "--plot", type=Path, metavar="FILE", help="draw the sample and its signs (.png, .pdf, .svg)"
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
    from axisym.cli.own_data import test_file  # loads SciPy, which other commands do without

    test_file(arguments)
