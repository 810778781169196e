"""The solar cycles of a run. A key such as "dpd_23" names one cycle of one catalogue."""

from collections import Counter
from collections.abc import Callable, Iterable
from datetime import UTC, datetime
from functools import cache
from pathlib import Path
from typing import Any, Literal

from axisym import files
from axisym.catalogues.any_format import birth_times
from axisym.catalogues.fetching.addresses import without_credentials
from axisym.catalogues.fetching.supply import CycleSupply, missing_files_error, synthetic_supply
from axisym.catalogues.known import (
    CATALOGUES,
    PAPER_BOUNDARIES,
    PAPER_CATALOGUE,
    PAPER_CYCLES,
    SYNTHETIC,
    Cycle,
    cycle_number,
    known_cycles,
)
from axisym.catalogues.observations.first_sightings import FEWEST_GROUPS
from axisym.configuration import Settings, fetch_settings
from axisym.errors import InputError
from axisym.provenance.receipts import STATE

# The sets of solar cycles that targets analyse.
Selection = Literal["chosen", "paper", "replication", "every", "selected", "demo"]
SYNTHETIC_CATALOGUE = "results/demo/synthetic_catalogue.txt"
SUPPLY = f"{STATE}/supply/{{key}}.json"
FETCH_MEMORY = f"{STATE}/fetch-memory-{{run}}.json"  # One run's fetch jobs share this.


def _catalogue(key: str) -> str:
    return key.rpartition("_")[0]


