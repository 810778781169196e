"""Obtain the files that a cycle needs."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from axisym import files
from axisym.catalogues.fetching.copies import RAW, STORE_LOCK, remove_credentials
from axisym.catalogues.fetching.days import daily_reports
from axisym.catalogues.fetching.store import FetchSettings, Store
from axisym.catalogues.fetching.supply import CycleSupply, mirror_state
from axisym.catalogues.fetching.years import pinned_years, unpinned_years
from axisym.catalogues.known import CATALOGUES, Cycle, OwnCatalogue, read_published, reuse_days
from axisym.catalogues.observations.first_sightings import FEWEST_GROUPS, histories

log = logging.getLogger(__name__)
HISTORY = Path("logs/data.log")
_YOUTH_YEARS = 3  # With data of more years, a cycle surely has enough groups.


@contextmanager
def _store_lock(root: Path) -> Iterator[None]:
    (root / RAW).mkdir(parents=True, exist_ok=True)
    with (root / STORE_LOCK).open("a") as lock:
        with suppress(ImportError):  # Windows has no fcntl.
            import fcntl

            fcntl.flock(lock, fcntl.LOCK_EX)
        yield


@contextmanager
def _history(root: Path) -> Iterator[None]:
    """Unlike a job's own log, this one outlives the next fetch."""
    (root / HISTORY).parent.mkdir(exist_ok=True)
    handler = logging.FileHandler(root / HISTORY, encoding="utf-8", delay=True)
    handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
    logger = logging.getLogger(__package__)
    level = logger.level
    logger.setLevel(logging.INFO)
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.setLevel(level)
        logger.removeHandler(handler)
        handler.close()


@contextmanager
def shared_store(
    settings: FetchSettings, root: Path = Path(), dead_hosts: Path | None = None
) -> Iterator[Store]:
    """Cycles share files, and a server deserves one connection, so fetches take turns.

    In the file `dead_hosts` each tells the next which hosts were given up.
    """
    with _store_lock(root), _history(root):
        remove_credentials(root)
        known = files.read_json(dead_hosts) if dead_hosts and dead_hosts.exists() else {}
        store = Store(settings, root, known)
        yield store
        if dead_hosts and store.dead_hosts:
            files.write_json(dead_hosts, store.dead_hosts)


def fetch_cycle(
    catalogue: str, cycle: Cycle, own: OwnCatalogue | None, store: Store
) -> CycleSupply:
    """`own` describes the catalogue if it is a user's."""
    mirror = mirror_state(store.settings["mirror"])
    if own:
        copy = store.own_file(catalogue, Path(own["file"]))
        supply = CycleSupply(catalogue, cycle, [copy], final=True, mirror=mirror)
        return replace(supply, own={**own, "file": copy["path"]}, new_group_after=reuse_days(own))

    published = CATALOGUES[catalogue]
    years = list(filter(published.covers, cycle.years(store.today.year)))
    if published.table:
        supply = daily_reports(published, published.table, cycle, years, store)
    elif published.archive_file:
        supply = pinned_years(published, published.archive_file, cycle, years, store)
    else:
        supply = unpinned_years(published, cycle, years, store)
    if supply.outage:
        log.warning("%s", supply.outage)
    is_over = cycle.end is not None and cycle.end.date() <= store.today
    return replace(
        supply,
        missing=supply.missing or _too_young(supply, store),
        due_in_full=is_over and years == list(cycle.years(store.today.year)),
        final=supply.final and is_over,
        mirror=mirror,
    )


def _too_young(supply: CycleSupply, store: Store) -> list[str]:
    """What is missing if the data end before the cycle has enough groups."""
    last_year = max((copy["year"] or 0 for copy in supply.copies), default=0)
    has_table = any(not copy["year"] for copy in supply.copies)
    if (table := CATALOGUES[supply.catalogue].table) and has_table:
        last_year = max(last_year, table.last_day.year)
    if supply.archive or last_year - supply.cycle.start.year > _YOUTH_YEARS:
        return []
    readings = (
        read_published((store.root / c["path"]).read_bytes(), c["path"]) for c in supply.copies
    )
    sightings = (sighting for reading in readings if reading for sighting in reading.sightings)
    born = sum(supply.cycle.holds(history[0].time) for history in histories(sightings))
    return [f"later data (the cycle has {born} groups so far)"] if born < FEWEST_GROUPS else []
