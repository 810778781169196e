"""The solar cycles of a run. A key such as "dpd_23" names one cycle of one catalogue."""

from pathlib import Path
from typing import Any

from axisym import files
from axisym.catalogues.choice import Choice
from axisym.catalogues.fetching.addresses import without_credentials
from axisym.catalogues.fetching.supply import CycleSupply, synthetic_supply
from axisym.catalogues.known import (
    PAPER_BOUNDARIES,
    PAPER_CATALOGUE,
    PAPER_CYCLES,
    SYNTHETIC,
    Cycle,
    known_cycles,
)
from axisym.configuration import Settings, fetch_settings
from axisym.pipeline.targets import Selection
from axisym.provenance.receipts import STATE

SYNTHETIC_CATALOGUE = "results/demo/synthetic_catalogue.txt"
SUPPLY = f"{STATE}/supply/{{key}}.json"
DEAD_HOSTS = STATE / "dead-hosts.json"  # One run's fetch jobs share this.


def is_fetched(key: str) -> bool:
    return key.rpartition("_")[0] != SYNTHETIC


class CyclePlan:
    def __init__(self, settings: Settings, root: Path = Path()) -> None:
        self._settings, self.root = settings, root.absolute()
        self._choice = Choice(settings["cycle_starts"], settings["catalogues"])
        self._fetched_before = {path.stem for path in self.root.glob(SUPPLY.format(key="*"))}

    def keys(self, selection: Selection) -> list[str]:
        choice, catalogue = self._choice, self._settings["catalogue"]
        match selection:
            case "chosen":
                for number in self._settings["cycles"]:
                    choice.check_has(catalogue, number)
                return [f"{catalogue}_{number}" for number in sorted(self._settings["cycles"])]
            case "paper":  # The claims keep the paper's boundaries, even if the settings do not.
                usual = known_cycles()
                return [
                    f"{PAPER_CATALOGUE if choice.cycles[n] == usual[n] else PAPER_BOUNDARIES}_{n}"
                    for n in PAPER_CYCLES
                ]
            case "replication":
                return list(dict.fromkeys(self.keys("paper") + self.keys("chosen")))
            case "every":
                return [f"{name}_{n}" for name in choice.catalogues for n in choice.cycles_of(name)]
            case "selected":
                chosen = [
                    (s["catalogue"], s["cycle"]) for s in self._settings["selections"].values()
                ]
                for name, number in chosen:
                    choice.check_has(name, number)
                return list(dict.fromkeys(f"{name}_{number}" for name, number in chosen))
            case "demo":
                return [f"{SYNTHETIC}_{number}" for number in PAPER_CYCLES]

    def meaning(self, key: str) -> tuple[str, Cycle]:
        catalogue, _, number = key.rpartition("_")
        if catalogue in (PAPER_BOUNDARIES, SYNTHETIC) and int(number) in PAPER_CYCLES:
            name = SYNTHETIC if catalogue == SYNTHETIC else PAPER_CATALOGUE
            return name, known_cycles()[int(number)]
        self._choice.check_has(catalogue, int(number))
        return catalogue, self._choice.cycles[int(number)]

    def request(self, key: str) -> dict[str, Any]:
        """What a fetch is asked for. It is recorded, so its addresses lose their credentials."""
        catalogue, cycle = self.meaning(key)
        own = self._settings["catalogues"].get(catalogue)
        return {
            "catalogue": catalogue,
            "cycle": cycle.as_dict(),
            "own": own,
            "own_sha256": files.sha256(own["file"]) if own else None,
            "settings": without_credentials(fetch_settings(self._settings)),
        }

    def was_fetched_before(self, key: str) -> bool:
        return key in self._fetched_before

    def supply(self, key: str) -> CycleSupply:
        """What the cycle's fetch found. One that is yet to be made lacks nothing so far."""
        catalogue, cycle = self.meaning(key)
        if not is_fetched(key):
            return synthetic_supply(cycle, SYNTHETIC_CATALOGUE)
        path = self.root / SUPPLY.format(key=key)
        return CycleSupply.load(path) if path.exists() else CycleSupply(catalogue, cycle)

    def available(self, selection: Selection) -> list[str]:
        return [key for key in self.keys(selection) if not self.supply(key).missing]

    def lacks(self, selection: Selection) -> list[str]:
        return [supply.lack for supply in map(self.supply, self.keys(selection)) if supply.missing]

    def must_look_again(self, key: str) -> bool:
        """Whether a fetch with the same request could now find something else."""
        try:
            return self.supply(key).could_change(self._settings, self.root)
        except (OSError, ValueError, TypeError):
            return True
