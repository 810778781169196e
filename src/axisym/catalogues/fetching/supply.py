"""The files that one cycle is made from: what the fetch step hands to the next."""

import hashlib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Self

from axisym import files
from axisym.catalogues.fetching.addresses import HOW_TO_SUPPLY
from axisym.catalogues.fetching.copies import NOTE_SUFFIX, RAW, Copy, is_intact
from axisym.catalogues.known import CATALOGUES, SYNTHETIC, Catalogue, Cycle, OwnCatalogue
from axisym.catalogues.observations.first_sightings import Record
from axisym.errors import AxisymError

_ABOUT_THE_FETCH = ("final", "at_hand", "outage")


@dataclass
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
    # The table of daily reports is there only to be compared with them.
    reports_only: bool = False
    # The cycle has ended and the catalogue has all its years, so data that stop early are a hole.
    due_in_full: bool = False

    # The other fields describe the fetch, and the first observations do not depend on them.
    final: bool = False
    at_hand: str = ""  # This is what `files_at_hand` gave.
    # This says which server's failure may have left the data behind.
    outage: str = ""

    @property
    def lack(self) -> str:
        return f"{self.catalogue} cycle {self.cycle.number} lacks {', '.join(self.missing)}"

    @property
    def published(self) -> Catalogue | None:
        """A user's catalogue may have the name of a published one."""
        return None if self.own else CATALOGUES.get(self.catalogue)

    def is_intact(self, root: Path) -> bool:
        return all(is_intact(copy, root) for copy in [*self.copies, self.archive] if copy)

    def could_change(self, settings: Mapping[str, Any], root: Path) -> bool:
        """Whether another fetch with the same settings could find anything else."""
        return (
            settings["refresh"]
            or not (self.final or settings["offline"])
            or self.at_hand != files_at_hand(self.catalogue, settings["mirror"], root)
            or not self.is_intact(root)
        )

    def failures(self, record: Record, *, strict: bool) -> list[str]:
        """The reasons for which a run that asked for this cycle ends with an error."""
        found = []
        if self.outage and (strict or (self.published and self.published.table)):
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


def files_at_hand(catalogue: str, mirror: str | None, root: Path) -> str:
    """A checksum that changes with the mirror's files, and with those a user puts in data/raw."""
    paths = list(Path(mirror).glob("*")) if mirror else []
    for path in (root / RAW / catalogue).glob("*"):
        if not (path.name.endswith(NOTE_SUFFIX) or Path(f"{path}{NOTE_SUFFIX}").exists()):
            paths.append(path)
    listing = []
    for path in paths:
        with suppress(OSError):
            status = path.stat()
            listing.append((path.name, status.st_size, status.st_mtime_ns))
    return hashlib.sha256(ascii(sorted(listing)).encode()).hexdigest()


def missing_files_error(lacks: list[str]) -> AxisymError:
    return AxisymError("\n  ".join(["catalogue files are missing:", *lacks, HOW_TO_SUPPLY]))


def synthetic_supply(cycle: Cycle, path: str) -> CycleSupply:
    copy = Copy(path=path, year=None, source=SYNTHETIC, address="", sha256="", pin="not pinned")
    return CycleSupply(SYNTHETIC, cycle, [copy])
