# The page of one cycle or selection, and the report and manuscript on all cycles.

PAGE_FIGURES = ["evidence", "longitudes", "latitudes"]
SELECTION_FILES = expand("results/selections/{name}/report.html", name=settings["selections"])

CYCLE_FIGURES = ["memory", "memory_in_other_catalogues", "butterfly", "east_limb"]
CYCLE_FIGURES += ["dpd_against_noaa", "longitudes_by_cycle"]
TABLE_FIGURES = ["asymmetry", "pvalues_by_cycle", "pvalues_by_terms", "choices", "rate_scans"]
MANUSCRIPT = "results/cycles/manuscript"
MANUSCRIPT_TEXTS = ["main", "numbers", "finding", "table_memory", "table_pooled", "table_cycles"]
MANUSCRIPT_TABLES = [
    "memory_scale",
    "pooled_choices",
    "pooled_study",
    "tests",
    "questions",
    "coverage",
]
CYCLES_FILES = [
    *expand("results/cycles/{name}.csv", name=PERSISTENCE_TABLES + CYCLE_TABLES + STUDY_TABLES),
    *expand("results/cycles/figures/{name}.png", name=[*CYCLE_FIGURES, *TABLE_FIGURES, "nests"]),
]
CYCLES_REPORTS = ["results/cycles/report.html", f"{MANUSCRIPT}/main.tex"]


wildcard_constraints:
    name="[a-z][a-z0-9_]*",
    subject="(by_cycle|selections)/[a-z][a-z0-9_]*",


rule selection:
    input:
        births=lambda wildcards: f"{selected_cycle(wildcards.name)}/births.csv",
        record=lambda wildcards: f"{selected_cycle(wildcards.name)}/record.json",
        recipe=recipe("selection"),
    output:
        **tables("results/selections/{name}", ["births", "conditions", "tests", "density"]),
    log:
        "logs/selection/{name}.log",
    params:
        selection=lambda wildcards: settings["selections"][wildcards.name],
        terms=settings["robustness"]["terms"],
    script:
        "../scripts/selection.py"


rule page_figures:
    input:
        unpack(page_inputs),
        births="results/{subject}/births.csv",
        recipe=recipe("page_figures"),
    output:
        **tables("results/{subject}", ["asymmetry", "looks"]),
        **figures("results/{subject}", PAGE_FIGURES),
    log:
        "logs/page_figures/{subject}.log",
    priority: 2
    params:
        selection=selection_name,
        terms=settings["robustness"]["terms"],
        seed=settings["seed"],
    script:
        "../scripts/page_figures.py"


rule cycle_page:
    input:
        unpack(page_inputs),
        **tables("results/{subject}", ["tests", "asymmetry", "looks", "density"]),
        figures=expand("results/{{subject}}/{name}.png", name=PAGE_FIGURES),
        recipe=recipe("cycle_page"),
    output:
        page="results/{subject}/report.html",
    log:
        "logs/cycle_page/{subject}.log",
    params:
        selection=selection_name,
        command=page_command,
        environment=ENVIRONMENT,
    script:
        "../scripts/cycle_page.py"


rule cycles_figures:
    input:
        **tables("results/cycles", ["memory", "memory_scale"]),
        births=lambda _: cycle_files("every", "births.csv"),
        records=lambda _: cycle_files("every", "record.json"),
        recipe=recipe("cycles_figures"),
    output:
        **figures("results/cycles/figures", CYCLE_FIGURES),
    log:
        "logs/cycles_figures.log",
    priority: 3
    params:
        cycles=every_cycle,
        east_limb=settings["robustness"]["east_limb"],
    script:
        "../scripts/cycles_figures.py"


rule table_figures:
    input:
        **tables("results/cycles", ["asymmetry", "tests", "terms", "choices", "scan_profiles"]),
        recipe=recipe("table_figures"),
    output:
        **figures("results/cycles/figures", TABLE_FIGURES),
    log:
        "logs/table_figures.log",
    priority: 3
    script:
        "../scripts/table_figures.py"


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
        lambda _: cycle_files("every", "record.json") + CYCLES_FILES,
        lambda _: expand(f"{LONGITUDES_FIGURE}.png", key=cycle_plan.available("every")),
        recipe=recipe("cycles_report"),
    output:
        page="results/cycles/report.html",
    log:
        "logs/cycles_report.log",
    params:
        robustness=settings["robustness"],
        missing=lambda _: cycle_plan.lacks("every"),
        command=command("cycles", settings),
        environment=ENVIRONMENT,
    script:
        "../scripts/cycles_report.py"


rule manuscript:
    input:
        **tables("results/cycles", MANUSCRIPT_TABLES),
        memory_figure="results/cycles/figures/memory.pdf",
        asymmetry_figure="results/cycles/figures/asymmetry.pdf",
        recipe=recipe("manuscript"),
    output:
        **{name: f"{MANUSCRIPT}/{name}.tex" for name in MANUSCRIPT_TEXTS},
        references=f"{MANUSCRIPT}/references.bib",
        memory_figure=f"{MANUSCRIPT}/memory.pdf",
        asymmetry_figure=f"{MANUSCRIPT}/asymmetry.pdf",
    log:
        "logs/manuscript.log",
    params:
        terms=settings["robustness"]["terms"],
    script:
        "../scripts/manuscript.py"
