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
