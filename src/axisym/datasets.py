"""First observations as a DataFrame, without starting Snakemake."""

import io
import logging
import os
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from logging.handlers import BufferingHandler
from numbers import Integral
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd

from axisym.bundle import NOTEBOOK_BIRTHS
from axisym.catalogues.any_format import read_user_catalogue
from axisym.catalogues.fetching.cycle_files import fetch_cycle, shared_store
from axisym.catalogues.fetching.supply import missing_files_error, synthetic_supply
from axisym.catalogues.formats import archive
from axisym.catalogues.known import PAPER_BOUNDARIES, PAPER_CATALOGUE, PAPER_CYCLES, known_cycles
from axisym.catalogues.observations.extraction import extract
from axisym.catalogues.observations.first_sightings import COLUMNS, Record, cycle_title, read_record
from axisym.catalogues.observations.synthetic import synthetic_catalogue
from axisym.csv_tables import csv_text, read_rows
from axisym.sunspots.summary import other_editions


@contextmanager
def _as_warnings() -> Iterator[list[str]]:
    """What a run would show on the terminal becomes warnings at the caller's line."""
    logged, logger, messages = BufferingHandler(10**6), logging.getLogger("axisym"), list[str]()
    logged.setLevel(logging.WARNING)
    logger.addHandler(logged)
    try:
        yield messages
    finally:
        logger.removeHandler(logged)
        for message in dict.fromkeys(
            [*(record.getMessage() for record in logged.buffer), *messages]
        ):
            warnings.warn(message, stacklevel=4)


def _frame(rows: list[dict[str, Any]], records: list[Record]) -> pd.DataFrame:
    """The rows pass through the text that `axisym births` prints, so both have the same values."""
    angles = dict.fromkeys(["latitude", "longitude", "central_meridian_distance", "area"], float)
    frame = pd.read_csv(io.StringIO(csv_text(rows, COLUMNS)), dtype=angles)
    frame["group"] = [row["group"] for row in rows]
    frame["time"] = pd.to_datetime(frame["time"], utc=True)
    frame.attrs["records"] = {record["cycle"]: record for record in records}
    return frame


