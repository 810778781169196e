"""What a user can say about how to read a file, and how a message spells it."""

import re
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from axisym.errors import InputError

Unit = Literal["degrees", "radians", "hours"]
# For "palaeomagnetic", "lines" and "poles" (to planes) the axes are north, east and down.
Kind = Literal["cartesian", "geographic", "celestial", "palaeomagnetic", "lines", "poles"]
# How an angle becomes a direction. Each is also an option of the command.
Role = Literal[
    "latitude", "colatitude", "plunge", "dip", "longitude", "trend", "strike", "dip_direction"
]
RolePair = tuple[Role, Role]  # The angle up or down comes first, and then the angle around.
SPHERICAL: RolePair = ("latitude", "longitude")
ROLE_PAIRS: tuple[RolePair, ...] = (
    *(SPHERICAL, ("colatitude", "longitude"), ("plunge", "trend")),
    *(("dip", "strike"), ("dip", "dip_direction")),
)
_CONDITION = re.compile(r"([^<>=!]*[^<>=!\s])\s*(>=|<=|!=|==?|>|<)\s*([^<>=!~][^<>=]*|)")


class Condition(NamedTuple):
    column: str
    comparison: str
    value: str

    @classmethod
    def parse(cls, text: str) -> "Condition":
        if not (match := _CONDITION.fullmatch(text.strip())):
            raise InputError(
                f"{text!r} is no condition; write COLUMN=VALUE, or compare with !=, <, <=, > or "
                ">=, one comparison at a time"
            )
        return cls(match[1], match[2].replace("==", "="), match[3].strip())

    def __str__(self) -> str:
        return "".join(self)


@dataclass(frozen=True)
class Options:
    """The options of `axisym test`, most of which are also arguments of `read_directions`."""

    sheet: str | None = None
    columns: Sequence[str] = ()
    angles: Mapping[Role, str] = field(default_factory=dict)
    unit: Unit | None = None
    normalise: bool = False
    where: Sequence[Condition] = ()
    skip_missing: bool = False
    group: str | None = None
    times: str | None = None
    cluster: str | None = None
    in_python: bool = False

    def spell(self, name: str, value: str | bool = True) -> str:
        if self.in_python:
            return f"{name}={value!r}"
        if name == "unit":
            return f"--{value}"
        return flag(name) if value is True else f"{flag(name)} {shlex.quote(str(value))}"

    def forms(self) -> str:
        """Every way to name the columns."""
        angles = [f"{flag(up)} A {flag(around)} B" for up, around in ROLE_PAIRS]
        if self.in_python:
            angles = [f"angles={{{up!r}: 'A', {around!r}: 'B'}}" for up, around in ROLE_PAIRS]
        columns = "columns=['A', 'B', 'C']" if self.in_python else "--columns A,B,C"
        return (
            f"Name the columns, by heading or position, as one of: {'; '.join(angles)}; {columns} "
            f"(Cartesian, with {self.spell('normalise')} for any length). A latitude may be an "
            "inclination, or a declination on the sky"
        )


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")
