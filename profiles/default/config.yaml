cores: all
# axisym holds its own lock, which dies with the process; Snakemake's would outlive a kill.
nolock: true
rerun-incomplete: true
# Each rule's `recipe` input stands for its parameters and its code. Snakemake's `code` goes by a
# script's date, so that installing again would rerun everything.
rerun-triggers: [mtime, input]
scheduler: greedy
# For a cluster. Besides the script, a job there holds two Snakemake processes of 150 MB each.
default-resources:
  mem_mb: 2000
  runtime: 10
