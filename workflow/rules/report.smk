# Claims, notebooks and the report.

NOTEBOOKS = ["1_the_paper", "2_your_own_directions", "3_a_new_cycle"]
NOTEBOOK_FILES = expand("results/notebooks/{name}.ipynb", name=NOTEBOOKS)


rule claims:
    input:
        rejections="results/simulations/rejections.csv",
        theory=THEORY_TABLES,
        records=lambda _: cycle_files("paper", "record.json"),
        tables=lambda _: cycle_files("paper", "births.csv", "tests.csv", "density.csv"),
        recipe=recipe("claims"),
    output:
        claims=report("results/claims.csv", category="Tables"),
        checks="results/checks.csv",
    log:
        "logs/claims.log",
    params:
        cycles=lambda _: cycle_plan.available("paper"),
    script:
        "../scripts/claims.py"


rule run_notebooks:
    input:
        lambda _: cycle_files("paper", "births.csv", "record.json"),
        recipe=recipe("run_notebooks", other_code=expand("notebooks/{name}.ipynb", name=NOTEBOOKS)),
    output:
        notebooks=NOTEBOOK_FILES,
    log:
        "logs/run_notebooks.log",
    priority: 3
    params:
        cycles=lambda _: cycle_plan.available("paper"),
    script:
        "../scripts/run_notebooks.py"


rule main_report:
    input:
        main_report_sunspots,
        SIMULATION_FILES,
        STUDY_FILES,
        THEORY_FILES,
        "results/claims.csv",
        "results/checks.csv",
        recipe=recipe("main_report"),
    output:
        page="results/report.html",
    log:
        "logs/main_report.log",
    params:
        paper=lambda _: cycle_plan.available("paper"),
        missing=lambda _: cycle_plan.lacks("paper"),
        studies=settings["studies"],
        run={name: settings[name] for name in ("seed", "replications")},
        notebooks=NOTEBOOKS,
        command=command("all", settings),
        environment=ENVIRONMENT,
    script:
        "../scripts/main_report.py"
