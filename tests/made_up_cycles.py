"""Cycles of our own making, for the analyses and their sentences."""

import numpy as np

from axisym.sunspots.groups import Groups

SETTINGS = {"terms": None, "east_limb": 60, "least_area": 10}


def made_up(days, latitudes, longitudes, *, catalogue="mine", cycle=23, names=None, **columns):
    """`columns` may give `meridian` and `greatest`; without them they are blank."""
    blank = np.full(len(days), np.nan)
    record = {"catalogue": catalogue, "cycle": cycle, "complete": False, "from_archive": 0}
    return Groups(
        record | {"start": "1996-08", "end": "2008-12"},
        np.arange(len(days)).astype(str) if names is None else np.array(names),
        np.datetime64("1997-01-01", "s") + (np.asarray(days) * 86400).astype("m8[s]"),
        np.asarray(latitudes, float),
        np.asarray(longitudes, float) % 360,
        columns.get("meridian", blank),
        blank,
        columns.get("greatest", blank),
    )


def independent(rng, n, span=3600):
    """Days in order, latitudes and even longitudes."""
    days = np.sort(rng.uniform(0, span, n))
    return days, rng.choice([-1, 1], n) * rng.normal(26 - days / 200, 3), rng.uniform(0, 360, n)
