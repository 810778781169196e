"""`axisym births`."""

import argparse
import sys
from collections import Counter
from pathlib import Path
from typing import Any

from axisym.errors import InputError
from axisym.sunspots.births import COLUMNS, birth_row, histories
from axisym.sunspots.cycles import cycle_number, known_cycles
from axisym.sunspots.reading import read_catalogue
from axisym.sunspots.rows import NO_POSITION, PLACEHOLDER
from axisym.tables.output import csv_text
from axisym.tables.text import read_bytes

_MOST_FLAGS_SHOWN = 20


def add_commands(commands: Any) -> None:
    parser = commands.add_parser(
        "births",
        help="print each sunspot group's first observation",
        description="Read catalogue files (DPD, GPR, NOAA, or a table of time, group, latitude and "
        "longitude) and print each group's first observation as CSV. Skipped rows and suspected "
        "typing errors are reported on standard error. Give the year before too, or groups that "
        "were already there on 1 January count as new.",
    )
    parser.add_argument("files", nargs="+", metavar="FILE", help="in any order")
    parser.add_argument("--config", type=Path, metavar="FILE", help="for its cycle_starts")
    parser.set_defaults(command=births)


def births(arguments: argparse.Namespace) -> None:
    cycles = known_cycles()
    if arguments.config:
        from axisym.pipeline.settings import load_settings

        cycles = known_cycles(load_settings({}, arguments.config)["cycle_starts"])
    readings = {path: read_catalogue(read_bytes(path), path) for path in arguments.files}
    kinds = {reading.kind: path for path, reading in readings.items()}
    if len(kinds) > 1:
        listed = " and ".join(f"{path} ({kind})" for kind, path in kinds.items())
        raise InputError(f"{listed} are different catalogues, which are never spliced")
    sightings = [sighting for reading in readings.values() for sighting in reading.sightings]
    rows = [birth_row(group, cycle_number(group[0].time, cycles)) for group in histories(sightings)]
    sys.stdout.write(csv_text(rows, COLUMNS))

    skipped = sum((reading.skipped for reading in readings.values()), Counter[str]())
    notes = [f"{path}: {note}" for path, reading in readings.items() for note in reading.notes]
    flagged = [row for row in rows if row["flag"]]
    notes += [
        f"{row['file']}, line {row['line']}: group {row['group']} kept but suspect: {row['flag']}"
        for row in flagged[:_MOST_FLAGS_SHOWN]
    ]
    notes.append(
        f"{len(rows):,} groups from {len(sightings):,} sightings, {len(flagged):,} suspect; "
        "skipped "
        f"{skipped[PLACEHOLDER]:,} placeholder row(s) and {skipped[NO_POSITION]:,} without a "
        "position"
    )
    print(*notes, sep="\n", file=sys.stderr)
