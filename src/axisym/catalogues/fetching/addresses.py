"""The periods that a catalogue comes in, where each is published, and its pin."""

import hashlib
import re
from collections.abc import Mapping
from datetime import date
from functools import cache
from typing import Any, NamedTuple

from axisym.bundle import reference_rows

HOW_TO_SUPPLY = (
    "To supply them, run without --offline on a machine with a network, or put the files in a "
    "folder and name it with --mirror. For DPD and GPR years, the authors' archive births_g.rda "
    "can stand in. The next run looks again."
)
# The second form is a password with an unescaped slash, which looks like a port that is no number.
_USER_PART = re.compile(r"(?<=://)(?:[^/\s]*@|[^/\s:\[]*:(?!\d+/)\S*@)")
_QUERY = re.compile(r"(https?://[^\s?#]*)[?#]\S*", re.IGNORECASE)


def without_credentials(value: Any) -> Any:
    """Drop the user part and the query of each address in a text, or in dicts and lists of them."""
    if isinstance(value, str):
        return _QUERY.sub(r"\1", _USER_PART.sub("", value))
    if isinstance(value, Mapping):
        return {key: without_credentials(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [without_credentials(item) for item in value]
    return value


def host_of(url: str) -> str:
    return without_credentials(url).split("/")[2]


class Address(NamedTuple):
    source: str
    url: str
    template: str  # This is the address before its date is filled in.
    other_edition: bool = False  # The file at this address is known to fail its pin.


@cache
def _pins() -> dict[tuple[str, str], str]:
    return {(row["series"], row["year"]): row["sha256"] for row in reference_rows("pins.csv")}


class Period(NamedTuple):
    """One year or one day of a series. With neither, it is a series that is a single file."""

    catalogue: str
    series: str
    year: int | None = None
    day: date | None = None

    @property
    def last_day(self) -> date:
        return self.day or date(self.year or date.max.year, 12, 31)

    @property
    def pin(self) -> str | None:
        return _pins().get((self.series, str(self.year or "")))

    def matches_pin(self, content: bytes) -> bool:
        if self.year:
            # Pins are of the group rows with CR LF, so that any file of the same rows matches.
            rows = content.removeprefix(b"\xef\xbb\xbf").splitlines()
            content = b"".join(row + b"\r\n" for row in rows if row.startswith(b"g"))
        return hashlib.sha256(content).hexdigest() == self.pin

    def addresses(self, configured: Mapping[str, list[str]]) -> list[Address]:
        """The keeper's address comes first. Configured addresses replace the published ones."""
        if self.series in configured:
            return [self._address("configured", template) for template in configured[self.series]]
        year = str(self.year)
        return [
            self._address(row["source"], row["address"], year in row["other_edition"])
            for row in reference_rows("sources.csv")
            if row["series"] == self.series
            and int(row["first"] or 0) <= (self.year or 0) <= int(row["last"] or 9999)
        ]

    def _address(self, source: str, template: str, other_edition: bool = False) -> Address:
        url = template.replace("{year}", str(self.year))
        if self.day:
            url = url.replace("{month}", f"{self.day:%m}").replace("{day}", f"{self.day:%d}")
        return Address(source, url, template, other_edition)

    @property
    def file_names(self) -> list[str]:
        names = [address.url.rsplit("/", 1)[1] for address in self.addresses({})]
        group_rows_only = [f"g{self.series}{self.year}.txt"] if self.year and self.pin else []
        return list(dict.fromkeys(names + group_rows_only))


def published_address(file_name: str, year: int | None) -> str | None:
    """Where a file that came from a mirror is published."""
    urls = (row["address"].replace("{year}", str(year)) for row in reference_rows("sources.csv"))
    return next((url for url in urls if url.endswith(f"/{file_name}")), None)
