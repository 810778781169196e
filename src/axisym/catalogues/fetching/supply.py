"""The files that one cycle is made from: what the fetch step hands to the next."""

import hashlib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Self

from axisym import files
from axisym.catalogues.fetching.addresses import HOW_TO_SUPPLY
from axisym.catalogues.fetching.copies import Copy, is_intact
from axisym.catalogues.known import CATALOGUES, SYNTHETIC, Cycle, OwnCatalogue
from axisym.catalogues.observations.first_sightings import Record
from axisym.errors import AxisymError

_ABOUT_THE_FETCH = ("final", "mirror", "awaited", "outage")


@dataclass(frozen=True)
class CycleSupply:
    catalogue: str
    cycle: Cycle
    copies: list[Copy] = field(default_factory=list)
    archive: Copy | None = None
    archive_years: list[int] = field(default_factory=list)
    # The cycle cannot be analysed without these files.
    missing: list[str] = field(default_factory=list)
    # A user's catalogue has its settings here, with the path of our copy as `file`.
    own: OwnCatalogue | None = None
    new_group_after: float | None = None
    # The table of daily reports is there only to be compared with them.
    reports_only: bool = False
    # The cycle has ended and the catalogue has all its years, so data that stop early are a hole.
    due_in_full: bool = False

    # The other fields describe the fetch, and the first observations do not depend on them.
    final: bool = False
    mirror: str = ""
    # These files were looked for in vain, and a user may put them there.
    awaited: list[str] = field(default_factory=list)
    # This says which server's failure may have left the data behind.
    outage: str = ""

    @property
    def lack(self) -> str:
        return f"{self.catalogue} cycle {self.cycle.number} lacks {', '.join(self.missing)}"

    @property
    def is_daily(self) -> bool:
        published = not self.own and self.catalogue in CATALOGUES
        return published and CATALOGUES[self.catalogue].table is not None

    def is_intact(self, root: Path) -> bool:
        return all(is_intact(copy, root) for copy in [*self.copies, self.archive] if copy)

    def could_change(self, settings: Mapping[str, Any], root: Path) -> bool:
        """Whether another fetch with the same settings could find anything else."""
        return (
            settings["refresh"]
            or not (self.final or settings["offline"])
            or self.mirror != mirror_state(settings["mirror"])
            or any((root / path).exists() for path in self.awaited)
            or not self.is_intact(root)
        )

    def failures(self, record: Record, *, strict: bool) -> list[str]:
        """The reasons for which a run that asked for this cycle ends with an error."""
        found = []
        if self.outage and (strict or self.is_daily):
            found.append(f"{self.outage}. Run again later, or add --offline to accept that")
        if strict and (holes := record.get("holes")):
            name = f"{self.catalogue} cycle {self.cycle.number}"
            found.append(f"{name} has a hole, so it is partial: {'; '.join(holes)}")
        return found

    def as_dict(self) -> dict[str, Any]:
        return {**asdict(self), "cycle": self.cycle.as_dict()}

    def as_parameter(self) -> dict[str, Any]:
        """What the first observations depend on."""
        return {key: value for key, value in self.as_dict().items() if key not in _ABOUT_THE_FETCH}

    @classmethod
    def from_dict(cls, fields: dict[str, Any]) -> Self:
        """Fields that only an earlier release stored are left out."""
        known = {key: value for key, value in fields.items() if key in cls.__dataclass_fields__}
        return cls(**{**known, "cycle": Cycle.from_dict(fields["cycle"])})

    @classmethod
    def load(cls, path: Path) -> Self:
        return cls.from_dict(files.read_json(path))


def mirror_state(mirror: str | None) -> str:
    """A checksum of the names, sizes and dates of the mirror's files."""
    listing = []
    for path in Path(mirror).glob("*") if mirror else []:
        with suppress(OSError):
            status = path.stat()
            listing.append((path.name, status.st_size, status.st_mtime_ns))
    return hashlib.sha256(ascii(sorted(listing)).encode()).hexdigest()


def missing_files_error(lacks: list[str]) -> AxisymError:
    return AxisymError("\n  ".join(["catalogue files are missing:", *lacks, HOW_TO_SUPPLY]))


def synthetic_supply(cycle: Cycle, path: str) -> CycleSupply:
    copy = Copy(path=path, year=None, source=SYNTHETIC, address="", sha256="", pin="not pinned")
    return CycleSupply(SYNTHETIC, cycle, [copy])
