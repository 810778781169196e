"""How often the library's tests reject, and its cones and intervals miss, on known data."""

import warnings
from collections import Counter
from math import ceil
from typing import Any

import numpy as np
from numpy.random import Generator

from axisym.simulation.level_designs import SETTINGS, SPECIAL_SETTINGS, Setting
from axisym.simulation.level_shapes import SHAPES, TRUE_ELONGATION, true_axis
from axisym.simulation.seeds import stream
from axisym.stats.axis import guard
from axisym.stats.axis.axis_estimate import estimate_axis
from axisym.stats.choices import ALPHA, PAPER_TEST_NAMES
from axisym.stats.symmetry.asymmetry import measure_asymmetry
from axisym.stats.symmetry.main_tests import omnibus_test
from axisym.stats.symmetry.procedures import PROCEDURES, rejects
from axisym.stats.symmetry.sample import Sample
from axisym.stats.validation import Array

_BATCH = 250


def _outcomes(x: Array, setting: Setting, rng: Generator) -> dict[str, bool]:
    """For one sample, as a user's call would have it."""
    axis = true_axis(setting.p)
    theta: Any = axis if setting.axis == "given" else setting.axis
    if setting.measures == "cone":
        estimate = estimate_axis(x, theta, axial=setting.axial)
        miss = np.degrees(guard.angle_between(estimate.theta, axis))
        return {"cone": bool(miss > estimate.cone(1 - ALPHA))}
    if setting.measures == "interval":
        low, high = measure_asymmetry(x, theta, confidence=1 - ALPHA).interval
        return {"interval": not low <= TRUE_ELONGATION <= high}
    if setting.measures == "omnibus":
        result = omnibus_test(x, theta, axial=setting.axial, n_resamples=setting.resamples, rng=rng)
        return {"omnibus": result.pvalue <= ALPHA}
    sample = Sample(x, theta, axial=setting.axial)
    return {
        name: sample.test(name, setting.method, setting.resamples, rng).pvalue <= ALPHA
        for name in PAPER_TEST_NAMES
    }


def _one_by_one(
    shape: str, setting: Setting, count: int, rng: Generator
) -> dict[str, dict[str, int]]:
    rejections: Counter[str] = Counter()
    unwarned: Counter[str] = Counter()
    for _ in range(count):
        with warnings.catch_warnings(record=True, action="always") as caught:
            outcomes = _outcomes(SHAPES[shape](setting.n, setting.p, rng), setting, rng)
        for name, rejected in outcomes.items():
            rejections[name] += rejected
            unwarned[name] += rejected and not caught
    return {
        name: {"rejections": rejections[name], "unwarned": unwarned[name]} for name in rejections
    }


def _in_batches(
    shape: str, setting: Setting, count: int, rng: Generator
) -> dict[str, dict[str, int]]:
    """The same decisions far sooner, where every sample goes through the guard."""
    rejections = dict.fromkeys(PAPER_TEST_NAMES, 0)
    for done in range(0, count, _BATCH):
        x = SHAPES[shape](min(_BATCH, count - done) * setting.n, setting.p, rng)
        points = np.ascontiguousarray(x.T).reshape(setting.p, -1, setting.n)
        parts = guard.guarded_parts(points, setting.axial)
        for name in rejections:
            rejections[name] += int(rejects(PROCEDURES[name], parts, ALPHA).sum())
    return {name: {"rejections": total} for name, total in rejections.items()}


def measure(part: str, replications: int, seed: int) -> list[dict[str, Any]]:
    rows = []
    for setting in SPECIAL_SETTINGS.get(part, SETTINGS):
        n, axis, method, measures, p, axial, share, _ = setting
        # The shape's name says what is unusual, so that it tells the rows apart with n and axis.
        shape = part + f"_p{p}" * (p != 3) + "_lines" * axial
        name = f"levels/{shape}/{n}/{axis}/{method}" + f"/{measures}" * (measures != "paper")
        count = ceil(share * replications)
        guarded = (axis, method, measures) == (
            "auto",
            "asymptotic",
            "paper",
        ) and n < guard.LARGE_SAMPLE
        counts = (_in_batches if guarded else _one_by_one)(part, setting, count, stream(seed, name))
        rows += [
            {
                **{"shape": shape, "n": n, "axis": axis, "method": method, "test": test},
                **{"rejections": found["rejections"], "replications": count},
                **{"family": part, "p": p, "axial": axial, "unwarned": found.get("unwarned")},
            }
            for test, found in counts.items()
        ]
    return rows
