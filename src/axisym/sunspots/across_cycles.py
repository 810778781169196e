"""Join the cycles' robustness tables, and adjust for having looked at many cycles."""

from collections import defaultdict
from typing import Any

import numpy as np

from axisym.stats.multiplicity import holm

Rows = list[dict[str, Any]]


def families(rows: Rows, names: tuple[str, ...]) -> dict[tuple[Any, ...], Rows]:
    """The rows that agree in these columns, in order of their first."""
    found = defaultdict(list)
    for row in rows:
        found[tuple(row[name] for name in names)].append(row)
    return dict(found)


def add_holm(rows: Rows, family: tuple[str, ...], column: str, into: str = "") -> None:
    for members in families(rows, family).values():
        adjusted = holm(np.array([row[column] for row in members], float))
        for row, value in zip(members, adjusted.tolist(), strict=True):
            row[into or f"{column}_holm"] = value


def _other_catalogue(choices: Rows) -> Rows:
    whole = [row for row in choices if row["choice"] == "all"]
    return [
        {**other, "catalogue": row["catalogue"], "choice": f"catalogue_{other['catalogue']}"}
        for row in whole
        for other in whole
        if (other["cycle"], other["test"]) == (row["cycle"], row["test"])
        and other["catalogue"] != row["catalogue"]
    ]


def join(shares: list[dict[str, Rows]]) -> dict[str, Rows]:
    tables = {name: [row for share in shares for row in share[name]] for name in shares[0]}
    for column in ("pvalue", "pvalue_clustered"):
        add_holm(tables["tests"], ("catalogue", "axis", "test"), column)
    add_holm(tables["scans"], ("catalogue", "scan"), "pvalue")
    add_holm(tables.get("terms", []), ("catalogue", "test", "terms"), "pvalue_clustered")
    for name in ("active_longitudes", "active_longitude_choices"):
        add_holm(tables.get(name, []), ("catalogue", "choice"), "pvalue")
    tables["choices"] += _other_catalogue(tables["choices"])
    tables["choices"].sort(key=lambda row: (row["catalogue"], row["cycle"]))
    return tables
