# shellcheck shell=bash
# What the job scripts share. They take these from the environment:
#   TRAPFREE               the program (default: trapfree on the PATH)
#   TRAPFREE_MODULES       modules to load, separated by spaces
#   TRAPFREE_LAUNCHER      srun (default) or mpirun
#   TRAPFREE_MAX_REQUEUES  how often a job may put itself back in the queue (default 20)

# gives_option NAME ARGUMENT…: whether the arguments, or the --config file among them, set that option.
gives_option() {
  local name=$1 word before='' config=''
  for word in "${@:2}"; do
    [[ $word != "--$name" && $word != "--$name="* ]] || return 0
    [[ $before != --config ]] || config=$word
    [[ $word != --config=* ]] || config=${word#*=}
    before=$word
  done
  [[ -f $config ]] && grep -qiE "^[[:space:]]*-*${name}[[:space:]]*[=:]" "$config"
}

# load_modules NAME…: `module` is a shell function, which 'sbatch --export=LIST' does not pass on.
load_modules() {
  local file
  for file in "${MODULESHOME:-/usr/share/modules}/init/bash" /etc/profile.d/*{lmod,modules}*.sh; do
    # shellcheck source=/dev/null
    if ! type module &>/dev/null && [[ -r $file ]]; then source "$file"; fi
  done
  module load "$@"
}

# run_job COMMAND ARGUMENT…: runs trapfree on the whole allocation, and requeues the job if it stops early.
run_job() {
  local threads=${SLURM_CPUS_PER_TASK:-1} launcher=() modules=() child='' status=0 warned='' cancelled=''
  if ! gives_option out "$@" && ! gives_option checkpoint "$@"; then
    echo "$1: give --out, which is where the result and the checkpoint go" >&2
    return 2
  fi
  # The scripts ask for USR1 a few minutes before the time limit. It reaches this shell only.
  trap 'warned=yes; [[ -z $child ]] || kill -USR1 "$child" 2>/dev/null' USR1
  trap 'cancelled=yes; [[ -z $child ]] || kill -USR1 "$child" 2>/dev/null' TERM INT

  read -ra modules <<<"${TRAPFREE_MODULES:-}"
  if ((${#modules[@]} > 0)); then load_modules "${modules[@]}" || return 2; fi
  # After 'sbatch --export=LIST', srun would pass on only that list, and not what the modules have set.
  export SLURM_EXPORT_ENV=ALL
  gives_option threads "$@" || set -- "$@" --threads "$threads"
  case ${TRAPFREE_LAUNCHER:-srun} in
    srun) launcher=(srun --mpi=pmix --cpus-per-task "$threads") ;;
    mpirun) launcher=(mpirun -np "${SLURM_NTASKS:-$SLURM_JOB_NUM_NODES}" --map-by node --bind-to none) ;;
    *)
      echo "TRAPFREE_LAUNCHER must be srun or mpirun, not '$TRAPFREE_LAUNCHER'" >&2
      return 2
      ;;
  esac

  "${launcher[@]}" "${TRAPFREE:-trapfree}" "$@" &
  child=$!
  # A trapped signal ends a wait early.
  while kill -0 "$child" 2>/dev/null; do wait "$child"; done
  wait "$child"
  status=$?

  # mpirun answers TERM with status 1 and srun with 143, whatever the ranks have saved.
  if [[ -n $cancelled ]] && ((status != 0 && status != 2)); then return 75; fi
  # A launcher that gets USR1 before its tasks are up dies of it, with a status above 128.
  if [[ -n $cancelled ]] || { ((status != 75)) && [[ -z $warned || $status -le 128 ]]; }; then return "$status"; fi
  if ((${SLURM_RESTART_COUNT:-0} >= ${TRAPFREE_MAX_REQUEUES:-20})); then
    echo 'The job is not requeued again. Submit the same command to go on from its checkpoint.' >&2
    return 75
  fi
  echo "Stopped with a checkpoint; requeueing job $SLURM_JOB_ID." >&2
  local job=$SLURM_JOB_ID
  [[ -z ${SLURM_ARRAY_JOB_ID:-} ]] || job=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID
  scontrol requeue "$job"
}
