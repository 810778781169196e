"""`axisym sources`: do the published addresses answer, and with the right files?"""

import argparse
import logging
import time
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from axisym.catalogues.fetching.addresses import Address, Wanted, without_credentials
from axisym.catalogues.fetching.store import read_copy, today
from axisym.catalogues.known import CATALOGUES, Catalogue
from axisym.errors import InputError

if TYPE_CHECKING:
    from axisym.catalogues.fetching.download import Downloader

_REPORT_AGE = timedelta(days=10)  # A report of this age is recent, but surely published.


class Probe(NamedTuple):
    wanted: Wanted
    address: Address

    @property
    def shown(self) -> str:
        return without_credentials(self.address.url)


def _files(catalogue: Catalogue, today: date) -> Iterator[Wanted]:
    """The newest come first."""
    if catalogue.archive_file:
        yield catalogue.archive_file
    if catalogue.table:
        yield Wanted(catalogue.name, catalogue.table.series)
        days = [today - _REPORT_AGE, *(date(y, 6, 1) for y in range(today.year - 1, 0, -1))]
        yield from (catalogue.file_of(d.year).on(d) for d in days if catalogue.covers(d.year))
    else:
        years = filter(catalogue.covers, range(today.year - 1, 0, -1))
        yield from map(catalogue.file_of, years)


def probes(configured: Mapping[str, list[str]], today: date, *, every_year: bool) -> list[Probe]:
    """Unless `every_year`, one file for each form of address."""
    found: dict[str, Probe] = {}
    for catalogue in CATALOGUES.values():
        for wanted in _files(catalogue, today):
            forms = replace(wanted, day=None).addresses(configured)
            for form, address in zip(forms, wanted.addresses(configured), strict=True):
                key = address.url if every_year else form.url.replace(str(wanted.year), "{year}")
                if not address.other_edition:
                    found.setdefault(key, Probe(wanted, address))
    return list(found.values())


def outcome(probe: Probe, downloader: "Downloader") -> tuple[bool, str]:
    from axisym.catalogues.fetching.download import DownloadError

    wanted, url = probe.wanted, probe.address.url
    try:
        content = downloader.get(url).content
        if wanted.pin:
            matches = wanted.matches_pin(content)
            return matches, "matches its pin" if matches else "does not match its pin"
        sightings = read_copy(wanted, content, "the file")
    except (DownloadError, InputError) as error:
        return False, str(error)
    last = wanted.day or max(sighting.time for sighting in sightings)
    return True, f"not pinned; reads well, to {last:%Y-%m-%d}"


def add_commands(commands: Any) -> None:
    parser = commands.add_parser(
        "sources",
        help="see which of the catalogues' addresses answer and match their pins",
        description="Download one file from each published address and check it. Nothing is "
        "kept. Exits 1 if any fails.",
    )
    add = parser.add_argument
    add("--every-year", action="store_true", help="every year, not one: some hundreds of MB")
    add("--config", type=Path, metavar="FILE", help="for its addresses and download settings")
    add("--offline", action="store_true", help="only list what would be asked for")
    parser.set_defaults(command=sources)


def sources(arguments: argparse.Namespace) -> int:
    from axisym.catalogues.fetching.download import Downloader
    from axisym.configuration import load_settings

    settings = load_settings({}, arguments.config)
    planned = probes(settings["addresses"], today(), every_year=arguments.every_year)
    if arguments.offline:
        print(*(f"not tried  {probe.shown}" for probe in planned), sep="\n")
        return 0
    if settings["offline"]:
        raise InputError("this needs a network, but `offline` or AXISYM_OFFLINE is set")
    logging.getLogger("axisym").addHandler(logging.NullHandler())  # Each line gives its reason.
    downloader, good = Downloader(**settings["download"], dead_hosts={}), 0
    for probe in planned:
        passed, text = outcome(probe, downloader)
        good += passed
        what = f"{probe.wanted.series} ({probe.address.source})"
        print(
            f"{'ok' if passed else 'FAILED':<8}{what}: {text}\n{'':<8}{probe.shown}",
            flush=True,
        )
        time.sleep(settings["daily_reports"]["pause"])
    print(f"{good} of {len(planned)} addresses are good.")
    return 0 if good == len(planned) else 1
