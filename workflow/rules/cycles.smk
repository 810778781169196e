# Every cycle of every catalogue, the robustness analyses, and the studies of their tests.

from axisym.simulation.nest_designs import NEST_SIZES

CYCLE_TABLES = ["tests", "terms", "asymmetry", "choices", "scans", "scan_profiles"]
CYCLE_TABLES += ["active_longitudes", "active_longitude_choices", "questions", "combined"]
CYCLE_TABLES += ["selection", "windows", "overlap", "overlap_tests"]
CYCLE_TABLES += ["coverage", "sources", "accounting"]


rule robustness:
    input:
        births="results/by_cycle/{key}/births.csv",
        record="results/by_cycle/{key}/record.json",
        recipe=recipe("robustness"),
    output:
        share="results/by_cycle/{key}/robustness.json",
    log:
        "logs/robustness/{key}.log",
    priority: 2
    params:
        robustness=settings["robustness"],
        seed=settings["seed"],
    script:
        "../scripts/robustness.py"


rule cycles_tables:
    input:
        births=lambda _: cycle_files("every", "births.csv"),
        records=lambda _: cycle_files("every", "record.json"),
        supplies=supplies("every"),
        refusal=lambda _: [] if available("every") else refusal("every"),
        shares=lambda _: cycle_files("every", "robustness.json"),
        recipe=recipe("cycles_tables"),
    output:
        **tables("results/cycles", CYCLE_TABLES),
    log:
        "logs/cycles_tables.log",
    priority: 3
    params:
        cycles=lambda _: available("every"),
        terms=settings["robustness"]["terms"],
    script:
        "../scripts/cycles_tables.py"


rule nest_part:
    input:
        recipe=recipe("nest_part"),
    output:
        share="results/cycles/parts/nests_of_{size}.json",
    log:
        "logs/nest_part/{size}.log",
    priority: 1
    resources:
        runtime=10 + settings["replications"] // 1000,
    params:
        replications=settings["replications"],
        terms=settings["robustness"]["terms"],
        seed=settings["seed"],
    script:
        "../scripts/nest_part.py"


rule nest_table:
    input:
        expand("results/cycles/parts/nests_of_{size}.json", size=NEST_SIZES),
        recipe=recipe("nest_table", script="concatenate"),
    output:
        table="results/cycles/nests.csv",
    log:
        "logs/nest_table.log",
    script:
        "../scripts/concatenate.py"


rule scan_study:
    input:
        recipe=recipe("scan_study"),
    output:
        table="results/cycles/scan_study.csv",
    log:
        "logs/scan_study.log",
    priority: 1
    resources:
        runtime=10 + settings["replications"] // 1000,
    params:
        replications=settings["replications"],
        terms=settings["robustness"]["terms"],
        seed=settings["seed"],
    script:
        "../scripts/scan_study.py"