class CyclePlan:
    """`wait_for_fetch` is the `get` of Snakemake's checkpoint, which raises until it has ended."""

    def __init__(
        self,
        settings: Settings,
        root: Path = Path(),
        wait_for_fetch: Callable[[str], object] = lambda key: None,
    ) -> None:
        self._settings, self.root, self._wait_for_fetch = settings, root.absolute(), wait_for_fetch
        self._cycles = known_cycles(settings["cycle_starts"])
        # A user's catalogue takes the place of a published one of the same name.
        self._catalogues = list(dict.fromkeys([*CATALOGUES, *settings["catalogues"]]))
        self._numbers_in = cache(self._find_numbers)
        self._fetched_before = {path.stem for path in self.root.glob(SUPPLY.format(key="*"))}

    def _find_numbers(self, catalogue: str) -> list[int]:
        """The numbers of the cycles that a catalogue has."""
        if own := self._settings["catalogues"].get(catalogue):
            counts = Counter(cycle_number(time, self._cycles) for time in birth_times(own))
            if not (found := [n for n in self._cycles if counts[n] >= FEWEST_GROUPS]):
                raise InputError(f"{own['file']}: no cycle has {FEWEST_GROUPS} or more groups")
            return found
        now, served = datetime.now(UTC).replace(tzinfo=None), CATALOGUES[catalogue].cycles
        return [n for n, cycle in self._cycles.items() if n in served and cycle.start < now]

    def _check_has(self, catalogue: str, number: int) -> None:
        if catalogue not in self._catalogues:
            raise InputError(f"there is no catalogue {catalogue!r}")
        if number in (held := self._numbers_in(catalogue)):
            return
        if others := [name for name in self._catalogues if number in self._numbers_in(name)]:
            advice = f"{others[0]} has it: choose that catalogue (--catalogue {others[0]})"
        elif number > max(self._cycles):
            advice = "no catalogue has it until its first month is set under cycle_starts"
        else:
            advice = "no catalogue has it"
        span = f"cycles {held[0]} to {held[-1]}" if len(held) > 1 else f"only cycle {held[0]}"
        raise InputError(f"{catalogue} has {span}, not cycle {number}; {advice}")

    def _checked_keys(self, cycles: Iterable[tuple[str, int]]) -> list[str]:
        for catalogue, number in (distinct := dict.fromkeys(cycles)):
            self._check_has(catalogue, number)
        return [f"{catalogue}_{number}" for catalogue, number in distinct]

    def keys(self, selection: Selection) -> list[str]:
        settings = self._settings
        match selection:
            case "chosen":
                numbers = sorted(settings["cycles"])
                return self._checked_keys((settings["catalogue"], n) for n in numbers)
            case "selected":
                selections = settings["selections"].values()
                return self._checked_keys((each["catalogue"], each["cycle"]) for each in selections)
            case "every":
                return [f"{name}_{n}" for name in self._catalogues for n in self._numbers_in(name)]
            case "paper":  # The claims keep the paper's boundaries, even if the settings do not.
                usual = known_cycles()
                return [
                    f"{PAPER_CATALOGUE if self._cycles[n] == usual[n] else PAPER_BOUNDARIES}_{n}"
                    for n in PAPER_CYCLES
                ]
            case "replication":
                return list(dict.fromkeys(self.keys("paper") + self.keys("chosen")))
            case "demo":
                return [f"{SYNTHETIC}_{number}" for number in PAPER_CYCLES]

    def _catalogue_and_cycle(self, key: str) -> tuple[str, Cycle]:
        catalogue, _, number = key.rpartition("_")
        if catalogue in (PAPER_BOUNDARIES, SYNTHETIC) and int(number) in PAPER_CYCLES:
            name = SYNTHETIC if catalogue == SYNTHETIC else PAPER_CATALOGUE
            return name, known_cycles()[int(number)]
        self._check_has(catalogue, int(number))
        return catalogue, self._cycles[int(number)]

    def request(self, key: str) -> dict[str, Any]:
        """What a fetch is asked for. It is recorded, so its addresses lose their credentials."""
        catalogue, cycle = self._catalogue_and_cycle(key)
        own = self._settings["catalogues"].get(catalogue)
        return {
            "catalogue": catalogue,
            "cycle": cycle.as_dict(),
            "own": own,
            "own_sha256": files.sha256(own["file"]) if own else None,
            "settings": without_credentials(fetch_settings(self._settings)),
        }

    def supply_files(self, keys: list[str]) -> list[str]:
        """The outputs of these cycles' fetches. The demo's cycles have none."""
        return [SUPPLY.format(key=key) for key in keys if _catalogue(key) != SYNTHETIC]

    def supply(self, key: str) -> CycleSupply:
        """What the cycle's fetch found.

        A first fetch is not waited for, and the cycle lacks nothing until it has ended. A dry run
        in a new folder then shows the whole plan.
        """
        if key in self._fetched_before:
            self._wait_for_fetch(key)
        return self._stored_supply(key)

    def _stored_supply(self, key: str) -> CycleSupply:
        catalogue, cycle = self._catalogue_and_cycle(key)
        if catalogue == SYNTHETIC:
            return synthetic_supply(cycle, SYNTHETIC_CATALOGUE)
        path = self.root / SUPPLY.format(key=key)
        return CycleSupply.load(path) if path.exists() else CycleSupply(catalogue, cycle)

    def lacks(self, selection: Selection) -> list[str]:
        """A sentence for each of these cycles that cannot be had."""
        return [supply.lack for supply in map(self.supply, self.keys(selection)) if supply.missing]

    def require(self, selection: Selection) -> None:
        """Raise if one of these cycles cannot be had, once every fetch has said what it lacks."""
        lacks, outputs = self.lacks(selection), self.supply_files(self.keys(selection))
        if lacks and all((self.root / path).exists() for path in outputs):
            raise missing_files_error(lacks)

    def available(self, selection: Selection) -> list[str]:
        """The keys of those of these cycles that can be had. A strict run requires them all."""
        if self._settings["strict"]:
            self.require(selection)
        return [key for key in self.keys(selection) if not self.supply(key).missing]

    def of_largest_catalogue(self) -> list[str]:
        """The available cycles of the catalogue that has most. Simulated Suns are fitted to it."""
        keys = self.available("every")
        largest = dict(Counter(map(_catalogue, keys)).most_common(1))
        return [key for key in keys if _catalogue(key) in largest]

    def must_look_again(self, key: str) -> bool:
        """Whether a fetch with the same request could now find something else."""
        try:
            return self._stored_supply(key).could_change(self._settings, self.root)
        except (OSError, ValueError, TypeError):
            return True
