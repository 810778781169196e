# Every cycle of every catalogue, the robustness analyses, and their report.

from axisym.simulation.designs import NEST_SIZES

CYCLE_TABLES = ["tests", "terms", "asymmetry", "choices", "scans", "scan_profiles"]
CYCLE_TABLES += ["coverage", "sources", "accounting"]
CYCLE_FIGURES = ["butterfly", "pvalues_by_cycle", "pvalues_by_terms", "asymmetry", "choices"]
CYCLE_FIGURES += ["rate_scans", "dpd_against_noaa", "longitude_against_time"]
CYCLE_FIGURES += ["longitudes_by_cycle"]


def cycles_jobs():
    keys = plan.every_cycle()
    return [
        *births_jobs("results", keys),
        *(job(rules.robustness, key=key) for key in keys),
        *(job(rules.nest_part, size=size) for size in NEST_SIZES),
        *map(job, [rules.nest_table, rules.nest_figure, rules.cycles_tables, rules.cycles_figures]),
    ]


rule robustness:
    input:
        births="results/by_cycle/{key}/births.csv",
        record="results/by_cycle/{key}/record.json",
    output:
        share="results/by_cycle/{key}/robustness.json",
        receipt=receipt("robustness/{key}"),
    log:
        "logs/robustness/{key}.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        code=code("robustness"),
        robustness=settings["robustness"],
        seed=settings["seed"],
    script:
        "../scripts/robustness.py"


rule cycles_tables:
    input:
        records=lambda _: cycle_files("results", plan.every_cycle(), "record.json"),
        shares=lambda _: cycle_files("results", plan.every_cycle(), "robustness.json"),
    output:
        **tables("results/cycles", CYCLE_TABLES),
        receipt=receipt("cycles_tables"),
    log:
        "logs/cycles_tables.log",
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        code=code("cycles_tables"),
    script:
        "../scripts/cycles_tables.py"


rule cycles_figures:
    input:
        **tables("results/cycles", CYCLE_TABLES),
        births=lambda _: cycle_files("results", plan.every_cycle(), "births.csv"),
        records=lambda _: cycle_files("results", plan.every_cycle(), "record.json"),
    output:
        **figures("results/cycles/figures", CYCLE_FIGURES),
        receipt=receipt("cycles_figures"),
    log:
        "logs/cycles_figures.log",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        code=code("cycles_figures"),
    script:
        "../scripts/cycles_figures.py"


rule nest_part:
    output:
        share="results/cycles/parts/nests_of_{size}.json",
        receipt=receipt("nest_part/{size}"),
    log:
        "logs/nest_part/{size}.log",
    priority: 1
    threads: 1
    resources:
        mem_mb=500,
        runtime=10 + settings["replications"] // 1000,
    params:
        code=code("nest_part"),
        replications=settings["replications"],
        terms=settings["robustness"]["terms"],
        seed=settings["seed"],
    script:
        "../scripts/nest_part.py"


rule nest_table:
    input:
        expand(rules.nest_part.output.share, size=NEST_SIZES),
    output:
        table="results/cycles/nests.csv",
        receipt=receipt("nest_table"),
    log:
        "logs/nest_table.log",
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        code=code("concatenate"),
    script:
        "../scripts/concatenate.py"


rule nest_figure:
    input:
        rules.nest_table.output.table,
    output:
        **figure("results/cycles/figures/nests"),
        receipt=receipt("nest_figure"),
    log:
        "logs/nest_figure.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        code=code("nest_figure"),
    script:
        "../scripts/nest_figure.py"


rule cycles_report:
    input:
        lambda _: files_of(cycles_jobs()),
    output:
        page="results/cycles/report.html",
        receipt=receipt("cycles_report"),
    log:
        "logs/cycles_report.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        code=code("cycles_report"),
        robustness=settings["robustness"],
        missing=lambda _: plan.missing(plan.cycle_keys()),
        environment=plan.environment,
    script:
        "../scripts/cycles_report.py"