def sunspot_births(
    catalogue: str = PAPER_CATALOGUE,
    cycles: Iterable[int] | int = PAPER_CYCLES,
    *,
    directory: str | Path = ".",
    mirror: str | Path | None = None,
    offline: bool = False,
    config: str | Path | None = None,
) -> pd.DataFrame:
    """Each sunspot group's first observation (Section 6), from the same files as a run.

    Parameters
    ----------
    catalogue : str
        'dpd', 'noaa', 'srs', or one of your own that `config` describes.
    cycles : int or iterable of int
        The solar cycles.
    directory : str or Path
        The folder whose ``data/raw`` holds the catalogue files, and receives any that are fetched.
    mirror : str or Path, optional
        A folder of catalogue files to use before any server. The default is a run's.
    offline : bool
        Open no connection.
    config : str or Path, optional
        A YAML file of settings, as for ``axisym run --config``.

    Returns
    -------
    pandas.DataFrame
        The columns of ``axisym births``, in order of time: `group`, `time` (UTC), `latitude`,
        `longitude` (Carrington), `central_meridian_distance`, `area` and `cycle`. Angles are in
        degrees, and the area is that of the first observation, which may be zero.
        ``attrs["records"]`` has each cycle's sources and coverage.

    Raises
    ------
    ValueError
        If the catalogue has no such cycle, or a setting or a file is at fault.
    FileNotFoundError
        If a file that a cycle needs cannot be had.

    Warns
    -----
    UserWarning
        If a cycle is covered only in part, or there is anything else that a run would say.

    Examples
    --------
    >>> from pathlib import Path
    >>> rows = [f"2021-03-{day:02},{day},{10 + day},{12 * day}" for day in range(1, 26)]
    >>> _ = Path("mine.csv").write_text("\\n".join(["time,group,latitude,longitude", *rows]))
    >>> _ = Path("mine.yaml").write_text("catalogues: {mine: {file: mine.csv}}")
    >>> import warnings, axisym
    >>> with warnings.catch_warnings(action="ignore"):  # that one month is not the whole cycle
    ...     births = axisym.sunspot_births("mine", 25, config="mine.yaml")
    >>> len(births), float(births["longitude"].max())
    (25, 300.0)
    """
    # The settings are slow to load, and `example_births` does without them.
    from axisym.configuration import fetch_settings, load_settings
    from axisym.pipeline.targets import check_request

    listed = cycles if isinstance(cycles, Iterable) and not isinstance(cycles, str) else [cycles]
    numbers = [int(number) if isinstance(number, Integral) else number for number in listed]
    changes: dict[str, Any] = {"catalogue": catalogue, "cycles": numbers}
    if offline:
        changes["offline"] = True
    if mirror is not None:
        changes["mirror"] = str(mirror)
    settings, root = load_settings(changes, Path(config) if config else None), Path(directory)
    known, own = known_cycles(settings["cycle_starts"]), settings["catalogues"].get(catalogue)
    with _as_warnings() as messages:
        messages += check_request(settings, [])
        with shared_store(fetch_settings(settings), root) as store:
            supplies = [fetch_cycle(catalogue, known[n], own, store) for n in sorted(numbers)]
        if lacks := [supply.lack for supply in supplies if supply.missing]:
            raise FileNotFoundError(str(missing_files_error(lacks)))
        needed = [supply.archive for supply in supplies if supply.archive and supply.archive_years]
        archived = archive.unpack(root / needed[0]["path"]) if needed else ""
        extracted = [extract(supply, archived, root, read_user_catalogue) for supply in supplies]
        records = [record for _, record in extracted]
        messages += [f"{cycle_title(r)}: {r['coverage']}" for r in records if not r["complete"]]
        messages += [note for record in records for note in record["notes"]]
        messages += filter(None, [other_editions(records)])
    return _frame([row for rows, _ in extracted for row in rows], records)


def example_births(cycle: int = 23) -> pd.DataFrame:
    """One of the paper's cycles to try things on, at once and without a download (Section 6).

    Takes it from the results of a run in or above the current folder, or else makes up data. It
    prints which.

    Parameters
    ----------
    cycle : {22, 23}
        The solar cycle.

    Returns
    -------
    pandas.DataFrame
        As `sunspot_births` gives.

    Examples
    --------
    >>> import axisym
    >>> len(axisym.example_births(23))
    The catalogue is not at hand, so this is the SYNTHETIC demo data, not the Sun.
    2500
    """
    if cycle not in PAPER_CYCLES:
        raise ValueError(f"cycle must be 22 or 23, not {cycle!r}: use sunspot_births for others")
    if (listed := os.environ.get(NOTEBOOK_BIRTHS)) is not None:
        paths = [Path(name) for name in listed.split()]
    else:
        homes = [*Path.cwd().parents[:2][::-1], Path.cwd()]  # The nearest comes last, and wins.
        paths = [path for home in homes for path in home.glob("results/by_cycle/*/births.csv")]
    found = {path.parent.name: path for path in paths}
    if path := found.get(f"{PAPER_BOUNDARIES}_{cycle}") or found.get(f"{PAPER_CATALOGUE}_{cycle}"):
        record = read_record(path.with_name("record.json"))
        print(f"{cycle_title(record)}: {record['n']:,} groups. {record['coverage']}")
        return _frame(read_rows(path), [record])
    print("The catalogue is not at hand, so this is the SYNTHETIC demo data, not the Sun.")
    with TemporaryDirectory() as folder:
        Path(folder, "demo").write_bytes(synthetic_catalogue(seed=2020))
        rows, record = extract(synthetic_supply(known_cycles()[cycle], "demo"), root=Path(folder))
    return _frame(rows, [record])
