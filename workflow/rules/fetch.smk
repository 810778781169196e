# Download a cycle's catalogue files, or take them from the mirror.

from axisym.pipeline.cycle_plan import SUPPLY


# A checkpoint, because what can be had decides which jobs follow. Its output lists the files,
# which go to data/raw and are no outputs themselves: Snakemake would delete them before each try.
checkpoint fetch:
    input:
        recipe=recipe("fetch", rerun=lambda wildcards: cycle_plan.must_look_again(wildcards.key)),
    output:
        supply=SUPPLY,
    log:
        "logs/fetch/{key}.log",
    priority: 5
    localrule: True  # a cluster's nodes often have no network
    params:
        request=lambda wildcards: cycle_plan.request(wildcards.key),
    script:
        "../scripts/fetch.py"


rule missing_data:
    input:
        lambda wildcards: supply_files(keys_of(wildcards.selection)),
        recipe=recipe("missing_data"),
    output:
        f"{STATE}/missing_data/{{selection}}",
    log:
        "logs/missing_data/{selection}.log",
    priority: 5
    localrule: True
    params:
        lacks=lambda wildcards: lacks(wildcards.selection),
    script:
        "../scripts/missing_data.py"
