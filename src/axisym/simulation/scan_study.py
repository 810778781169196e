"""The level and power of the scan for active longitudes, on cycles whose groups come in nests."""

from collections import Counter
from typing import Any

import numpy as np

from axisym.simulation import planting
from axisym.simulation.nests import belt_latitudes, draw_phasors, layout
from axisym.simulation.seeds import stream
from axisym.stats.choices import ALPHA
from axisym.stats.longitudes.frame_search import FrameSearch
from axisym.stats.longitudes.frames import unit_phasors
from axisym.stats.symmetry.clustered import term_count
from axisym.stats.validation import Array

_SHARES = (0.1, 0.2, 0.3, 0.4)
# (mean size of a nest, its lifetime in days): the shares to plant. Size 1 is independent groups.
DESIGNS = {
    (1, 0): (),
    (6, 30): (),
    (6, 90): _SHARES,
    (12, 180): _SHARES,
    (12, 365): (),
    (12, 730): (),
}
_PER_LAYOUT, _RESAMPLES = 500, 499
_LEVEL_TO_POWER = 10  # a level must be known more finely than a power


def simulate(
    size: int, lifetime: int, shares: tuple[float, ...], cycles: int, terms: int | None, seed: int
) -> list[dict[str, Any]]:
    """`cycles` symmetric cycles, and a tenth as many for each share and way of planting it.

    The times, the latitudes and the null law are redrawn every 500 cycles.
    """
    rejections: Counter[tuple[str | None, float]] = Counter()
    replications = rejections.copy()
    for done in range(0, cycles, _PER_LAYOUT):
        rng = stream(seed, f"scan_study/{size}/{lifetime}/{done}")
        nests, days = layout(rng, size, lifetime)
        search = FrameSearch(days, belt_latitudes(rng, nests, days), terms)
        law = search.null_law(_RESAMPLES, rng)
        symmetric = draw_phasors(rng, nests, 0.0, min(_PER_LAYOUT, cycles - done)).T
        samples: dict[tuple[str | None, float], Array] = {(None, 0.0): symmetric}
        longitudes = np.angle(symmetric[:, ::_LEVEL_TO_POWER], deg=True)
        frames = planting.random_frames(rng, longitudes.shape[1])
        track = frames.track(search.hemispheres[0].belt, days)
        for share in shares:
            singly = planting.move_singly(rng, longitudes, track, share)
            samples["singly", share] = unit_phasors(singly)
            samples["nests", share] = unit_phasors(planting.draw_together(longitudes, track, share))
        for key, phasors in samples.items():
            rejections[key] += int((law.pvalue(search.least_log_pvalues(phasors)) <= ALPHA).sum())
            replications[key] += phasors.shape[1]
    return [
        {
            "nest_size": size,
            "lifetime": lifetime,
            "share": share,
            "planted": way,
            "terms": term_count(terms),
            "rejections": rejections[way, share],
            "replications": count,
        }
        for (way, share), count in replications.items()
    ]
