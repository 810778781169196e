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


rule all:
    default_target: True
    input:
        lambda _: files_of(replication_jobs() + notebook_jobs() + [job(rules.main_report)]),


rule sunspots:
    input:
        lambda _: files_of(sunspot_jobs("results")),


rule simulations:
    input:
        lambda _: files_of(simulation_jobs()),


rule rejections:
    input:
        lambda _: files_of(counting_jobs("simulations")),


rule studies:
    input:
        lambda _: files_of(own_study_jobs()),


rule theory:
    input:
        lambda _: files_of(theory_jobs()),


rule levels:
    input:
        lambda _: files_of(level_jobs()),


rule cycles:
    input:
        lambda _: files_of(cycles_jobs() + [job(rules.cycles_report)]),


rule demo:
    input:
        lambda _: files_of(sunspot_jobs("results/demo")),


onsuccess:
    session.finish_for_snakefile()
