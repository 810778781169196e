"""Add up the jobs' shares of a study."""

from collections.abc import Iterable
from typing import Any

KEY = ["exercise", "alternative", "n", "level", "test"]


def add_up(shares: Iterable[list[dict[str, Any]]]) -> list[dict[str, Any]]:
    totals: dict[tuple[Any, ...], dict[str, Any]] = {}
    for share in shares:
        for row in share:
            empty = {**row, "rejections": 0, "replications": 0}
            total = totals.setdefault(tuple(row[name] for name in KEY), empty)
            total["rejections"] += row["rejections"]
            total["replications"] += row["replications"]
    return list(totals.values())
