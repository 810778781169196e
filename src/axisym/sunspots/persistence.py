"""Each catalogue's memory of longitudes and pooled tests, over all its cycles."""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import product

import numpy as np

from axisym.stats.distributions.draws import stream
from axisym.stats.longitudes.frames import TooFewTimesError
from axisym.stats.longitudes.memory import HARMONICS, Memory
from axisym.stats.longitudes.pooled import RESAMPLES, pooled_result
from axisym.stats.longitudes.scan_input import Births, in_days
from axisym.stats.symmetry.clustered import NEST_DAYS
from axisym.stats.validation import Array
from axisym.sunspots.groups import Groups, Rows

_FOUND = ["pvalue", "rate", "shear", "share_bound"]
_POOLED = ["catalogue", *_FOUND, "main", "mode", "weights"]
_POOLED += ["first_cycle", "last_cycle", "cycles", "n", "equatorial_rate"]
COLUMNS = {
    "memory": [
        *("catalogue", "harmonic", "hemispheres", "lag"),
        *("correlation", "standard_error", "pairs"),
    ],
    "memory_scale": [
        *("catalogue", "main", "harmonic", "cycles", "n", "amplitude"),
        *("time_scale", "time_scale_lower", "time_scale_upper", "allowed_time_scale"),
        *("variance_factor", "independent_share"),
        *("independent_share_lower", "independent_share_upper"),
        *("groups_per_cycle", "independent_groups"),
        *("within", "within_error", "beyond", "beyond_error", "across", "across_error"),
    ],
    "pooled": _POOLED,
    "pooled_choices": _POOLED,
}


def joined(cycles: Iterable[Groups]) -> Births:
    columns = [
        (in_days(g.times), g.latitudes, g.longitudes, np.full(len(g.times), g.record["cycle"]))
        for g in cycles
    ]
    return Births(*map(np.concatenate, zip(*columns, strict=True)))


def pooled_questions(cycles: list[Groups]) -> Iterator[tuple[int, str, Births, Array]]:
    """The mode, the name of the weighting, and the groups that have a weight, with their weights.

    The first question is the main one: a pair of longitudes, with the groups counted.
    """
    births = joined(cycles)
    weightings = {
        "none": np.ones(len(births.days)),
        "greatest_area": np.concatenate([groups.area_weights for groups in cycles]),
    }
    for (name, weights), mode in product(weightings.items(), (2, 1)):
        if (kept := weights > 0).any():
            yield mode, name, Births(*(column[kept] for column in births)), weights[kept]


def _memory_tables(cycles: list[Groups]) -> dict[str, Rows]:
    births = joined(cycles)
    tables: dict[str, Rows] = {"memory": [], "memory_scale": []}
    if not births.latitudes.any():
        return tables
    complete = [groups for groups in cycles if groups.record["complete"]]
    size = float(np.mean([len(groups.times) for groups in complete or cycles]))
    for harmonic in HARMONICS:
        memory = Memory(births, harmonic)
        summary = memory.summary()
        tables["memory"] += [{"harmonic": harmonic, **row} for row in memory.rows()]
        tables["memory_scale"].append(
            {
                "harmonic": harmonic,
                "cycles": len(cycles),
                "n": len(births.days),
                **summary,
                "allowed_time_scale": NEST_DAYS,
                "groups_per_cycle": size,
                "independent_groups": size * summary["independent_share"],
            }
        )
    return tables


def _pooled_tables(cycles: list[Groups], seed: int) -> dict[str, Rows]:
    """A catalogue of one cycle gets no row."""
    rows = []
    for mode, weighting, births, weights in pooled_questions(cycles):
        rng = stream(seed, f"pooled/{cycles[0].record['catalogue']}/{mode}/{weighting}")
        with suppress(TooFewTimesError):
            result = pooled_result(births, mode, weights, RESAMPLES, rng)
            numbers = np.unique(births.cycles).tolist()
            rows.append(
                {name: getattr(result, name) for name in (*_FOUND, "mode", "n", "equatorial_rate")}
                | {"weights": weighting, "cycles": len(numbers)}
                | {"first_cycle": numbers[0], "last_cycle": numbers[-1]}
            )
    main = [row for row in rows if (row["mode"], row["weights"]) == (2, "none")]
    return {"pooled": main, "pooled_choices": rows}


def persistence_tables(every: list[Groups], seed: int) -> dict[str, Rows]:
    """Catalogues see the same Sun, so they are never pooled. The one with most cycles is `main`."""
    tables: dict[str, Rows] = {name: [] for name in COLUMNS}
    ranking = Counter(groups.record["catalogue"] for groups in every).most_common()
    for catalogue, _ in ranking:
        cycles = [groups for groups in every if groups.record["catalogue"] == catalogue]
        key = {"catalogue": catalogue, "main": catalogue == ranking[0][0]}
        for name, rows in (_memory_tables(cycles) | _pooled_tables(cycles, seed)).items():
            tables[name] += [key | row for row in rows]
    return tables
