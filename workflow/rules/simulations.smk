# Monte Carlo studies: the paper's exercises, the checks of its theory, and a user's own.
# A folder under results/ holds each group of studies.

from axisym.simulation.designs import LEVEL_SHAPES


def part_jobs(folder):
    parts = plan.parts(folder)
    return [job(rules.simulate, folder=folder, part=part, parts=parts) for part in range(parts)]


def counting_jobs(folder):
    return part_jobs(folder) + [job(rules.tally, folder=folder)]


def own_study_jobs():
    return [
        planned
        for study in settings["studies"]
        for planned in counting_jobs(f"studies/{study}") + [job(rules.study_figure, study=study)]
    ]


def simulation_jobs():
    return counting_jobs("simulations") + [job(rules.simulation_figures)] + own_study_jobs()


def theory_jobs():
    steps = [rules.theory_tables, rules.theory_figures, rules.contours_figure]
    return counting_jobs("theory") + [job(step) for step in steps]


def level_jobs():
    return [job(rules.level_part, shape=shape) for shape in LEVEL_SHAPES] + [job(rules.level_table)]


rule simulate:
    output:
        share="results/{folder}/parts/{part}_of_{parts}.json",
        receipt=receipt("simulate/{folder}/{part}_of_{parts}"),
    log:
        "logs/simulate/{folder}/{part}_of_{parts}.log",
    priority: 1
    threads: 1
    resources:
        mem_mb=500,
        runtime=lambda wildcards: plan.minutes_per_part(wildcards.folder),
    params:
        code=code("simulate"),
        studies=lambda wildcards: plan.designs(wildcards.folder),
        replications=lambda wildcards: plan.replications(wildcards.folder),
        seed=settings["seed"],
    script:
        "../scripts/simulate.py"


rule tally:
    input:
        lambda wildcards: [part.outputs["share"] for part in part_jobs(wildcards.folder)],
    output:
        table=report("results/{folder}/rejections.csv", category="Tables"),
        receipt=receipt("tally/{folder}"),
    log:
        "logs/tally/{folder}.log",
    priority: 2
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    params:
        code=code("tally"),
    script:
        "../scripts/tally.py"


rule simulation_figures:
    input:
        "results/simulations/rejections.csv",
    output:
        **figures("results/figures", ["null_rejection_rates"]),
        **figures("results/figures", [f"power_{name}" for name in plan.studies("simulations")]),
        receipt=receipt("simulation_figures"),
    log:
        "logs/simulation_figures.log",
    priority: 1
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        code=code("simulation_figures"),
        studies=plan.studies("simulations"),
    script:
        "../scripts/simulation_figures.py"


rule study_figure:
    input:
        "results/studies/{study}/rejections.csv",
    output:
        **figure("results/figures/study_{study}"),
        receipt=receipt("study_figure/{study}"),
    log:
        "logs/study_figure/{study}.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        code=code("study_figure"),
        study=lambda wildcards: settings["studies"][wildcards.study],
    script:
        "../scripts/study_figure.py"


rule theory_tables:
    input:
        "results/theory/rejections.csv",
    output:
        **tables("results/theory", ["efficiency", "local_power"]),
        receipt=receipt("theory_tables"),
    log:
        "logs/theory_tables.log",
    priority: 2
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        code=code("theory_tables"),
        studies=plan.designs("theory"),
    script:
        "../scripts/theory_tables.py"


rule theory_figures:
    input:
        efficiency=rules.theory_tables.output.efficiency,
        local_power=rules.theory_tables.output.local_power,
    output:
        **figures("results/figures", ["relative_efficiency", "local_power"]),
        receipt=receipt("theory_figures"),
    log:
        "logs/theory_figures.log",
    priority: 1
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        code=code("theory_figures"),
    script:
        "../scripts/theory_figures.py"


rule contours_figure:
    output:
        **figure("results/figures/density_contours"),
        receipt=receipt("contours_figure"),
    log:
        "logs/contours_figure.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        code=code("contours_figure"),
    script:
        "../scripts/contours_figure.py"


rule level_part:
    output:
        share="results/levels/parts/{shape}.json",
        receipt=receipt("level_part/{shape}"),
    log:
        "logs/level_part/{shape}.log",
    threads: 1
    resources:
        mem_mb=500,
        runtime=10 + settings["replications"] // 500,
    params:
        code=code("level_part"),
        replications=settings["replications"],
        seed=settings["seed"],
    script:
        "../scripts/level_part.py"


rule level_table:
    input:
        expand(rules.level_part.output.share, shape=LEVEL_SHAPES),
    output:
        table="results/levels/levels.csv",
        receipt=receipt("level_table"),
    log:
        "logs/level_table.log",
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        code=code("concatenate"),
    script:
        "../scripts/concatenate.py"
