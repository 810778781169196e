cores: all
# axisym holds its own lock, which dies with the process; Snakemake's would outlive a kill.
nolock: true
rerun-incomplete: true
scheduler: greedy
