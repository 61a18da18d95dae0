#!/usr/bin/env bash
# A sweep as a job array, each element taking a slice of the entries. The indices must have no gaps.
# Usage: sbatch --account ACCOUNT --partition PARTITION --array 0-7 sweep.sbatch sweep.conf --out sweep
# Its arguments are those of 'trapfree sweep'. Options of sbatch override the lines below; job.sh lists the rest.
#SBATCH --job-name=trapfree-sweep
#SBATCH --array=0-3
#SBATCH --nodes=1
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=16
#SBATCH --time=04:00:00
#SBATCH --signal=B:USR1@180
#SBATCH --requeue
#SBATCH --open-mode=append

# SLURM runs a copy of this file, so it is asked where the original lies: perhaps relative to where it was submitted.
here=${TRAPFREE_SCRIPTS:-$(dirname "$(scontrol show job "$SLURM_JOB_ID" | sed -n 's|^ *Command=\(.*\.sbatch\).*|\1|p' | head -n 1)")}
[[ $here == /* ]] || here=$SLURM_SUBMIT_DIR/$here
# shellcheck source=scripts/slurm/job.sh
source "$here/job.sh" || exit 2
slice=()
gives_option slices "$@" || slice+=(--slices "$SLURM_ARRAY_TASK_COUNT")
gives_option slice "$@" || slice+=(--slice $((SLURM_ARRAY_TASK_ID - SLURM_ARRAY_TASK_MIN)))
run_job sweep "$@" "${slice[@]}"
