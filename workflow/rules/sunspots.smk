# Catalogue files → first observations → tests and densities → tables and figures.
# A key such as dpd_23 names one cycle of one catalogue.

from axisym.pipeline.cycle_plan import SYNTHETIC_CATALOGUE

SUNSPOT_TABLES = ["tests", "density", "density_parts", "coverage", "sources", "accounting"]
OWN_KEY = rf"(?:{'|'.join(settings['catalogues'])})_\d+"


rule archive:
    input:
        "data/raw/dpd/births_g.rda",
        recipe=recipe("archive"),
    output:
        table="results/by_cycle/archive.csv",
    log:
        "logs/archive.log",
    priority: 4
    script:
        "../scripts/archive.py"


rule synthetic_catalogue:
    input:
        recipe=recipe("synthetic_catalogue"),
    output:
        catalogue=SYNTHETIC_CATALOGUE,
    log:
        "logs/synthetic_catalogue.log",
    params:
        seed=settings["seed"],
    script:
        "../scripts/synthetic_catalogue.py"


rule births:
    input:
        unpack(births_inputs),
        recipe=recipe("births"),
    output:
        births="{home}/by_cycle/{key}/births.csv",
        record="{home}/by_cycle/{key}/record.json",
    log:
        "logs/births/{home}/{key}.log",
    wildcard_constraints:
        key=rf"(?!{OWN_KEY}/)[a-z][a-z0-9_]*_\d+",
    priority: 4
    params:
        supply=lambda wildcards: cycle_plan.supply(wildcards.key).as_parameter(),
    script:
        "../scripts/births.py"


# A user's catalogue has a rule of its own, so that the published ones do not rest on its reader.
rule own_births:
    input:
        unpack(births_inputs),
        recipe=recipe("own_births"),
    output:
        births="results/by_cycle/{key}/births.csv",
        record="results/by_cycle/{key}/record.json",
    log:
        "logs/births/results/{key}.log",
    wildcard_constraints:
        key=OWN_KEY,
    priority: 4
    params:
        supply=lambda wildcards: cycle_plan.supply(wildcards.key).as_parameter(),
    script:
        "../scripts/own_births.py"


rule analysis:
    input:
        births="{home}/by_cycle/{key}/births.csv",
        record="{home}/by_cycle/{key}/record.json",
        recipe=recipe("analysis"),
    output:
        **tables("{home}/by_cycle/{key}", ["tests", "density", "curves", "east_limb"]),
    log:
        "logs/analysis/{home}/{key}.log",
    priority: 2
    params:
        terms=settings["robustness"]["terms"],
        east_limb=settings["robustness"]["east_limb"],
    script:
        "../scripts/analysis.py"


rule sunspot_tables:
    input:
        unpack(sunspot_tables_inputs),
        recipe=recipe("sunspot_tables"),
    output:
        **tables("{home}/sunspots", SUNSPOT_TABLES),
    log:
        "logs/sunspot_tables/{home}/all.log",
    params:
        cycles=lambda wildcards: cycle_plan.available(shown_in(wildcards.home)),
    script:
        "../scripts/sunspot_tables.py"


rule sunspot_figure:
    input:
        births="{home}/by_cycle/{key}/births.csv",
        record="{home}/by_cycle/{key}/record.json",
        density="{home}/by_cycle/{key}/density.csv",
        curves="{home}/by_cycle/{key}/curves.csv",
        recipe=recipe("sunspot_figure"),
    output:
        **figure("{home}/figures/sunspots_{key}"),
    log:
        "logs/sunspot_figure/{home}/{key}.log",
    priority: 1
    script:
        "../scripts/sunspot_figure.py"
