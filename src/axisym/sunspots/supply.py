"""Which files a cycle needs, and whether they can all be had."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any

from axisym.errors import InputError
from axisym.sunspots.births import histories
from axisym.sunspots.cycles import Cycle, cycle_number, known_cycles
from axisym.sunspots.extraction import FEWEST_GROUPS
from axisym.sunspots.reading import read_catalogue
from axisym.sunspots.sources import CYCLES, YEARS, Wanted
from axisym.sunspots.store import Copy, Store
from axisym.tables.text import read_bytes


@dataclass(frozen=True)
class CycleSupply:
    catalogue: str
    cycle: Cycle
    copies: list[Copy]
    archive: Copy | None = None
    archive_years: list[int] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)
    columns: dict[str, str] = field(default_factory=dict)

    def as_dict(self) -> dict[str, Any]:
        return {**vars(self), "cycle": self.cycle.as_dict()}


def _count_groups(copies: list[Copy], cycle: Cycle) -> int:
    readings = [read_catalogue(read_bytes(copy["path"]), copy["path"]) for copy in copies]
    sightings = (sighting for reading in readings for sighting in reading.sightings)
    return sum(cycle.holds(history[0].time) for history in histories(sightings))


class Supplier:
    def __init__(self, settings: Mapping[str, Any], *, fetching: bool) -> None:
        self._settings = settings
        self._store = Store(settings, fetching=fetching)
        self._own_cycles: dict[str, list[int]] = {}
        self.cycles = known_cycles(settings["cycle_starts"])
        self.catalogues = [*CYCLES, *settings["catalogues"]]

    def cycles_of(self, catalogue: str) -> list[int]:
        now = datetime.now(UTC).replace(tzinfo=None)
        if catalogue in CYCLES:
            return [n for n, c in self.cycles.items() if n in CYCLES[catalogue] and c.start < now]
        if catalogue not in self._own_cycles:
            own = self._settings["catalogues"][catalogue]
            reading = read_catalogue(read_bytes(own["file"]), own["file"], own["columns"])
            firsts = (history[0].time for history in histories(reading.sightings))
            counts = Counter(cycle_number(time, self.cycles) for time in firsts)
            self._own_cycles[catalogue] = [n for n in self.cycles if counts[n] >= FEWEST_GROUPS]
            if not self._own_cycles[catalogue]:
                raise InputError(f"{own['file']}: no cycle has {FEWEST_GROUPS} or more groups")
        return self._own_cycles[catalogue]

    def check_has(self, catalogue: str, number: int) -> None:
        held = self.cycles_of(catalogue)
        if number in held:
            return
        others = [name for name in self.catalogues if number in self.cycles_of(name)]
        if others:
            advice = f"{others[0]} has it: add --catalogue {others[0]}"
        elif number > max(self.cycles):
            advice = "no catalogue has it until its first month is set under cycle_starts"
        else:
            advice = "no catalogue has it"
        span = f"cycles {held[0]} to {held[-1]}" if len(held) > 1 else f"only cycle {held[0]}"
        raise InputError(f"{catalogue} has {span}, not cycle {number}; {advice}")

    def supply(self, catalogue: str, cycle: Cycle, *, network: bool = True) -> CycleSupply:
        if catalogue not in YEARS:
            columns = self._settings["catalogues"][catalogue]["columns"]
            return CycleSupply(catalogue, cycle, [self._store.own_file(catalogue)], columns=columns)
        this_year = datetime.now(UTC).year
        first, last = YEARS[catalogue]
        years = [year for year in cycle.years(this_year) if first <= year <= (last or year)]
        found = {
            y: self._store.obtain(Wanted.year_of(catalogue, y), network=network) for y in years
        }
        copies = [copy for copy in found.values() if copy]
        lacking = [year for year, copy in found.items() if not copy]
        archive = None
        if catalogue == "dpd":
            # Fetched even when no year needs it, to check our extraction against.
            archive = self._store.obtain(Wanted("archive"), network=network)
            if archive:
                return CycleSupply(catalogue, cycle, copies, archive, lacking)
        elif copies and (cycle.end is None or cycle.end.year >= this_year):
            # The running cycle ends with the last year that can be had.
            latest = max(copies[-1]["year"], cycle.start.year)
            lacking = [year for year in lacking if year <= latest]
        missing = [Wanted.year_of(catalogue, year).file_names[0] for year in lacking]
        if (
            not missing
            and len(copies) <= 3
            and (born := _count_groups(copies, cycle)) < FEWEST_GROUPS
        ):
            missing = [f"a longer g{years[-1]}.txt (the cycle has {born} groups so far)"]
        return CycleSupply(catalogue, cycle, copies, missing=missing)
