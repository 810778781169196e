"""How often the library's tests reject, and its cones and intervals miss, on known data."""

import warnings
from collections import Counter
from math import ceil
from typing import Any

import numpy as np
from numpy.random import Generator

from axisym.simulation.level_designs import SETTINGS, SPECIAL_SETTINGS, Setting
from axisym.simulation.level_shapes import SHAPES, TRUE_ELONGATION, site_labels, true_axis
from axisym.simulation.seeds import stream
from axisym.stats.choices import ALPHA, PAPER_TEST_NAMES
from axisym.stats.numerics.geometry import angle_between
from axisym.stats.rounding import TooCoarseError
from axisym.stats.symmetry.asymmetry import asymmetry_of
from axisym.stats.symmetry.sample import Sample
from axisym.stats.validation import AxisWarning


def _rejections(shape: str, setting: Setting, rng: Generator) -> list[str]:
    """The tests that reject one new sample, as a user's calls would have it."""
    axis = true_axis(setting.p)
    sample = Sample(
        SHAPES[shape](setting.n, setting.p, rng),
        axis if setting.axis == "given" else setting.axis,
        axial=setting.axial,
        clusters=site_labels(setting.n) if shape == "three_a_site" else None,
    )
    rejects: dict[str, bool] = {
        name: sample.test(name, setting.method, setting.resamples, rng).pvalue <= ALPHA
        for name in PAPER_TEST_NAMES
    }
    if "omnibus" in setting.also:
        rejects["omnibus"] = sample.omnibus(setting.resamples, rng)[0].pvalue <= ALPHA
    if "cone" in setting.also and sample.fit:
        miss = float(np.degrees(angle_between(sample.theta, axis)))
        rejects["cone"] = miss > sample.fit.estimate().cone(1 - ALPHA)
    if "interval" in setting.also:
        low, high = asymmetry_of(sample, 2, 1 - ALPHA).interval
        rejects["interval"] = not low <= TRUE_ELONGATION <= high
    return [name for name, rejected in rejects.items() if rejected]


def measure_setting(part: str, setting: Setting, count: int, seed: int) -> list[dict[str, Any]]:
    """A row for each test. A sample that the library refuses is not among the replications."""
    # With n, the axis and the method, the shape's name must tell the rows apart.
    shape = part if setting.p == 3 else f"{part}_p{setting.p}"
    if setting.axial:
        shape += "_lines"
    key = {"shape": shape, "n": setting.n, "axis": setting.axis, "method": setting.method}
    rng = stream(seed, "/".join(["levels", *map(str, key.values())]))
    rejections: Counter[str] = Counter()
    refused = 0
    with warnings.catch_warnings(action="ignore", category=AxisWarning):
        for _ in range(count):
            try:
                rejections.update(_rejections(part, setting, rng))
            except TooCoarseError:
                refused += 1
    return [
        key
        | {"test": test, "rejections": rejections[test], "replications": count - refused}
        | {"family": part, "p": setting.p, "axial": setting.axial, "refused": refused}
        for test in (*PAPER_TEST_NAMES, *setting.also)
    ]


def measure(part: str, replications: int, seed: int) -> list[dict[str, Any]]:
    return [
        row
        for setting in SPECIAL_SETTINGS.get(part, SETTINGS)
        for row in measure_setting(part, setting, ceil(setting.share * replications), seed)
    ]
