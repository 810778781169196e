"""Two ways to put a share of the groups on a pair of opposite longitudes.

Angles are in degrees, and `track` is one of the pair's longitudes at each group's time.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy.special import ndtr

from axisym.stats.longitudes.frames import GREATEST_SHEAR, SCATTER_DEGREES, Belt
from axisym.stats.validation import Array

Band = tuple[float, float]  # These rates are in degrees a day faster than Carrington's.
NEAR_CARRINGTON: Band = (-0.25, 0.25)
_STEPS_A_DEGREE = 10


class Frames(NamedTuple):
    rates: Array
    shears: Array
    starts: Array

    def track(self, belt: Belt, days: Array) -> Array:
        """Return each frame's longitude at each group's time, with shape (groups, frames)."""
        return (self.starts + belt.drift(days[:, None], self.rates, self.shears)).astype(np.float32)


def random_frames(rng: Generator, count: int, band: Band = NEAR_CARRINGTON) -> Frames:
    """Draw frames that fall between those of the scan's grid, as the Sun's would."""
    rates = rng.uniform(*band, count)
    return Frames(rates, rng.uniform(0, GREATEST_SHEAR, count), rng.uniform(0, 360, count))


def move_singly(
    rng: Generator, longitudes: Array, track: Array, share: float, mode: int = 2
) -> Array:
    """Each group joins one of `mode` longitudes with this probability, leaving its nest behind."""
    shape = longitudes.shape
    offsets = 360 / mode * rng.integers(0, mode, shape)
    on_pair = track + offsets + rng.normal(0, SCATTER_DEGREES, shape)
    return np.where(rng.random(shape) < share, on_pair, longitudes).astype(longitudes.dtype)


def places(longitudes: Array, track: Array) -> Array:
    """Return each group's angle past one of the pair, from 0° to 180°, as an index of `pull`."""
    steps = np.floor((longitudes - track) * _STEPS_A_DEGREE).astype(np.intp)
    return steps % (180 * _STEPS_A_DEGREE)


@cache
def pull(share: float) -> Array:
    """Return how far to move a group in each of the `places`."""
    edges = np.linspace(0, 180, 180 * _STEPS_A_DEGREE + 1)
    on_pair = ndtr(edges / SCATTER_DEGREES) + ndtr((edges - 180) / SCATTER_DEGREES) - 0.5
    middles = (edges[1:] + edges[:-1]) / 2
    return np.interp(middles / 180, (1 - share) * edges / 180 + share * on_pair, edges) - middles


def draw_together(longitudes: Array, track: Array, share: float) -> Array:
    """Squeeze the circle towards the pair, until even longitudes have the density that
    `move_singly` gives them. Neighbours stay neighbours, so every nest is kept."""
    return longitudes + pull(share).astype(longitudes.dtype)[places(longitudes, track)]
