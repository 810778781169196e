# Every cycle of every catalogue, the robustness analyses, and the studies of their tests.

from collections import Counter

CYCLE_TABLES = ["tests", "terms", "asymmetry", "choices", "scans", "scan_profiles"]
CYCLE_TABLES += ["active_longitudes", "active_longitude_choices", "questions", "combined"]
CYCLE_TABLES += ["selection", "windows", "overlap", "overlap_tests"]
CYCLE_TABLES += ["coverage", "sources", "accounting"]
PERSISTENCE_TABLES = ["memory", "memory_scale", "pooled", "pooled_choices"]
STUDY_TABLES = ["memory_study", "span_study", "pooled_study", "nests", "scan_study"]
STUDY_MINUTES = 10 + settings["replications"] // 1000


def main_catalogue_keys(_=None):
    """The cycles of the catalogue that has most. The simulated Suns are fitted to these."""
    catalogues = {key: key.rpartition("_")[0] for key in available("every")}
    largest = [name for name, _ in Counter(catalogues.values()).most_common(1)]
    return [key for key, name in catalogues.items() if name in largest]


def groups_of(keys):
    """The inputs of a rule that reads these cycles. If there are none, the run is refused."""
    return {
        "births": expand("results/by_cycle/{key}/births.csv", key=keys),
        "records": expand("results/by_cycle/{key}/record.json", key=keys),
        "refusal": [] if keys else refusal("every"),
    }


rule robustness:
    input:
        births="results/by_cycle/{key}/births.csv",
        record="results/by_cycle/{key}/record.json",
        recipe=recipe("robustness"),
    output:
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
        unpack(lambda _: groups_of(available("every"))),
        supplies=supplies("every"),
        shares=lambda _: cycle_files("every", "robustness.json"),
        recipe=recipe("cycles_tables"),
    output:
        **tables("results/cycles", CYCLE_TABLES),
    log:
        "logs/cycles_tables.log",
    priority: 3
    params:
        cycles=lambda _: available("every"),
        terms=settings["robustness"]["terms"],
    script:
        "../scripts/cycles_tables.py"


rule persistence:
    input:
        unpack(lambda _: groups_of(available("every"))),
        supplies=supplies("every"),
        recipe=recipe("persistence"),
    output:
        **tables("results/cycles", PERSISTENCE_TABLES),
    log:
        "logs/persistence.log",
    priority: 3
    params:
        cycles=lambda _: available("every"),
        seed=settings["seed"],
    script:
        "../scripts/persistence.py"


rule span_study:
    input:
        unpack(lambda _: groups_of(main_catalogue_keys())),
        supplies=supplies("every"),
        recipe=recipe("span_study"),
    output:
        **tables("results/cycles", ["memory_study", "span_study"]),
    log:
        "logs/span_study.log",
    priority: 3
    resources:
        runtime=STUDY_MINUTES,
    params:
        cycles=main_catalogue_keys,
        replications=settings["replications"],
        seed=settings["seed"],
    script:
        "../scripts/span_study.py"


rule pooled_study:
    input:
        unpack(lambda _: groups_of(main_catalogue_keys())),
        supplies=supplies("every"),
        recipe=recipe("pooled_study"),
    output:
        **tables("results/cycles", ["pooled_study"]),
    log:
        "logs/pooled_study.log",
    priority: 3
    resources:
        runtime=STUDY_MINUTES,
    params:
        cycles=main_catalogue_keys,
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
