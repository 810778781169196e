"""Tables on which the paper's claims hold, as far as they do, for the tests to spoil."""

import json
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from helpers import ROOT

from axisym.claims import independent_checks, simulation_claims, sunspot_claims, theory_claims
from axisym.claims.sunspot_claims import load_cycles
from axisym.pipeline.study_plan import built_in_studies
from axisym.simulation import theory
from axisym.simulation.designs import cells
from axisym.simulation.theory import efficiency_table, local_power_table

PEER_COUNTS = ROOT / "data/reference/peer_simulations.csv"
TESTS = pd.read_csv(ROOT / "data/reference/sunspot_tests.csv").query("cycle < 24")
TESTS["axis_tilt"] = TESTS["axis"].map({"pole": 0, "pca": 1.5, "mean": 40})
DENSITY = pd.DataFrame(
    [
        ("whole", 5373, -29.462, -2.452, -13.69, 0.5, 16, 0.03, 55),
        ("whole", 5373, 2.579, 28.139, 16.49, 0.5, 16, 0.03, 55),
        *(("first_quarter" + of, 1200, 0, 0, 0, 0.6, 21, 0.04, 55) for of in ("", "_of_groups")),
        *(("last_quarter" + of, 1200, 0, 0, 0, 0.35, 10, 0.04, 40) for of in ("", "_of_groups")),
    ],
    columns=[
        *("part", "n", "lower", "upper", "mode", "north_share", "mean_unsigned_latitude"),
        *("bandwidth", "highest_latitude"),
    ],
).assign(cycle=23, threshold=0.4812)
RECORDS = pd.DataFrame({"cycle": [22, 23], "n": [4551, 5373], "compared": 9, "different": 0})
LATITUDES = np.random.default_rng(0).normal(0, 15, 300)


@cache
def theory_tables():
    """The theorems' checks as they are run; the slower studies with every rate at its limit."""
    studies = built_in_studies()["theory"]
    at_level = [
        {"exercise": c.exercise, "alternative": c.alternative, "n": str(c.n), "level": str(c.level)}
        | {"test": test, "rejections": 250 + 100 * c.level, "replications": 5000}
        for c in cells(studies)
        for test in c.tests
    ]
    local = pd.DataFrame(local_power_table(studies, at_level))
    made = {
        "rejections": at_level,
        "local_power": local.assign(rejections=(5000 * local["asymptotic"]).round().astype(int)),
        "efficiency": efficiency_table(),
        "densities": theory.density_table(1),
        "expansions": theory.expansion_table(),
        "maximin": theory.maximin_table(2000, 1),
        "supplement_levels": theory.supplement_level_table(2000, 1),
        "noncentralities": theory.noncentrality_table(),
    }
    return {name: pd.DataFrame(rows) for name, rows in made.items()}


def write_cycles(tests, density, records):
    for record in records.to_dict("records"):
        folder = Path(str(record["cycle"]))
        folder.mkdir(exist_ok=True)
        (folder / "record.json").write_text(json.dumps(record | {"archive_check": record}))
        pd.DataFrame({"latitude": LATITUDES}).to_csv(folder / "births.csv")
        for name, table in (("tests", tests), ("density", density)):
            table[table["cycle"] == record["cycle"]].to_csv(folder / f"{name}.csv", index=False)
    return load_cycles([f"{cycle}/record.json" for cycle in records["cycle"]])


def all_tables():
    sunspots = {"tests": TESTS, "density": DENSITY, "records": RECORDS}
    return {"simulations": pd.read_csv(PEER_COUNTS), **theory_tables(), **sunspots}


def judge_all(tables):
    cycles = write_cycles(tables["tests"], tables["density"], tables["records"])
    paths = {name: f"{name}.csv" for name in ["simulations", *theory_tables()]}
    for name, path in paths.items():
        tables[name].to_csv(path, index=False, float_format="%.12g")
    claims = [
        *theory_claims.judge(paths),
        *simulation_claims.judge(paths["simulations"]),
        *sunspot_claims.judge(cycles),
        *independent_checks.judge(paths["simulations"], cycles),
    ]
    return {claim.id: claim for claim in claims}
