"""`axisym births`."""

import argparse
import sys
from collections import Counter
from pathlib import Path
from typing import Any

from axisym.catalogues.any_format import ROLES, read_catalogues
from axisym.catalogues.formats.report_files import comparison_note, contents, prefer_reports
from axisym.catalogues.formats.sightings import NO_POSITION, OWN_TABLE, PLACEHOLDER, Reading
from axisym.catalogues.known import (
    CATALOGUES,
    NEW_GROUP_AFTER,
    OwnCatalogue,
    cycle_number,
    known_cycles,
)
from axisym.catalogues.observations.first_sightings import COLUMNS, birth_row, histories, reuse_note
from axisym.csv_tables import csv_text
from axisym.errors import InputError

_MOST_FLAGS_SHOWN = 20


def add_commands(commands: Any) -> None:
    parser = commands.add_parser(
        "births",
        help="print each sunspot group's first observation",
        description="Read catalogue files (DPD, GPR, NOAA, Solar Region Summaries, or a table of "
        "times and positions) and print each group's first observation as CSV. "
        "Skipped rows and suspected typing errors are reported on standard error. Give the year "
        "before too, or groups that were already there on 1 January count as new.",
    )
    add = parser.add_argument
    add(
        "files",
        nargs="+",
        metavar="FILE",
        help="in any order; daily reports may be in a folder or a .tar.gz; - is standard input",
    )
    add("--config", type=Path, metavar="FILE", help="for its cycle_starts")
    add(
        "--column",
        action="append",
        default=[],
        metavar="ROLE=NAME",
        help=f"a table's column for one of {', '.join(ROLES)}",
    )
    add("--sheet", metavar="NAME", help="one of several sheets or tables in a file")
    add("--skip-missing", action="store_true", help="leave out a table's rows that have a gap")
    add(
        "--where",
        action="append",
        default=[],
        metavar="CONDITION",
        help="keep only a table's rows with kind=spot, or 'area>=100' (repeatable)",
    )
    add(
        "--new-group-after",
        type=float,
        metavar="DAYS",
        help=f"a number unseen for so long starts a new group (default: {NEW_GROUP_AFTER:g}, but "
        "never in DPD and NOAA files; inf for never)",
    )
    parser.set_defaults(command=births)


def _columns(words: list[str]) -> dict[str, str]:
    columns = {}
    for word in words:
        role, _, name = word.partition("=")
        if role not in ROLES or not name or role in columns:
            raise InputError(
                f"--column takes ROLE=NAME, once for each of {', '.join(ROLES)}; got {word!r}"
            )
        columns[role] = name
    return columns


def _files(paths: list[str], notes: list[str]) -> dict[str, bytes]:
    files = dict(named for path in paths if path != "-" for named in contents(path, notes))
    if "-" in paths:
        from axisym.tables.containers import read_file

        content, name = read_file("-")
        files[name] = content
    return files


def _kind(readings: dict[str, Reading]) -> str:
    kinds = {reading.kind: name for name, reading in readings.items()}
    if len(kinds) > 1:
        listed = " and ".join(f"{name} ({kind})" for kind, name in kinds.items())
        raise InputError(f"{listed} are different catalogues, which are never spliced")
    return next(iter(kinds))


def births(arguments: argparse.Namespace) -> None:
    cycles = known_cycles()
    if arguments.config:
        from axisym.configuration import load_settings

        cycles = known_cycles(load_settings({}, arguments.config)["cycle_starts"])
    if (gap := arguments.new_group_after) is not None and not gap > 0:
        raise InputError(f"--new-group-after must be a positive number of days; got {gap:g}")
    columns = _columns(arguments.column)
    notes: list[str] = []
    own = OwnCatalogue(file="", columns=columns, new_group_after=gap or NEW_GROUP_AFTER)
    own["skip_missing"], own["where"] = arguments.skip_missing, arguments.where
    if arguments.sheet is not None:
        own["sheet"] = arguments.sheet
    readings = read_catalogues(_files(arguments.files, notes), own)
    kind = _kind(readings)
    notes += [f"{name}: {note}" for name, reading in readings.items() for note in reading.notes]
    if kind != OWN_TABLE and columns:
        notes.append(f"--column was not used: the files are in the {kind} format")
    if kind != OWN_TABLE and CATALOGUES[kind].table:
        table = next((r for r in readings.values() if r.sightings and not r.report_days), None)
        notes += comparison_note(prefer_reports(readings, table))
    gap = gap or (NEW_GROUP_AFTER if kind == OWN_TABLE else CATALOGUES[kind].new_group_after)
    sightings = [sighting for reading in readings.values() for sighting in reading.sightings]
    rows = [
        birth_row(group, cycle_number(group[0].time, cycles)) for group in histories(sightings, gap)
    ]
    sys.stdout.write(csv_text(rows, COLUMNS))

    skipped = sum((reading.skipped for reading in readings.values()), Counter[str]())
    flagged = [row for row in rows if row["flag"]]
    notes += reuse_note(sightings, gap)
    notes += [
        f"{row['file']}, line {row['line']}: group {row['group']} kept but suspect: {row['flag']}"
        for row in flagged[:_MOST_FLAGS_SHOWN]
    ]
    notes.append(
        f"{len(rows):,} groups from {len(sightings):,} sightings, {len(flagged):,} suspect; "
        f"skipped {skipped[PLACEHOLDER]:,} placeholder row(s) and {skipped[NO_POSITION]:,} without "
        "a position"
    )
    print(*notes, sep="\n", file=sys.stderr)
