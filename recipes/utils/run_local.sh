#!/usr/bin/env bash
# Runs jobs on this machine, called as Kaldi's run.pl and queue.pl are:
#   run_local.sh [--option value]... [JOB=1:N] LOG COMMAND...
# Options are for schedulers, and are ignored.
set -uo pipefail

while [[ ${1:-} == --* ]]; do shift 2 || break; done
name="" first=1 last=1
if [[ ${1:-} =~ ^([A-Za-z_][A-Za-z_0-9]*)=([0-9]+)(:([0-9]+))?$ ]]; then
  name=${BASH_REMATCH[1]} first=${BASH_REMATCH[2]} last=${BASH_REMATCH[4]:-${BASH_REMATCH[2]}}
  shift
fi
if [ $# -lt 2 ]; then
  echo "usage: $0 [JOB=1:N] LOG COMMAND..." >&2
  exit 2
fi

run_job() {
  if [ -n "$name" ]; then set -- "${@//$name/$job}"; fi
  local log=$1 status=0
  shift
  mkdir -p "$(dirname "$log")"
  printf '# %s\n# Started at %s\n' "$*" "$(date)" >"$log"
  "$@" >>"$log" 2>&1 || status=$?
  printf '# Ended (code %d) at %s, after %d seconds\n' $status "$(date)" $SECONDS >>"$log"
  if [ $status -ne 0 ]; then
    { echo "$0: a job failed; the end of $log:" && tail -n 4 "$log"; } >&2
  fi
  return $status
}

trap 'trap - INT TERM; kill 0' INT TERM
running=() failed=0
for ((job = first; job <= last; job++)); do
  run_job "$@" &
  running+=($!)
done
for process in "${running[@]}"; do wait "$process" || failed=1; done
exit $failed
