"""Which catalogue has which cycles, the user's own among them."""

from collections import Counter
from collections.abc import Mapping
from datetime import UTC, datetime

from axisym.catalogues.any_format import birth_times
from axisym.catalogues.known import CATALOGUES, OwnCatalogue, cycle_number, known_cycles
from axisym.catalogues.observations.first_sightings import FEWEST_GROUPS
from axisym.errors import InputError


class Choice:
    """A user's catalogue takes the place of a published one of the same name."""

    def __init__(self, cycle_starts: Mapping[str, str], own: Mapping[str, OwnCatalogue]) -> None:
        self.cycles = known_cycles(cycle_starts)
        self.catalogues = list(dict.fromkeys([*CATALOGUES, *own]))
        self._own = own
        self._own_cycles: dict[str, list[int]] = {}

    def _read_cycles(self, own: OwnCatalogue) -> list[int]:
        counts = Counter(cycle_number(time, self.cycles) for time in birth_times(own))
        if not (found := [n for n in self.cycles if counts[n] >= FEWEST_GROUPS]):
            raise InputError(f"{own['file']}: no cycle has {FEWEST_GROUPS} or more groups")
        return found

    def cycles_of(self, catalogue: str) -> list[int]:
        if catalogue not in self._own:
            now, served = datetime.now(UTC).replace(tzinfo=None), CATALOGUES[catalogue].cycles
            return [n for n, cycle in self.cycles.items() if n in served and cycle.start < now]
        if catalogue not in self._own_cycles:
            self._own_cycles[catalogue] = self._read_cycles(self._own[catalogue])
        return self._own_cycles[catalogue]

    def check_has(self, catalogue: str, number: int) -> None:
        if catalogue not in self.catalogues:
            raise InputError(f"there is no catalogue {catalogue!r}")
        held = self.cycles_of(catalogue)
        if number in held:
            return
        others = [name for name in self.catalogues if number in self.cycles_of(name)]
        if others:
            advice = f"{others[0]} has it: choose that catalogue (--catalogue {others[0]})"
        elif number > max(self.cycles):
            advice = "no catalogue has it until its first month is set under cycle_starts"
        else:
            advice = "no catalogue has it"
        span = f"cycles {held[0]} to {held[-1]}" if len(held) > 1 else f"only cycle {held[0]}"
        raise InputError(f"{catalogue} has {span}, not cycle {number}; {advice}")
