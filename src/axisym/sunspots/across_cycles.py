"""Join the cycles' robustness tables, and adjust for having looked at many cycles."""

from collections import defaultdict
from typing import Any

import numpy as np

from axisym.stats.multiplicity import holm

Rows = list[dict[str, Any]]


def _adjust(rows: Rows, family: tuple[str, ...], column: str) -> None:
    families = defaultdict(list)
    for row in rows:
        families[tuple(row[name] for name in family)].append(row)
    for members in families.values():
        adjusted = holm(np.array([row[column] for row in members], float))
        for row, value in zip(members, adjusted.tolist(), strict=True):
            row[f"{column}_holm"] = value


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
        _adjust(tables["tests"], ("catalogue", "axis", "test"), column)
    _adjust(tables["scans"], ("catalogue", "scan"), "pvalue")
    tables["choices"] += _other_catalogue(tables["choices"])
    tables["choices"].sort(key=lambda row: (row["catalogue"], row["cycle"]))
    return tables
