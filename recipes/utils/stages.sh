# shellcheck shell=bash disable=SC2154
# Numbered stages that are skipped once finished. The recipe sets $stage, $stop_stage and
# $settings, a line that changes whenever its results would.

fail() {
  echo "$0: $*" >&2
  exit 2
}

# run_stage NUMBER FUNCTION. Running a stage makes every later one unfinished again.
run_stage() {
  local number=$1 name=$2 marker
  if [ "$number" -lt "$stage" ] || [ "$number" -gt "$stop_stage" ]; then return; fi
  if [ -f "exp/done/$number" ] && [ "$(cat "exp/done/$number")" = "$settings" ]; then
    echo "stage $number ($name): finished earlier; remove exp/done/$number to redo it" >&2
    return
  fi
  if [ "$number" -gt 0 ] && [ ! -f "exp/done/$((number - 1))" ]; then
    fail "stage $number needs stage $((number - 1)), which has not finished"
  fi
  mkdir -p exp/done
  for marker in exp/done/*; do
    if [ -f "$marker" ] && [ "${marker##*/}" -ge "$number" ]; then rm "$marker"; fi
  done
  echo "stage $number ($name)" >&2
  "$name"
  printf '%s\n' "$settings" >"exp/done/$number"
}
