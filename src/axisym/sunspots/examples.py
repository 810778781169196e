"""A cycle for the notebooks: a real one if a run has made it, otherwise the demo's."""

import os
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from axisym.bundle import NOTEBOOK_BIRTHS
from axisym.catalogues.fetching.supply import synthetic_supply
from axisym.catalogues.known import PAPER_BOUNDARIES, PAPER_CATALOGUE, known_cycles
from axisym.catalogues.observations.extraction import extract
from axisym.catalogues.observations.first_sightings import Record, cycle_title, read_record
from axisym.catalogues.observations.synthetic import DESIGN, synthetic_catalogue
from axisym.csv_tables import read_rows


def _births_files() -> list[Path]:
    if (listed := os.environ.get(NOTEBOOK_BIRTHS)) is not None:
        return [Path(name) for name in listed.split()]
    folders = [Path.cwd(), *Path.cwd().parents[:2]]
    return [path for folder in folders for path in folder.glob("results/by_cycle/*/births.csv")]


def example_rows(*keys: str) -> tuple[list[dict[str, Any]], Record]:
    """The first of these cycles, such as "dpd_23", that is at hand. Says which it took."""
    found = {path.parent.name: path for path in _births_files()}
    for key in keys:
        if path := found.get(key.replace(PAPER_CATALOGUE, PAPER_BOUNDARIES)) or found.get(key):
            record = read_record(path.with_name("record.json"))
            print(f"{cycle_title(record)}: {record['n']:,} groups. {record['coverage']}")
            return read_rows(path), record
    print("The catalogue is not at hand, so this is the SYNTHETIC demo data, not the Sun.")
    number = int(keys[-1].rpartition("_")[2])
    cycle = known_cycles()[number if number in DESIGN else min(DESIGN)]
    with TemporaryDirectory() as folder:
        Path(folder, "demo").write_bytes(synthetic_catalogue(seed=2020))
        return extract(synthetic_supply(cycle, "demo"), root=Path(folder))
