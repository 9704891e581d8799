#!/usr/bin/env bash
# Builds the sdist and, from it, the wheel, into dist/. Then uses the wheel as a stranger would: in a
# clean environment outside the checkout, first with no extras and then with each.
# With --all, the sdist and a git URL of HEAD are installed and tried too.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
python=${PYTHON:-python3}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

"$python" -m venv tools
tools/bin/pip install --quiet build 'pip>=25.1'
rm -rf "$root/dist"
tools/bin/python -m build --outdir "$root/dist" "$root" >build.log 2>&1 || { cat build.log && exit 1; }
wheel=$(echo "$root"/dist/*.whl)

install() {
  echo "installing $1"
  rm -rf env
  "$python" -m venv --without-pip env
  tools/bin/pip --python env/bin/python install --quiet --no-compile "$1"
}
run() { env/bin/wfst-st --quiet "$@" >/dev/null; }

# lacking EXTRA COMMAND... must stop, and say how to install it.
lacking() {
  if run "${@:2}" 2>message || ! grep -qF "[$1]" message; then
    echo "$2 does not ask for the extra $1: $(cat message)" && exit 1
  fi
}

install "$wheel"
run demo demo
run train demo/train.en demo/train.es -o model
run grammar compile demo/travel.gram -o grammar
lacking speech graph grammar -o graph
lacking analysis errors demo/test.1best.en --ref demo/test.en
lacking cluster translate model demo/test.en --scheduler absent.json

install "${wheel}[speech]"
run graph grammar -o graph
env/bin/wfst-st --quiet decode graph demo/taxi.flac | grep -q call_taxi
lacking whisper graph grammar --am openai/whisper-base -o heard
lacking serve serve graph
# PocketSphinx may bring sounddevice along, so which part of a microphone is missing varies.
if run listen graph --device no-such-device 2>message || [ "$(wc -l <message)" -ne 1 ]; then
  echo "listen with no microphone does not stop in one line: $(cat message)" && exit 1
fi

install "${wheel}[whisper,serve]"
env/bin/python -c 'from wfst_st.serve import pages, run; pages.main_page()'
env/bin/wfst-st --quiet decode grammar demo/taxi.flac --am openai/whisper-base | grep -q call_taxi

install "${wheel}[analysis]"
run lattice best-path demo/test.plf.gz -o other.en
run errors demo/test.1best.en other.en --ref demo/test.en --model model --html report.html
run refine model demo/dev.en --ref demo/dev.es --iterations 1 --plot refined.png -o refined

install "${wheel}[cluster]"
env/bin/python -c '
import distributed, wfst_st
with distributed.LocalCluster(host="127.0.0.1", protocol="tcp", processes=False, dashboard_address=None) as cluster:
    batch = wfst_st.BatchOptions(scheduler=cluster.scheduler_address)
    assert wfst_st.translate_file("model", "demo/test.plf.gz", "out", batch=batch).done == 120'

if [ "${1:-}" = --all ]; then
  for source in "$root"/dist/*.tar.gz "git+file://$root"; do
    install "$source"
    run demo
  done
fi
echo "$wheel works"
