"""Daily reports in files, folders and tar files, and how they and the table make one catalogue."""

import io
import re
import tarfile
import zlib
from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date
from pathlib import Path

from axisym.catalogues.formats.sightings import YEAR_READ_RAW, Reading
from axisym.catalogues.observations.first_sightings import ArchiveCheck
from axisym.errors import InputError, describe_os_error

YEAR_SUFFIX = ".jsonl"  # data/raw keeps a year's reports in one such file.
LARGEST_FILE_BYTES = 200_000_000
_REPORT = re.compile(r"[^.].*SRS.*\.txt", re.IGNORECASE)
_PACKED = (".tar.gz", ".tgz", ".tar")
_Days = dict[date, list[tuple[object, ...]]]


def is_report(file_name: str) -> bool:
    return bool(_REPORT.fullmatch(file_name))


def read_bytes(path: str | Path) -> bytes:
    try:
        with Path(path).open("rb") as file:
            content = file.read(LARGEST_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {describe_os_error(error)}") from None
    if len(content) > LARGEST_FILE_BYTES:
        raise InputError(f"{path}: larger than the limit of {LARGEST_FILE_BYTES // 10**6} MB")
    return content


def _unpack(content: bytes, name: str) -> Iterator[tuple[str, bytes]]:
    """The reports in a tar file, by their paths inside it. Nothing is written to disk."""
    size = 0
    try:
        with tarfile.open(fileobj=io.BytesIO(content)) as packed:
            for member in packed:
                if (size := size + member.size) > LARGEST_FILE_BYTES:
                    raise InputError(f"{name}: over {LARGEST_FILE_BYTES // 10**6} MB unpacked")
                wanted = member.isfile() and is_report(Path(member.name).name)
                if wanted and (file := packed.extractfile(member)):
                    yield member.name, file.read()
            # A compressed file keeps its checksum at the end, so read that far.
            while packed.fileobj and packed.fileobj.read(1 << 20):
                pass
    except (tarfile.TarError, EOFError, OSError, zlib.error):
        raise InputError(f"{name}: not a tar file, or one that is cut short") from None


def _is_read(file: Path) -> bool:
    return is_report(file.name) or file.name.endswith((*_PACKED, YEAR_SUFFIX))


def contents(path: str, notes: list[str]) -> list[tuple[str, bytes]]:
    """A file as it is; or the reports in a folder or a tar file, each with its name."""
    if Path(path).is_dir():
        files = [file for file in sorted(Path(path).rglob("[!.]*")) if file.is_file()]
        found = [named for file in files if _is_read(file) for named in contents(str(file), notes)]
        if others := [file for file in files if not _is_read(file)]:
            notes.append(
                f"{path}: left out {len(others):,} file(s) not named as 20240301SRS.txt is, such "
                f"as {others[0].name}"
            )
    elif path.endswith(_PACKED):
        found = [(f"{path}/{name}", text) for name, text in _unpack(read_bytes(path), path)]
    else:
        return [(path, read_bytes(path))]
    if not found:
        raise InputError(f"{path} holds no daily report, named as 20240301SRS.txt is")
    return found


def _by_day(reading: Reading) -> _Days:
    days: _Days = defaultdict(list)
    for sighting in sorted(reading.sightings, key=lambda sighting: sighting.group):
        days[sighting.time.date()].append(sighting.observation)
    return days


def table_span(reading: Reading) -> tuple[date, date]:
    days = [sighting.time.date() for sighting in reading.sightings]
    return min(days), max(days)


def prefer_reports(
    readings: Mapping[str, Reading], table: Reading | None, *, reports_only: bool = False
) -> ArchiveCheck | None:
    """Drop the table's rows for the days that have a report, and say how the two compare."""
    reported: _Days = {}
    files: dict[date, str] = {}
    for name, reading in readings.items():
        rows = _by_day(reading) if reading.report_days else {}
        for day in reading.report_days:
            if reported.setdefault(day, rows[day]) != rows[day]:
                raise InputError(f"{files[day]} and {name} differ on {day}; leave one of them out")
            files[day] = name
    if table is None:
        return None
    (first, last), listed = table_span(table), _by_day(table)
    both = sorted(day for day in reported if first <= day <= last)
    different = [str(day) for day in both if reported[day] != listed[day]]
    kept = [] if reports_only else [s for s in table.sightings if s.time.date() not in reported]
    table.skipped[YEAR_READ_RAW] += len(table.sightings) - len(kept)
    table.sightings = kept
    return ArchiveCheck(compared=len(both), different=len(different), examples=different[:10])


def comparison_note(check: ArchiveCheck | None) -> list[str]:
    if not check or not check["compared"]:
        return []
    outcome = "all equal its rows"
    if check["different"]:
        days = ", ".join(check["examples"])
        if check["different"] > len(check["examples"]):
            days += ", …"
        outcome = f"{check['different']:,} differ ({days}), and the reports were used"
    return [f"of the {check['compared']:,} daily report(s) that the table also covers, {outcome}"]
