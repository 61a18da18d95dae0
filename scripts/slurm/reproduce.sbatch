#!/usr/bin/env bash
# The paper's tables and curves, at the deep depth unless another is given.
# Usage: sbatch --account ACCOUNT --partition PARTITION reproduce.sbatch --out paper
# Its arguments are those of 'trapfree reproduce'. Options of sbatch override the lines below; job.sh lists the rest.
#SBATCH --job-name=trapfree-reproduce
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=16
#SBATCH --time=12:00:00
#SBATCH --signal=B:USR1@180
#SBATCH --requeue
#SBATCH --open-mode=append

# SLURM runs a copy of this file, so it is asked where the original lies: perhaps relative to where it was submitted.
here=${TRAPFREE_SCRIPTS:-$(dirname "$(scontrol show job "$SLURM_JOB_ID" | sed -n 's|^ *Command=\(.*\.sbatch\).*|\1|p' | head -n 1)")}
[[ $here == /* ]] || here=$SLURM_SUBMIT_DIR/$here
# shellcheck source=scripts/slurm/job.sh
source "$here/job.sh" || exit 2
[[ " $* " == *" --depth"[\ =]* ]] || set -- --depth deep "$@"
run_job reproduce "$@"
