#!/bin/bash
# Runs one shard of sweep, prove or vectors in each task of a Slurm job array.
#
#     sbatch --array=0-63 expcert-array.sbatch 64 results prove faithful-32
#     expcert merge results
#
# The arguments are the number of shards, a folder that every node can write, and the command.
# If merge reports missing shards, submit the same line again with --array set to its list.
# Set EXPCERT to the program's path if it is not on PATH.

#SBATCH --job-name=expcert
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=1
#SBATCH --mem=1G

set -euo pipefail

if (($# < 4)) || [[ -z ${SLURM_ARRAY_TASK_ID:-} ]]; then
  echo "usage: sbatch --array=0-(N-1) expcert-array.sbatch N FOLDER sweep|prove|vectors CONFIG [OPTION...]" >&2
  exit 2
fi
count=$1
result=$2/shard-$SLURM_ARRAY_TASK_ID
shift 2
[[ $1 == vectors ]] || result+=.json

exec "${EXPCERT:-expcert}" "$@" --shard "$SLURM_ARRAY_TASK_ID/$count" --out "$result" \
  --jobs "${SLURM_CPUS_PER_TASK:-1}"
