# Monte Carlo studies: the paper's exercises, the checks of its theory, and a user's own.
# A folder under results/ holds each group of studies.

from axisym.pipeline.study_plan import StudyPlan, built_in_studies
from axisym.simulation.level_designs import LEVEL_PARTS

study_plan = StudyPlan(settings)
POWER_FIGURES = [f"power_{name}" for name in built_in_studies()["simulations"]]
SIMULATION_FILES = [
    "results/simulations/rejections.csv",
    *expand("results/figures/{name}.png", name=["null_rejection_rates", *POWER_FIGURES]),
]
STUDY_FILES = expand(
    ["results/studies/{study}/rejections.csv", "results/figures/study_{study}.png"],
    study=list(settings["studies"]),
)
THEOREM_CHECKS = ["densities", "expansions", "maximin", "supplement_levels", "noncentralities"]
THEORY_TABLES = expand(
    "results/theory/{name}.csv", name=["rejections", "efficiency", "local_power", *THEOREM_CHECKS]
)
THEORY_FIGURES = ["density_contours", "relative_efficiency", "local_power"]
THEORY_FILES = [
    *THEORY_TABLES,
    *expand("results/figures/{name}.png", name=THEORY_FIGURES),
]


rule simulate:
    input:
        recipe=recipe("simulate"),
    output:
        share="results/{folder}/parts/{part}_of_{parts}.json",
    log:
        "logs/simulate/{folder}/{part}_of_{parts}.log",
    priority: 3
    resources:
        runtime=lambda wildcards: study_plan.minutes_per_part(wildcards.folder),
    params:
        studies=lambda wildcards: study_plan.designs(wildcards.folder),
        replications=lambda wildcards: study_plan.replications(wildcards.folder),
        seed=settings["seed"],
    script:
        "../scripts/simulate.py"


rule tally:
    input:
        plain_failures()(lambda wildcards: study_plan.part_files(wildcards.folder)),
        recipe=recipe("tally"),
    output:
        table=report("results/{folder}/rejections.csv", category="Tables"),
    log:
        "logs/tally/{folder}.log",
    priority: 4
    params:
        parts=lambda wildcards: study_plan.parts(wildcards.folder),
    script:
        "../scripts/tally.py"


rule simulation_figures:
    input:
        "results/simulations/rejections.csv",
        recipe=recipe("simulation_figures"),
    output:
        **figures("results/figures", ["null_rejection_rates", *POWER_FIGURES]),
    log:
        "logs/simulation_figures.log",
    priority: 2
    params:
        studies=built_in_studies()["simulations"],
    script:
        "../scripts/simulation_figures.py"


rule study_figure:
    input:
        "results/studies/{study}/rejections.csv",
        recipe=recipe("study_figure"),
    output:
        **figure("results/figures/study_{study}"),
    log:
        "logs/study_figure/{study}.log",
    params:
        study=lambda wildcards: study_plan.own_study(wildcards.study),
    script:
        "../scripts/study_figure.py"


rule theory_tables:
    input:
        simulated="results/theory/rejections.csv",
        recipe=recipe("theory_tables"),
    output:
        **tables("results/theory", ["efficiency", "local_power", *THEOREM_CHECKS]),
    log:
        "logs/theory_tables.log",
    priority: 3
    params:
        studies=study_plan.designs("theory"),
        # The theorems are checked in this one job, which a very large run must not make long.
        replications=min(study_plan.replications("theory"), 100_000),
        seed=settings["seed"],
    script:
        "../scripts/theory_tables.py"


rule theory_figures:
    input:
        efficiency="results/theory/efficiency.csv",
        local_power="results/theory/local_power.csv",
        recipe=recipe("theory_figures"),
    output:
        **figures("results/figures", THEORY_FIGURES),
    log:
        "logs/theory_figures.log",
    priority: 2
    script:
        "../scripts/theory_figures.py"


rule level_part:
    input:
        recipe=recipe("level_part"),
    output:
        share="results/levels/parts/{shape}.json",
    log:
        "logs/level_part/{shape}.log",
    resources:
        runtime=10 + settings["replications"] // 500,
    params:
        replications=settings["replications"],
        seed=settings["seed"],
    script:
        "../scripts/level_part.py"


rule level_table:
    input:
        expand("results/levels/parts/{shape}.json", shape=LEVEL_PARTS),
        recipe=recipe("level_table", script="concatenate"),
    output:
        table="results/levels/levels.csv",
    log:
        "logs/level_table.log",
    script:
        "../scripts/concatenate.py"
