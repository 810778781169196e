# The targets. Each rule in workflow/rules runs one short script in workflow/scripts.

from axisym.pipeline.session import Session

# Catalogue files are fetched as this file loads, because what can be had decides the jobs.
session = Session.for_snakefile(config, workflow.is_main_process)
plan, settings = session.plan, session.settings


include: "workflow/rules/common.smk"
include: "workflow/rules/sunspots.smk"
include: "workflow/rules/simulations.smk"
include: "workflow/rules/cycles.smk"
include: "workflow/rules/report.smk"


JOBS = {
    "all": lambda: replication_jobs() + notebook_jobs() + [job(rules.main_report)],
    "sunspots": lambda: sunspot_jobs("results"),
    "simulations": simulation_jobs,
    "rejections": lambda: counting_jobs("simulations"),
    "studies": own_study_jobs,
    "theory": theory_jobs,
    "levels": level_jobs,
    "cycles": lambda: cycles_jobs() + [job(rules.cycles_report)],
    "demo": lambda: sunspot_jobs("results/demo"),
}

for target, jobs_of_target in JOBS.items():

    rule:
        name:
            target
        default_target: target == "all"
        input:
            lambda _, jobs=jobs_of_target: files_of(jobs()),


session.review(JOBS)


onstart:
    session.jobs_started()


onsuccess:
    session.finish_for_snakefile()
