"""The Monte Carlo studies of a run, and their split into jobs.

A folder under results/ holds each group of studies: simulations, theory, or studies/NAME.
"""

from functools import cache
from math import ceil

from axisym.bundle import REFERENCE
from axisym.configuration import Settings, read_yaml
from axisym.errors import InputError
from axisym.simulation.designs import TESTS, Studies, Study, cells, job_count

_MOST_PARTS = 20_000
_SECONDS_PER_COORDINATE = 2e-7
_THEORY_SHARE = 0.4  # The theory gets fewer replications, since its samples are larger.


@cache
def built_in_studies() -> dict[str, Studies]:
    return read_yaml(REFERENCE / "studies.yaml")


class StudyPlan:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        own = {f"studies/{name}": {name: study} for name, study in settings["studies"].items()}
        self.folders: dict[str, Studies] = built_in_studies() | own

    def _studies(self, folder: str) -> Studies:
        if folder not in self.folders:
            raise InputError(f"results/{folder}: there is no such study in the setting `studies`")
        return self.folders[folder]

    def own_study(self, name: str) -> Study:
        return self._studies(f"studies/{name}")[name]

    def designs(self, folder: str) -> Studies:
        """The studies without their titles, which change no count."""
        untitled = {name: study.copy() for name, study in self._studies(folder).items()}
        for study in untitled.values():
            study.pop("title", None)
        return untitled

    def replications(self, folder: str) -> int:
        return ceil(self._settings["replications"] * (_THEORY_SHARE if folder == "theory" else 1))

    def parts(self, folder: str) -> int:
        per_job = self._settings["points_per_job"]
        count = job_count(self._studies(folder), self.replications(folder), per_job)
        if count > _MOST_PARTS:
            raise InputError(f"setting points_per_job: {per_job} makes {count:,} jobs; raise it")
        return count

    def part_files(self, folder: str) -> list[str]:
        parts = self.parts(folder)
        return [f"results/{folder}/parts/{part}_of_{parts}.json" for part in range(parts)]

    def minutes_per_part(self, folder: str) -> int:
        """Several times what a laptop's core needs, for a scheduler's time limit."""
        work = 0.0
        for cell in cells(self._studies(folder)):
            work += cell.n * cell.p
            if any(TESTS[label].pairwise for label in cell.tests):
                work += cell.n**2 / 50
        seconds = work * self.replications(folder) / self.parts(folder) * _SECONDS_PER_COORDINATE
        return 5 + ceil(seconds / 60)
