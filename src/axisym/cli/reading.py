"""`axisym test`: from its options to the file's directions, and the rows of each group."""

import argparse

from axisym.cli.reading_options import reading_options
from axisym.tables.directions import Directions, Groups, read


def read_input(arguments: argparse.Namespace) -> tuple[Directions, Groups]:
    return read(arguments.file, reading_options(arguments))
