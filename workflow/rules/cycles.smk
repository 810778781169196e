# Every cycle of every catalogue, the robustness analyses, and the studies of their tests.

CYCLE_TABLES = ["tests", "terms", "asymmetry", "choices", "scans", "scan_profiles"]
CYCLE_TABLES += ["active_longitudes", "active_longitude_choices", "questions", "combined"]
CYCLE_TABLES += ["selection", "windows", "overlap", "overlap_tests"]
CYCLE_TABLES += ["coverage", "sources", "accounting"]
PERSISTENCE_TABLES = ["memory", "memory_scale", "pooled", "pooled_choices"]
STUDY_TABLES = ["memory_study", "span_study", "pooled_study", "nests", "scan_study"]
LONGITUDES_FIGURE = "results/cycles/figures/active_longitudes_{key}"
STUDY_MINUTES = 10 + settings["replications"] // 1000


# It draws its own figure, since a job for each series would take longer to start than to draw.
rule robustness:
    input:
        births="results/by_cycle/{key}/births.csv",
        record="results/by_cycle/{key}/record.json",
        recipe=recipe("robustness"),
    output:
        **figure(LONGITUDES_FIGURE),
        share="results/by_cycle/{key}/robustness.json",
    log:
        "logs/robustness/{key}.log",
    priority: 2
    params:
        robustness=settings["robustness"],
        seed=settings["seed"],
    script:
        "../scripts/robustness.py"


rule cycles_tables:
    input:
        unpack(groups_of(every_cycle)),
        shares=lambda _: cycle_files("every", "robustness.json"),
        recipe=recipe("cycles_tables"),
    output:
        **tables("results/cycles", CYCLE_TABLES),
    log:
        "logs/cycles_tables.log",
    priority: 3
    params:
        cycles=every_cycle,
        terms=settings["robustness"]["terms"],
    script:
        "../scripts/cycles_tables.py"


rule persistence:
    input:
        unpack(groups_of(every_cycle)),
        recipe=recipe("persistence"),
    output:
        **tables("results/cycles", PERSISTENCE_TABLES),
    log:
        "logs/persistence.log",
    priority: 3
    params:
        cycles=every_cycle,
        seed=settings["seed"],
    script:
        "../scripts/persistence.py"


rule span_study:
    input:
        unpack(groups_of(cycles_of_largest_catalogue)),
        recipe=recipe("span_study"),
    output:
        **tables("results/cycles", ["memory_study", "span_study"]),
    log:
        "logs/span_study.log",
    priority: 3
    resources:
        runtime=STUDY_MINUTES,
    params:
        cycles=cycles_of_largest_catalogue,
        replications=settings["replications"],
        seed=settings["seed"],
    script:
        "../scripts/span_study.py"


rule pooled_study:
    input:
        unpack(groups_of(cycles_of_largest_catalogue)),
        recipe=recipe("pooled_study"),
    output:
        **tables("results/cycles", ["pooled_study"]),
    log:
        "logs/pooled_study.log",
    priority: 3
    resources:
        runtime=STUDY_MINUTES,
    params:
        cycles=cycles_of_largest_catalogue,
        replications=settings["replications"],
        seed=settings["seed"],
    script:
        "../scripts/pooled_study.py"


rule nest_study:
    input:
        recipe=recipe("nest_study"),
    output:
        **tables("results/cycles", ["nests", "scan_study"]),
    log:
        "logs/nest_study.log",
    priority: 1
    resources:
        runtime=STUDY_MINUTES,
    params:
        replications=settings["replications"],
        terms=settings["robustness"]["terms"],
        seed=settings["seed"],
    script:
        "../scripts/nest_study.py"
