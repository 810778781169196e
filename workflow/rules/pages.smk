# The report on all cycles, and the page of one cycle or selection.

from axisym.report.command import command

CYCLE_FIGURES = ["butterfly", "pvalues_by_cycle", "pvalues_by_terms", "asymmetry", "choices"]
CYCLE_FIGURES += ["rate_scans", "dpd_against_noaa", "longitude_against_time"]
CYCLE_FIGURES += ["longitudes_by_cycle", "east_limb"]
LONGITUDES_FIGURE = "results/cycles/figures/active_longitudes_{key}"
CYCLES_FILES = [
    *expand("results/cycles/{name}.csv", name=[*CYCLE_TABLES, "nests", "scan_study"]),
    *expand("results/cycles/figures/{name}.png", name=[*CYCLE_FIGURES, "nests"]),
]
CYCLES_REPORTS = ["results/cycles/report.html"]
CYCLE_PAGE = []  # under results/by_cycle/KEY/
SELECTION_FILES = []


rule cycles_figures:
    input:
        **tables("results/cycles", CYCLE_TABLES),
        births=lambda _: cycle_files("every", "births.csv"),
        records=lambda _: cycle_files("every", "record.json"),
        supplies=supplies("every"),
        recipe=recipe("cycles_figures"),
    output:
        **figures("results/cycles/figures", CYCLE_FIGURES),
    log:
        "logs/cycles_figures.log",
    priority: 3
    params:
        cycles=lambda _: available("every"),
        east_limb=settings["robustness"]["east_limb"],
    script:
        "../scripts/cycles_figures.py"


rule longitudes_figure:
    input:
        births="results/by_cycle/{key}/births.csv",
        record="results/by_cycle/{key}/record.json",
        share="results/by_cycle/{key}/robustness.json",
        recipe=recipe("longitudes_figure"),
    output:
        **figure(LONGITUDES_FIGURE),
    log:
        "logs/longitudes_figure/{key}.log",
    script:
        "../scripts/longitudes_figure.py"


rule nest_figure:
    input:
        "results/cycles/nests.csv",
        recipe=recipe("nest_figure"),
    output:
        **figure("results/cycles/figures/nests"),
    log:
        "logs/nest_figure.log",
    script:
        "../scripts/nest_figure.py"


rule cycles_report:
    input:
        supplies("every"),
        unless_lacking("every", lambda: cycle_files("every", "record.json") + CYCLES_FILES),
        lambda _: expand(f"{LONGITUDES_FIGURE}.png", key=available("every")),
        recipe=recipe("cycles_report"),
    output:
        page="results/cycles/report.html",
    log:
        "logs/cycles_report.log",
    params:
        robustness=settings["robustness"],
        missing=lambda _: lacks("every"),
        command=command("cycles", settings),
        environment=ENVIRONMENT,
    script:
        "../scripts/cycles_report.py"
