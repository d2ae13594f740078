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

declare -A background_processes=()

stop_background_commands() {
  local process
  for process in "${background_processes[@]}"; do kill -- "-$process" 2>/dev/null || true; done
}
trap stop_background_commands EXIT

# Usage: start_in_background NAME COMMAND [ARGUMENT...]
# The command has the lowest priority, so it uses the cores while the stages wait for time limits, servers and downloads.
# It may get almost no time for minutes, so it must not depend on short time limits.
start_in_background() {
  mkdir -p build
  # Job control gives the command a process group of its own, so that one signal ends all of its processes.
  set -m
  nice -n 19 "${@:2}" </dev/null >"build/$1.log" 2>&1 &
  background_processes[$1]=$!
  set +m
  echo "This command runs in the background and writes to build/$1.log: ${*:2}"
}

# Usage: wait_for NAME
# Waits for a command in the background, prints its output, and returns its exit code.
wait_for() {
  local status=0
  wait "${background_processes[$1]}" || status=$?
  unset "background_processes[$1]"
  cat "build/$1.log"
  return $status
}

# Prints the table of all stages. Returns non-zero if a stage has failed.
report_stages() {
  printf '\n'
  printf '%s\n' "${stage_results[@]}" "total  $(minutes_and_seconds "$SECONDS")"
  ! $has_failed_stage
}
