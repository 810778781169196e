"""A made-up catalogue in DPD's format, for the demo. It feeds no claim."""

from datetime import timedelta

import numpy as np

from axisym.catalogues.known import Cycle, known_cycles
from axisym.stats.distributions.draws import stream
from axisym.stats.distributions.families import TangentVonMisesFisher
from axisym.stats.numerics.coordinates import to_angles

# Cycle: (groups, skewness of the longitudes). The first is asymmetric by construction.
DESIGN = {22: (2000, 0.15), 23: (2500, 0.0)}
_DEGREES_A_DAY = 13.2


def _belts(cosine: np.ndarray) -> np.ndarray:
    height = np.abs(cosine)
    return height**2 * np.exp(-((height / 0.26) ** 2))


def _rows(cycle: Cycle, seed: int) -> list[str]:
    assert cycle.end is not None
    count, kappa = DESIGN[cycle.number]
    rng = stream(seed, f"synthetic/{cycle.number}")
    points = TangentVonMisesFisher([0, 0, 1], _belts, [0, 1], kappa).rvs(count, rng)
    latitudes, longitudes = to_angles(points)
    # Spörer's law: groups at high latitudes tend to come first.
    order = np.argsort(rng.normal(0, 6, count) - np.abs(latitudes))
    days = np.sort(rng.beta(1.8, 2.4, count)) * ((cycle.end - cycle.start).days - 5)
    rows = []
    for number, (index, day) in enumerate(
        zip(order, days, strict=True), 10_000 * (cycle.number - 21)
    ):
        area, meridian = int(rng.lognormal(3, 1)), rng.uniform(-85, 50)
        for later in range(int(rng.integers(1, 4))):
            time = cycle.start + timedelta(days=day + later)
            position = (
                f"{latitudes[index]:6.2f} {longitudes[index]:6.2f} "
                f"{meridian + later * _DEGREES_A_DAY:6.2f}   0.00 0.5000"
            )
            hidden = later == 1 and rng.random() < 0.1
            rows.append(
                f"g {time:%Y %m %d %H %M %S}{number:7d}      {0:6d}{area:6d}{0:6d}{area:6d} "
                + (" ".join(["999999"] * 5) if hidden else position)
            )
    return rows


def synthetic_catalogue(seed: int) -> bytes:
    rows = [row for number in DESIGN for row in _rows(known_cycles()[number], seed)]
    return "".join(row + "\n" for row in sorted(rows)).encode()
