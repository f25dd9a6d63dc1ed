#!/usr/bin/env bash
# One sweep as a Slurm array. The folder must be one that every node sees; the last task to end writes sweep.csv.
#
#     sbatch --array=1-16 scripts/sweep.sbatch SWEEP.ron DIR
#
# Submit it again to resume. PHYTOMER names the program, if that is not on the PATH.
#SBATCH --job-name=phytomer-sweep
#SBATCH --cpus-per-task=1
#SBATCH --time=04:00:00
set -euo pipefail
usage="usage: sbatch --array=1-N sweep.sbatch SWEEP.ron DIR"
part=$((${SLURM_ARRAY_TASK_ID:?$usage} - SLURM_ARRAY_TASK_MIN + 1))
exec "${PHYTOMER:-phytomer}" sweep "${1:?$usage}" --out "${2:?$usage}" --shard "$part/$SLURM_ARRAY_TASK_COUNT"
