"""One sample of directions for the readers' tests, with its vectors worked out apart."""

import math
import shlex
from pathlib import Path

import numpy as np
import pytest

from axisym.cli.main import build_parser
from axisym.cli.test import reading_options
from axisym.errors import InputError
from axisym.tables import directions

# Whole seconds of time and of arc, so that every notation holds them exactly.
_RNG = np.random.default_rng(5)
UP = [-0.5, *(_RNG.integers(-70 * 3600, 70 * 3600, 11) / 3600).tolist()]
AROUND = [350.25, *(_RNG.integers(0, 86400, 11) / 240).tolist()]


def vectors(up, around):
    return np.array(
        [
            [math.cos(u) * math.cos(a), math.cos(u) * math.sin(a), math.sin(u)]
            for u, a in zip(map(math.radians, up), map(math.radians, around), strict=True)
        ]
    )


POINTS = vectors(UP, AROUND)


def sixtieths(value, marks="::", minus="-", plus=""):
    minutes, seconds = divmod(round(abs(value) * 3600), 60)
    first, second, third = [*marks, ""][:3]
    sign = minus if value < 0 else plus
    return f"{sign}{minutes // 60:02}{first}{minutes % 60:02}{second}{seconds:04.1f}{third}"


def table(header, row="{a},{u}"):
    """`row` is a template or a function of the angle up, the angle around and the row's index."""

    def line(u, a, i):
        if callable(row):
            return row(u, a)
        derived = {"h": a / 15, "ur": math.radians(u), "ar": math.radians(a), "s": -u, "w": 360 - a}
        return row.format(u=u, a=a, i=i, **derived)

    rows = [line(u, a, i) for i, (u, a) in enumerate(zip(UP, AROUND, strict=True))]
    return "\n".join([header, *rows] if header else rows) + "\n"


def save(content, name="data.txt"):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return name


_PARSER = build_parser()


def read(content, options=""):
    """As the command reads it."""
    arguments = _PARSER.parse_args(["test", save(content), *shlex.split(options)])
    return directions.read(arguments.file, reading_options(arguments))[0]


def refusal(content, options=""):
    with pytest.raises(InputError) as caught:
        read(content, options)
    return str(caught.value)


def assert_same(found, expected=POINTS):
    np.testing.assert_allclose(found.points, expected, atol=1e-9)
