"""Solar cycles, and the years that each needs."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Any

from axisym.bundle import reference_rows


@dataclass(frozen=True)
class Cycle:
    """From `start` up to, not including, `end`. The last known cycle has no end."""

    number: int
    start: datetime
    end: datetime | None

    @property
    def last_day(self) -> date:
        return self.end.date() - timedelta(days=1) if self.end else date.max

    def holds(self, time: datetime) -> bool:
        return self.start <= time and (self.end is None or time < self.end)

    def years(self, this_year: int) -> range:
        """They start a month early, so that a group born then is not counted again."""
        last = min((self.end - timedelta(days=1)).year, this_year) if self.end else this_year
        return range((self.start - timedelta(days=1)).year, last + 1)

    def as_dict(self) -> dict[str, Any]:
        end = f"{self.end:%Y-%m}" if self.end else None
        return {"number": self.number, "start": f"{self.start:%Y-%m}", "end": end}

    @classmethod
    def from_dict(cls, fields: Mapping[str, Any]) -> "Cycle":
        return cls(
            fields["number"], _month(fields["start"]), fields["end"] and _month(fields["end"])
        )


def _month(text: str) -> datetime:
    return datetime.strptime(text, "%Y-%m")


def known_cycles(changed_starts: Mapping[str, str] | None = None) -> dict[int, Cycle]:
    starts = {row["cycle"]: row["start"] for row in reference_rows("cycles.csv")}
    months = {int(n): _month(start) for n, start in {**starts, **(changed_starts or {})}.items()}
    return {n: Cycle(n, months[n], months.get(n + 1)) for n in sorted(months)}


def cycle_number(time: datetime, cycles: Mapping[int, Cycle]) -> int | None:
    return next((cycle.number for cycle in cycles.values() if cycle.holds(time)), None)


def days_between(first: date, last: date) -> list[date]:
    return [first + timedelta(days) for days in range((last - first).days + 1)]
