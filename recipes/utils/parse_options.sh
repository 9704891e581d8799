# shellcheck shell=bash
# Source this after setting defaults. `--foo-bar value` sets the existing variable foo_bar, and
# `--help` prints $help_message. What follows the options stays in "$@".

while [ $# -gt 0 ]; do
  case "$1" in
    -h | --help)
      printf '%s\n' "${help_message:-}"
      exit 0
      ;;
    --*=*) set -- "${1%%=*}" "${1#*=}" "${@:2}" ;;
    --*)
      option=${1#--}
      option=${option//-/_}
      if [[ ! $option =~ ^[a-z][a-z0-9_]*$ ]] || [ -z "${!option+set}" ]; then
        echo "$0: unknown option $1; see --help" >&2
        exit 2
      fi
      if [ $# -lt 2 ]; then
        echo "$0: $1 needs a value" >&2
        exit 2
      fi
      printf -v "$option" %s "$2"
      shift 2
      ;;
    *) break ;;
  esac
done
