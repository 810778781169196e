# Catalogue files → first observations → tests and densities → tables and figures.
# A key such as dpd_23 names one cycle of one catalogue.


def cycle_files(home, keys, name):
    return [f"{home}/by_cycle/{key}/{name}" for key in keys]


def births_inputs(wildcards):
    supply = plan.supply(wildcards.key)
    return {
        "raw": [copy["path"] for copy in supply.copies],
        "archive": [rules.archive.output.table] if supply.archive else [],
    }


def births_jobs(home, keys):
    archive = [job(rules.archive) for key in keys if plan.supply(key).archive]
    return archive + [job(rules.births, home=home, key=key) for key in keys]


def analysis_jobs(home, keys):
    return births_jobs(home, keys) + [
        job(step, home=home, key=key)
        for key in keys
        for step in (rules.analysis, rules.sunspot_figure)
    ]


def sunspot_jobs(home):
    keys = plan.shown(home)
    source = [job(rules.synthetic_catalogue)] if home == "results/demo" else []
    summary = [job(rules.sunspot_tables, home=home)] if keys else []
    return source + analysis_jobs(home, keys) + summary


rule archive:
    input:
        "data/raw/dpd/births_g.rda",
    output:
        table="results/by_cycle/archive.csv",
        receipt=receipt("archive"),
    log:
        "logs/archive.log",
    priority: 3
    threads: 1
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        code=code("archive"),
    script:
        "../scripts/archive.py"


rule synthetic_catalogue:
    output:
        catalogue=plan.SYNTHETIC_CATALOGUE,
        receipt=receipt("synthetic_catalogue"),
    log:
        "logs/synthetic_catalogue.log",
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        code=code("synthetic_catalogue"),
        seed=settings["seed"],
    script:
        "../scripts/synthetic_catalogue.py"


rule births:
    input:
        unpack(births_inputs),
    output:
        births="{home}/by_cycle/{key}/births.csv",
        record="{home}/by_cycle/{key}/record.json",
        receipt=receipt("births/{home}/{key}"),
    log:
        "logs/births/{home}/{key}.log",
    priority: 2
    threads: 1
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        code=code("births"),
        supply=lambda wildcards: plan.supply(wildcards.key).as_dict(),
    script:
        "../scripts/births.py"


rule analysis:
    input:
        births=rules.births.output.births,
        record=rules.births.output.record,
    output:
        **tables("{home}/by_cycle/{key}", ["tests", "density", "curves"]),
        receipt=receipt("analysis/{home}/{key}"),
    log:
        "logs/analysis/{home}/{key}.log",
    priority: 2
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        code=code("analysis"),
    script:
        "../scripts/analysis.py"


rule sunspot_tables:
    input:
        records=lambda w: cycle_files(w.home, plan.shown(w.home), "record.json"),
        tests=lambda w: cycle_files(w.home, plan.shown(w.home), "tests.csv"),
        density=lambda w: cycle_files(w.home, plan.shown(w.home), "density.csv"),
    output:
        **tables("{home}/sunspots", ["tests", "density", "density_parts"]),
        **tables("{home}/sunspots", ["coverage", "sources", "accounting"]),
        receipt=receipt("sunspot_tables/{home}/all"),
    log:
        "logs/sunspot_tables/{home}/all.log",
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        code=code("sunspot_tables"),
    script:
        "../scripts/sunspot_tables.py"


rule sunspot_figure:
    input:
        births=rules.births.output.births,
        record=rules.births.output.record,
        density=rules.analysis.output.density,
        curves=rules.analysis.output.curves,
    output:
        **figure("{home}/figures/sunspots_{key}"),
        receipt=receipt("sunspot_figure/{home}/{key}"),
    log:
        "logs/sunspot_figure/{home}/{key}.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        code=code("sunspot_figure"),
    script:
        "../scripts/sunspot_figure.py"
