"""The solar cycles, the published catalogues, and the setting that describes a user's."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple, NotRequired, TypedDict

from axisym.bundle import reference_rows
from axisym.catalogues.fetching.addresses import Period
from axisym.catalogues.formats import fixed_width, region_summary
from axisym.catalogues.formats.sightings import Reading
from axisym.files import decode_text


@dataclass(frozen=True)
class Cycle:
    """From `start` up to, not including, `end`. The last known cycle has no end."""

    number: int
    start: datetime
    end: datetime | None

    @property
    def last_day(self) -> date:
        return self.end.date() - timedelta(days=1) if self.end else date.max

    def holds(self, time: datetime) -> bool:
        return self.start <= time and (self.end is None or time < self.end)

    def years(self, this_year: int) -> range:
        """They start a month early, so that a group born then is not counted again."""
        last = min((self.end - timedelta(days=1)).year, this_year) if self.end else this_year
        return range((self.start - timedelta(days=1)).year, last + 1)

    def as_dict(self) -> dict[str, Any]:
        end = f"{self.end:%Y-%m}" if self.end else None
        return {"number": self.number, "start": f"{self.start:%Y-%m}", "end": end}

    @classmethod
    def from_dict(cls, fields: Mapping[str, Any]) -> "Cycle":
        return cls(
            fields["number"], _month(fields["start"]), fields["end"] and _month(fields["end"])
        )


def _month(text: str) -> datetime:
    return datetime.strptime(text, "%Y-%m")


def known_cycles(changed_starts: Mapping[str, str] | None = None) -> dict[int, Cycle]:
    starts = {row["cycle"]: row["start"] for row in reference_rows("cycles.csv")}
    months = {int(n): _month(start) for n, start in {**starts, **(changed_starts or {})}.items()}
    return {n: Cycle(n, months[n], months.get(n + 1)) for n in sorted(months)}


def cycle_number(time: datetime, cycles: Mapping[int, Cycle]) -> int | None:
    return next((cycle.number for cycle in cycles.values() if cycle.holds(time)), None)


def days_between(first: date, last: date) -> list[date]:
    return [first + timedelta(days) for days in range((last - first).days + 1)]


NEW_GROUP_AFTER = 30.0  # A passage behind the Sun takes fewer days than this.
_OPENING_BYTES, _OPENING_LINES = 100_000, 1000


class OwnCatalogue(TypedDict):
    """An entry of the setting `catalogues`."""

    file: str
    columns: dict[str, str]
    new_group_after: NotRequired[float | None]
    skip_missing: NotRequired[bool]
    where: NotRequired[list[str]]
    sheet: NotRequired[str]


def reuse_days(own: OwnCatalogue) -> float | None:
    return own.get("new_group_after", NEW_GROUP_AFTER)


class Splice(NamedTuple):
    """A change of observatory inside a cycle.

    `title` marks that cycle, `before` marks the earlier ones, and `note` explains the change.
    """

    title: str
    note: str
    before: str


class Table(NamedTuple):
    """One pinned file that was made of all the daily reports up to a day."""

    series: str
    first_day: date
    last_day: date


@dataclass(frozen=True)
class Catalogue:
    """A published catalogue. Its addresses are in sources.csv, and its pins in pins.csv.

    `series` gives the first year of each series of files. A file is recognised by a `line_start`,
    and `read` takes its content and its name. The series `archive` stands in for years that cannot
    be had. A catalogue with a `table` comes as a file a day. A number that is unseen for
    `new_group_after` days starts a new group.
    """

    name: str
    title: str
    credit: str
    cycles: range
    series: dict[str, int]
    line_start: re.Pattern[str]
    read: Callable[[bytes, str], Reading]
    last_year: int | None = None
    archive: str | None = None
    table: Table | None = None
    new_group_after: float | None = None
    splices: dict[int, Splice] = field(default_factory=dict)

    def covers(self, year: int) -> bool:
        return min(self.series.values()) <= year <= (self.last_year or year)

    def period(self, year: int) -> Period:
        begun = [series for series, first in self.series.items() if first <= year]
        return Period(self.name, begun[-1], year)

    @property
    def stand_ins(self) -> list[Period]:
        """The pinned files that can take the place of years or days."""
        series = [self.archive, self.table.series if self.table else None]
        return [Period(self.name, name) for name in series if name]


DPD = Catalogue(
    name="dpd",
    title="DPD",
    credit="DPD and the revised Greenwich results are the work of the Heliophysical Observatory, "
    "Debrecen (Baranyi, Győri and Ludmány, 2016; Győri, Ludmány and Baranyi, 2017). The archive "
    "births_g.rda is from the R package rotasym.",
    cycles=range(11, 25),
    series={"GPR": 1874, "DPD": fixed_width.FIRST_DEBRECEN_YEAR},
    line_start=fixed_width.DEBRECEN_START,
    read=fixed_width.read_debrecen,
    last_year=2018,
    archive="archive",
    splices={
        20: Splice(
            "GPR, DPD from 1974",
            "cycle 20 changes from Greenwich's records to Debrecen's in 1974, where the births "
            "in a year nearly double",
            before="GPR",
        )
    },
)
NOAA = Catalogue(
    name="noaa",
    title="NOAA",
    credit="The USAF/NOAA series is kept by David Hathaway and Lisa Upton.",
    cycles=range(22, 1000),
    series={"NOAA": fixed_width.FIRST_NOAA_YEAR},
    line_start=fixed_width.NOAA_START,
    read=fixed_width.read_noaa,
)
SRS = Catalogue(
    name="srs",
    title="SRS",
    credit="The Solar Region Summary is issued by NOAA's Space Weather Prediction Center and the "
    "US Air Force; the table of its reports is by JuanAnarch7 (MIT licence).",
    cycles=range(23, 1000),
    series={"SRS": 1996},
    line_start=region_summary.REGION_SUMMARY_START,
    read=region_summary.read_region_summary,
    table=Table("SRS_table", date(1996, 1, 2), date(2026, 6, 11)),
    new_group_after=NEW_GROUP_AFTER,
)
CATALOGUES = {catalogue.name: catalogue for catalogue in (DPD, NOAA, SRS)}
PAPER_CATALOGUE, PAPER_CYCLES = DPD.name, (22, 23)
PAPER_BOUNDARIES = "paper"  # This names the paper's cycles when the settings have moved DPD's.
SYNTHETIC = "synthetic"  # The demo's catalogue is made up.


def read_published(content: bytes, name: str) -> Reading | None:
    """Read a file in a published catalogue's format. Any other file gives None."""
    for line in decode_text(content[:_OPENING_BYTES]).split("\n")[:_OPENING_LINES]:
        for catalogue in CATALOGUES.values():
            if catalogue.line_start.match(line):
                return replace(catalogue.read(content, name), kind=catalogue.name)
    return None


def catalogue_title(name: str) -> str:
    if name in CATALOGUES:
        return CATALOGUES[name].title
    return name.upper() if name == SYNTHETIC else name


def splice_in(catalogue: str, cycle: int) -> Splice | None:
    return CATALOGUES[catalogue].splices.get(cycle) if catalogue in CATALOGUES else None


def source_title(catalogue: str, cycle: int) -> str:
    """Who observed this cycle of the catalogue."""
    splices = CATALOGUES[catalogue].splices if catalogue in CATALOGUES else {}
    for number, splice in sorted(splices.items()):
        if cycle <= number:
            return splice.title if cycle == number else splice.before
    return catalogue_title(catalogue)
