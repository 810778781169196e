# Claims, notebooks and the report.

NOTEBOOKS = ["1_the_paper", "2_your_own_directions", "3_a_new_cycle"]


def replication_jobs():
    """Everything that the report shows."""
    return [
        *analysis_jobs("results", plan.paper()),
        *sunspot_jobs("results"),
        *(sunspot_jobs("results/demo") if plan.missing(plan.replication_keys()) else []),
        *simulation_jobs(),
        *theory_jobs(),
        job(rules.claims),
    ]


def notebook_jobs():
    keys = [key for name in NOTEBOOKS for key in plan.notebook_cycles(name)]
    return births_jobs("results", keys) + [job(rules.run_notebook, name=name) for name in NOTEBOOKS]


rule claims:
    input:
        rejections="results/simulations/rejections.csv",
        limits="results/theory/rejections.csv",
        efficiency=rules.theory_tables.output.efficiency,
        local_power=rules.theory_tables.output.local_power,
        records=lambda _: cycle_files("results", plan.paper(), "record.json"),
        tests=lambda _: cycle_files("results", plan.paper(), "tests.csv"),
        density=lambda _: cycle_files("results", plan.paper(), "density.csv"),
    output:
        claims=report("results/claims.csv", category="Tables"),
        checks="results/checks.csv",
        receipt=receipt("claims"),
    log:
        "logs/claims.log",
    priority: 2
    threads: 1
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        code=code("claims"),
    script:
        "../scripts/claims.py"


rule run_notebook:
    input:
        births=lambda w: cycle_files("results", plan.notebook_cycles(w.name), "births.csv"),
        records=lambda w: cycle_files("results", plan.notebook_cycles(w.name), "record.json"),
    output:
        notebook="results/notebooks/{name}.ipynb",
        receipt=receipt("run_notebook/{name}"),
    log:
        "logs/run_notebook/{name}.log",
    threads: 1
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        code=lambda wildcards: code("run_notebook", f"notebooks/{wildcards.name}.ipynb"),
    script:
        "../scripts/run_notebook.py"


rule main_report:
    input:
        lambda _: files_of(replication_jobs()),
    output:
        page="results/report.html",
        receipt=receipt("main_report"),
    log:
        "logs/main_report.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        code=code("main_report"),
        paper=lambda _: plan.paper(),
        missing=lambda _: plan.missing(plan.replication_keys()),
        studies=settings["studies"],
        run={name: settings[name] for name in ("seed", "replications")},
        environment=plan.environment,
    script:
        "../scripts/main_report.py"
