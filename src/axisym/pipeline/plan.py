"""What a run consists of, given its settings and the data that can be had."""

from functools import cached_property
from math import ceil

from axisym.bundle import REFERENCE
from axisym.errors import AxisymError, InputError
from axisym.pipeline.environment import machine, package_versions
from axisym.pipeline.settings import Settings, read_yaml
from axisym.simulation.designs import Studies, cells, job_count
from axisym.sunspots.cycles import known_cycles
from axisym.sunspots.sources import HOW_TO_SUPPLY
from axisym.sunspots.supply import CycleSupply, Supplier

PAPER_CYCLES = (22, 23)
_MOST_PARTS = 20_000
_THEORY_SHARE = 0.4  # of the replications: its samples are ten times larger


class Plan:
    """A key such as "dpd_23" names one cycle of one catalogue."""

    SYNTHETIC_CATALOGUE = "results/demo/synthetic_catalogue.txt"

    def __init__(self, settings: Settings, *, fetching: bool) -> None:
        self._settings = settings
        self._supplier = Supplier(settings, fetching=fetching)
        self._supplies: dict[str, CycleSupply] = {}

    def supply(self, key: str) -> CycleSupply:
        if key not in self._supplies:
            self._supplies[key] = self._supply(key, network=True)
        return self._supplies[key]

    def _supply(self, key: str, network: bool) -> CycleSupply:
        catalogue, number = key.rsplit("_", 1)
        if catalogue == "synthetic":
            origin = {"source": "synthetic", "address": "", "sha256": "", "pin": "not pinned"}
            copy = {"path": self.SYNTHETIC_CATALOGUE, "year": None, **origin}
            return CycleSupply(catalogue, known_cycles()[int(number)], [copy])
        if catalogue == "paper":
            return self._supplier.supply("dpd", known_cycles()[int(number)], network=network)
        return self._supplier.supply(catalogue, self._supplier.cycles[int(number)], network=network)

    def chosen_keys(self) -> list[str]:
        catalogue = self._settings["catalogue"]
        for number in self._settings["cycles"]:
            self._supplier.check_has(catalogue, number)
        return [f"{catalogue}_{number}" for number in sorted(self._settings["cycles"])]

    def paper_keys(self) -> list[str]:
        """The claims keep the paper's boundaries, even if the settings move them."""
        usual = known_cycles()
        return [
            f"{'dpd' if self._supplier.cycles[n] == usual[n] else 'paper'}_{n}"
            for n in PAPER_CYCLES
        ]

    def replication_keys(self) -> list[str]:
        return list(dict.fromkeys(self.chosen_keys() + self.paper_keys()))

    def cycle_keys(self) -> list[str]:
        supplier = self._supplier
        return [f"{name}_{n}" for name in supplier.catalogues for n in supplier.cycles_of(name)]

    def _available(self, keys: list[str]) -> list[str]:
        return [key for key in keys if not self.supply(key).missing]

    def missing(self, keys: list[str]) -> list[str]:
        """A sentence for each of these cycles that lacks a file."""
        return [
            f"{supply.catalogue} cycle {supply.cycle.number} lacks {', '.join(supply.missing)}"
            for supply in map(self.supply, keys)
            if supply.missing
        ]

    def require(self, keys: list[str]) -> None:
        if missing := self.missing(keys):
            raise AxisymError(
                "\n  ".join(["catalogue files are missing:", *missing, HOW_TO_SUPPLY])
            )

    def paper(self) -> list[str]:
        return self._available(self.paper_keys())

    def every_cycle(self) -> list[str]:
        return self._available(self.cycle_keys())

    def shown(self, home: str) -> list[str]:
        if home == "results/demo":
            return [f"synthetic_{number}" for number in PAPER_CYCLES]
        return self._available(self.chosen_keys())

    def notebook_cycles(self, notebook: str) -> list[str]:
        """The real cycles that a notebook may show. None is downloaded for its sake alone."""
        if notebook.startswith("3"):
            supply = self._supplies.get("noaa_25") or self._supply("noaa_25", network=False)
            if not supply.missing:
                self._supplies["noaa_25"] = supply
                return ["noaa_25"]
        return [] if notebook.startswith("2") else self.paper()

    @cached_property
    def _built_in(self) -> dict[str, Studies]:
        return read_yaml(REFERENCE / "studies.yaml")

    def studies(self, folder: str) -> Studies:
        name = folder.removeprefix("studies/")
        return self._built_in[folder] if name == folder else {name: self._settings["studies"][name]}

    def designs(self, folder: str) -> Studies:
        """The studies without their titles, which change no count."""
        return {
            name: {key: value for key, value in study.items() if key != "title"}
            for name, study in self.studies(folder).items()
        }

    def replications(self, folder: str) -> int:
        return ceil(self._settings["replications"] * (_THEORY_SHARE if folder == "theory" else 1))

    def parts(self, folder: str) -> int:
        per_job = self._settings["points_per_job"]
        count = job_count(self.studies(folder), self.replications(folder), per_job)
        if count > _MOST_PARTS:
            raise InputError(f"setting points_per_job: {per_job} makes {count:,} jobs; raise it")
        return count

    def minutes_per_part(self, folder: str) -> int:
        """Several times what a laptop's core needs, for a scheduler's time limit."""
        work = sum(
            cell.n * (cell.p + cell.n / 50 * ("GI" in cell.tests))
            for cell in cells(self.studies(folder))
        )
        return 5 + ceil(work * self.replications(folder) / self.parts(folder) * 2e-7 / 60)

    @cached_property
    def environment(self) -> dict[str, str]:
        return {**machine(), **package_versions()}
