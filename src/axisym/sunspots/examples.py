"""A cycle for the notebooks: a real one if a run has made it, otherwise the demo's."""

import os
from pathlib import Path

from axisym.bundle import NOTEBOOK_BIRTHS
from axisym.sunspots.births import extract_cycle
from axisym.sunspots.cycles import known_cycles
from axisym.sunspots.groups import Groups
from axisym.sunspots.reading import read_catalogue
from axisym.sunspots.synthetic import synthetic_catalogue


def _births_files() -> list[Path]:
    if (listed := os.environ.get(NOTEBOOK_BIRTHS)) is not None:
        return [Path(name) for name in listed.split()]
    folders = [Path.cwd(), *Path.cwd().parents[:2]]
    return [path for folder in folders for path in folder.glob("results/by_cycle/*/births.csv")]


def example_cycle(*keys: str) -> Groups:
    """The first of these cycles, such as "dpd_23", that is at hand. Says which it took."""
    found = {path.parent.name: path for path in _births_files()}
    for key in keys:
        if path := found.get(key.replace("dpd", "paper")) or found.get(key):
            groups = Groups.load(path)
            print(f"{groups.title}: {len(groups.times):,} groups. {groups.record['coverage']}")
            return groups
    print("The catalogue is not at hand, so this is the SYNTHETIC demo data, not the Sun.")
    cycle = known_cycles()[23 if keys[-1].endswith("23") else 22]
    readings = {"demo": read_catalogue(synthetic_catalogue(seed=2020), "demo")}
    record = {"catalogue": "synthetic", "cycle": cycle.number, "complete": True, **cycle.as_dict()}
    return Groups.from_rows(extract_cycle(cycle, readings, [], set())[0], record)
