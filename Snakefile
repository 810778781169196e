# The targets. Each rule in workflow/rules runs one short script in workflow/scripts.


include: "workflow/rules/handlers.smk"
include: "workflow/rules/common.smk"
include: "workflow/rules/fetch.smk"
include: "workflow/rules/sunspots.smk"
include: "workflow/rules/simulations.smk"
include: "workflow/rules/cycles.smk"
include: "workflow/rules/pages.smk"
include: "workflow/rules/report.smk"


# The default is the first rule, since `default_target` would displace that of a parent workflow.
rule all:
    input:
        target(
            "all",
            "results/report.html",
            NOTEBOOK_FILES,
            lambda _: sunspot_files("results") + other_cycles_pages(),
        ),


rule sunspots:
    input:
        target(
            "sunspots",
            lambda _: sunspot_files("results") + cycle_files("chosen", "report.html"),
        ),


rule demo:
    input:
        target("demo", lambda _: sunspot_files("results/demo")),


rule rejections:
    input:
        target("rejections", "results/simulations/rejections.csv"),


rule simulations:
    input:
        target("simulations", SIMULATION_FILES, STUDY_FILES),


rule studies:
    input:
        target("studies", STUDY_FILES),


rule theory:
    input:
        target("theory", THEORY_FILES),


rule levels:
    input:
        target("levels", "results/levels/levels.csv"),


rule cycles:
    input:
        target("cycles", CYCLES_REPORTS),


rule selections:
    input:
        target("selections", SELECTION_FILES),
