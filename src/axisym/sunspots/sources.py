"""Which files make up a catalogue, where they are published, and how a copy is checked."""

import hashlib
import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import cache

from axisym.bundle import reference_rows
from axisym.errors import InputError
from axisym.sunspots.formats import FIRST_DEBRECEN_YEAR, FIRST_NOAA_YEAR
from axisym.sunspots.reading import read_catalogue

# The first and last year of each catalogue, and the cycles that it serves.
YEARS: dict[str, tuple[int, int | None]] = {"dpd": (1874, 2018), "noaa": (FIRST_NOAA_YEAR, None)}
CYCLES = {"dpd": range(11, 25), "noaa": range(22, 1000)}
HOW_TO_SUPPLY = (
    "To supply them, run without --offline on a machine with a network, or put the files in a "
    "folder and name it with --mirror. For DPD and GPR years, the authors' archive births_g.rda "
    "can stand in. The next run looks again."
)


@cache
def _pins() -> dict[tuple[str, str], str]:
    return {(row["series"], row["year"]): row["sha256"] for row in reference_rows("pins.csv")}


@dataclass(frozen=True)
class Wanted:
    """One year of the series DPD, GPR or NOAA, or the series "archive"."""

    series: str
    year: int | None = None

    @classmethod
    def year_of(cls, catalogue: str, year: int) -> "Wanted":
        if catalogue == "noaa":
            return cls("NOAA", year)
        return cls("DPD" if year >= FIRST_DEBRECEN_YEAR else "GPR", year)

    @property
    def folder(self) -> str:
        return "noaa" if self.series == "NOAA" else "dpd"

    @property
    def pin(self) -> str | None:
        return _pins().get((self.series, str(self.year or "")))

    def addresses(self, configured: Mapping[str, list[str]]) -> list[tuple[str, str]]:
        """(source, address), best first. Configured addresses replace the published ones."""
        year = str(self.year)
        if self.series in configured:
            return [("configured", a.replace("{year}", year)) for a in configured[self.series]]
        return [
            (row["source"], row["address"].replace("{year}", year))
            for row in reference_rows("sources.csv")
            if row["series"] == self.series
            and int(row["first"] or 0) <= (self.year or 0) <= int(row["last"] or 9999)
        ]

    @property
    def file_names(self) -> list[str]:
        names = [address.rsplit("/", 1)[1] for _, address in self.addresses({})]
        reduced = [f"g{self.series}{self.year}.txt"] if self.series in ("DPD", "GPR") else []
        return list(dict.fromkeys(names + reduced))

    def matches_pin(self, content: bytes) -> bool:
        if self.series != "archive":
            # Pins are of the group rows with CR LF, so that any edition of the same rows matches.
            rows = content.removeprefix(b"\xef\xbb\xbf").splitlines()
            content = b"".join(row + b"\r\n" for row in rows if row.startswith(b"g"))
        return hashlib.sha256(content).hexdigest() == self.pin

    def last_observation(self, content: bytes, name: str) -> datetime:
        """Read a copy in full, which is the only check that an unpinned one can have."""
        reading = read_catalogue(content, name)
        times = [sighting.time for sighting in reading.sightings]
        if reading.kind != self.folder or not times or {t.year for t in times} != {self.year}:
            raise InputError(f"{name}: does not hold the {self.series} rows of {self.year}")
        return max(times)

    def mismatch(self, content: bytes) -> str:
        if re.match(rb"\s*<", content):
            return "an HTML page, not the catalogue"
        return "does not match its pin"


def published_address(file_name: str, year: int | None) -> str | None:
    """Where a file that came from a mirror is published."""
    addresses = (
        row["address"].replace("{year}", str(year)) for row in reference_rows("sources.csv")
    )
    return next((address for address in addresses if address.endswith(f"/{file_name}")), None)
