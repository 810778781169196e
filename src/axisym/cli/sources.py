"""`axisym sources`: do the published addresses answer, and with the right files?"""

import argparse
import logging
import time
from collections.abc import Iterator, Mapping
from datetime import date, timedelta
from pathlib import Path
from typing import Any, NamedTuple

from axisym.catalogues.fetching.addresses import Address, Period, without_credentials
from axisym.catalogues.fetching.periods import read_period
from axisym.catalogues.fetching.store import Store, today
from axisym.catalogues.known import CATALOGUES, Catalogue
from axisym.errors import AxisymError, InputError

_REPORT_AGE = timedelta(days=10)  # A report of this age is recent, but surely published.


class Probe(NamedTuple):
    period: Period
    address: Address

    @property
    def shown(self) -> str:
        return without_credentials(self.address.url)


def _files(catalogue: Catalogue, today: date) -> Iterator[Period]:
    """The newest come first."""
    yield from catalogue.stand_ins
    years = list(filter(catalogue.covers, range(today.year - 1, 0, -1)))
    if catalogue.table:
        days = [today - _REPORT_AGE, *(date(year, 6, 1) for year in years)]
        yield from (catalogue.period(day.year)._replace(day=day) for day in days)
    else:
        yield from map(catalogue.period, years)


def probes(configured: Mapping[str, list[str]], today: date, *, every_year: bool) -> list[Probe]:
    """Unless `every_year`, one file for each form of address."""
    found: dict[str, Probe] = {}
    for catalogue in CATALOGUES.values():
        for period in _files(catalogue, today):
            for address in period.addresses(configured):
                key = address.url if every_year else address.template
                if not address.other_edition:
                    found.setdefault(key, Probe(period, address))
    return list(found.values())


def outcome(probe: Probe, store: Store) -> tuple[bool, str]:
    period = probe.period
    try:
        if not (answer := store.downloader.get(probe.address.url, lambda answer: answer)):
            return False, "HTTP 404"
        if period.pin:
            matches = period.matches_pin(answer.content)
            return matches, "matches its pin" if matches else "does not match its pin"
        sightings = read_period(period, answer.content)
    except AxisymError as error:
        return False, str(error)
    last = period.day or max(sighting.time for sighting in sightings)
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
    from axisym.configuration import load_settings

    settings = load_settings({}, arguments.config)
    planned = probes(settings["addresses"], today(), every_year=arguments.every_year)
    if arguments.offline:
        print(*(f"not tried  {probe.shown}" for probe in planned), sep="\n")
        return 0
    if settings["offline"]:
        raise InputError("this needs a network, but `offline` or AXISYM_OFFLINE is set")
    logging.getLogger("axisym").addHandler(logging.NullHandler())  # Each line gives its reason.
    store, good = Store(settings), 0
    for probe in planned:
        passed, text = outcome(probe, store)
        good += passed
        what = f"{probe.period.series} ({probe.address.source})"
        verdict = "ok" if passed else "FAILED"
        print(f"{verdict:<8}{what}: {text}\n{'':<8}{probe.shown}", flush=True)
        time.sleep(settings["daily_reports"]["pause"])
    print(f"{good} of {len(planned)} addresses are good.")
    return 0 if good == len(planned) else 1
