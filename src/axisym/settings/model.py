"""The settings, once checked. docs/configuration.md describes each."""

from typing import Any, TypedDict

from axisym.catalogues.fetching.store import FetchSettings
from axisym.catalogues.known import OwnCatalogue
from axisym.simulation.designs import Studies


class Robustness(TypedDict):
    terms: int | None
    east_limb: float
    least_area: float


class Settings(FetchSettings):
    seed: int
    replications: int
    points_per_job: int
    catalogue: str
    cycles: list[int]
    cycle_starts: dict[str, str]
    catalogues: dict[str, OwnCatalogue]
    robustness: Robustness
    selections: dict[str, dict[str, Any]]
    studies: Studies
    strict: bool


def fetch_settings(settings: Settings) -> FetchSettings:
    return FetchSettings(
        mirror=settings["mirror"],
        offline=settings["offline"],
        refresh=settings["refresh"],
        accept_other_editions=settings["accept_other_editions"],
        addresses=settings["addresses"],
        download=settings["download"],
        daily_reports=settings["daily_reports"],
    )
