"""One cycle's scan for active longitudes, its sensitivity, and the choices that might move it."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from axisym.catalogues.births import FEWEST_GROUPS
from axisym.simulation.seeds import stream
from axisym.stats.longitudes.active_longitudes import (
    RESAMPLES,
    ActiveLongitudeResult,
    active_longitude_scan,
    describe,
)
from axisym.stats.longitudes.frame_search import FrameSearch, TooFewTimesError
from axisym.stats.longitudes.scan_input import in_days
from axisym.stats.validation import Array
from axisym.sunspots.groups import KEY, Groups
from axisym.sunspots.options import Robustness
from axisym.sunspots.sensitivity import detectable_shares

Rows = list[dict[str, Any]]
CHOICE_RESAMPLES = 499
_CANDIDATE = ["mode", "rate", "shear", "hemisphere", "pvalue"]
_DETAILS = ["equatorial_rate", "longitude", "amplitude", "least_pvalue", "critical_pvalue"]
_SIZES = ["n", "terms", "resamples", "complete"]
_SHARES = ["detectable_share", "detectable_share_of_hemisphere"]
COLUMNS = {
    "active_longitudes": [*KEY, *_CANDIDATE, "pvalue_holm", *_SHARES, *_DETAILS, *_SIZES],
    "active_longitude_choices": [*KEY, "choice", *_CANDIDATE, "pvalue_holm", *_DETAILS, *_SIZES],
}


def _search(groups: Groups, terms: int) -> FrameSearch:
    return FrameSearch(in_days(groups.times), groups.latitudes, terms)


def scan_of_row(groups: Groups, row: Mapping[str, Any]) -> ActiveLongitudeResult:
    """The whole result behind a row of active_longitudes.csv, without resampling again."""
    search = _search(groups, row["terms"])
    return describe(
        search,
        groups.longitudes,
        row["pvalue"],
        row["critical_pvalue"],
        row["resamples"],
        dated=True,
    )


def active_longitude_tables(groups: Groups, settings: Robustness, seed: int) -> dict[str, Rows]:
    """No row where there are too few groups or times."""
    name = f"active_longitudes/{groups.record['catalogue']}/{groups.record['cycle']}"

    def rows(choice: str, kept: Array, resamples: int, weights: Array | None = None) -> Rows:
        if kept.sum() < FEWEST_GROUPS:
            return []
        try:
            scan = active_longitude_scan(
                groups.times[kept],
                groups.latitudes[kept],
                groups.longitudes[kept],
                terms=settings["terms"],
                n_resamples=resamples,
                rng=stream(seed, f"{name}/{choice}"),
                weights=None if weights is None else weights[kept],
            )
        except TooFewTimesError:
            return []
        found = {column: getattr(scan, column) for column in [*_CANDIDATE, *_DETAILS, "n", "terms"]}
        return [{"choice": choice, **found, "resamples": resamples}]

    whole = rows("all", np.ones(len(groups.times), bool), RESAMPLES)
    areas = groups.area_weights
    return {
        "active_longitudes": [
            row
            | detectable_shares(
                _search(groups, row["terms"]),
                groups.longitudes,
                row["critical_pvalue"],
                stream(seed, f"{name}/planted"),
            )
            for row in whole
        ],
        "active_longitude_choices": [
            *whole,
            *rows("no_east_limb", groups.born_in_sight(settings["east_limb"]), CHOICE_RESAMPLES),
            *rows("greatest_area", areas > 0, CHOICE_RESAMPLES, areas),
        ],
    }
