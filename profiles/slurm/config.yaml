# axisym run rejections --profile slurm. Needs the extra: pip install ".[slurm]".
# Add your account and partition to a copy of this folder, and pass that folder instead.
executor: slurm
jobs: 100
latency-wait: 60
retries: 1
# default-resources:
#   slurm_account: my_account
#   slurm_partition: my_partition
