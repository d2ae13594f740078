# Runs commands as the stages of a long check, and prints each stage's result and time. `./dev check` and .ci/run
# source this file. A failed stage does not stop the check, so that one run shows every failure.

stage_results=()
has_failed_stage=false
# Ninja and CTest turn Ctrl-C into an exit code, so without this trap the next stage would start.
trap 'exit 130' INT

minutes_and_seconds() { printf '%3d min %02d s' $(($1 / 60)) $(($1 % 60)); }

# Usage: stage COMMAND [ARGUMENT...]
stage() {
  local start=$SECONDS result=passed
  printf '\n=== %s\n' "$*"
  "$@" || { result=FAILED; has_failed_stage=true; }
  stage_results+=("$result $(minutes_and_seconds $((SECONDS - start)))  $*")
  printf '=== %s\n' "${stage_results[-1]}"
}

# Prints the table of all stages. Returns non-zero if a stage has failed.
report_stages() {
  printf '\n'
  printf '%s\n' "${stage_results[@]}" "total  $(minutes_and_seconds "$SECONDS")"
  ! $has_failed_stage
}
