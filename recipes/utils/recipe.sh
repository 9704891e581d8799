# shellcheck shell=bash disable=SC2154
# What every recipe shares: its common options, its work folder, and stages that are skipped once
# finished. A recipe sets $here, sources this, adds its own options, sources parse_options.sh and
# calls enter_work_folder.

corpus=
work=$here
stage=0
stop_stage=100
nj=2
cmd=utils/run_local.sh
seed=0
# shellcheck disable=SC2034
common_help="  --work DIR        where data/ and exp/ go (default: beside the recipe)
  --stage N         the first stage to run
  --stop-stage N    the last
  --nj N            parallel jobs (default $nj)
  --cmd CMD         Kaldi's run.pl, queue.pl or slurm.pl, with options (default: this machine)
  --seed N          for training and tuning"

fail() {
  echo "$0: $*" >&2
  exit 2
}

# enter_work_folder MARK ARGUMENTS... The corpus is the folder that has MARK in it.
enter_work_folder() {
  if [ $# -gt 1 ] || [ -z "$corpus" ]; then fail "give the corpus with --corpus DIR; see --help"; fi
  [[ "$stage $stop_stage $seed $nj" =~ ^([0-9]+ ){3}[1-9][0-9]*$ ]] ||
    fail "--stage, --stop-stage, --seed and --nj take whole numbers"
  [ ! -e "$corpus/corpus/$1" ] || corpus=$corpus/corpus
  [ -e "$corpus/$1" ] || fail "$corpus has no $1; is it this recipe's corpus?"
  corpus=$(cd "$corpus" && pwd)
  PATH=$PATH:$here/../../.venv/bin
  command -v wfst-st >/dev/null || fail "wfst-st is not installed; run 'make install' at the top"
  # shellcheck disable=SC2034
  python=$(dirname "$(command -v wfst-st)")/python
  [[ $cmd != */* ]] || [ ! -e "${cmd%% *}" ] || [[ $cmd == /* ]] || cmd=$PWD/$cmd
  mkdir -p "$work"
  cd "$work" || exit
  [ -e utils ] || ln -s "$here/../utils" utils
  settings="$corpus; seed $seed" # a recipe adds whatever else changes its results
}

# join_shards FILE joins FILE.1 to FILE.$nj.
join_shards() {
  local job
  for ((job = 1; job <= nj; job++)); do cat "$1.$job"; done >"$1"
  for ((job = 1; job <= nj; job++)); do rm "$1.$job"; done
}

# measures FILE NAME... prints these lines of `wfst-st score` as cells of a table.
measures() {
  awk -v names="${*:2}" '
    !/difference/ { value[$1] = $2 }
    /intent accuracy/ { value["INTENT"] = substr($5, 1, length($5) - 1) }
    /difference/ { value["p_" $1] = $NF }
    END { n = split(names, name); for (i = 1; i <= n; i++) printf " %s |", value[name[i]] }
  ' "$1"
}

# real_time_factor LOG and active_states LOG print what `wfst-st decode` reported.
real_time_factor() { sed -n 's/.*real-time factor \([0-9.]*\),.*/\1/p' "$1"; }
active_states() { sed -n 's/.* \([0-9]*\) active states/\1/p' "$1"; }

# field NAME <FILE.jsonl prints each entry's key and that field.
field() {
  "$python" -X utf8 -c "import json, sys
for entry in map(json.loads, sys.stdin): print(entry['key'], entry['$1'])"
}

# best_scale GRAPH AUDIO REFERENCE MEASURE OUT SCALES [decode options] prints the acoustic scale with
# the highest BLEU or the lowest WER. OUT.scales gets the figure of each. For a cascade,
# $then_translate is the model that the words go through.
best_scale() {
  local scale order=n
  [ "$4" != BLEU ] || order=nr
  for scale in $6; do
    $cmd --num-threads "$nj" "$5.$scale.log" wfst-st decode "$1" "$2" --acoustic-scale "$scale" --json \
      --jobs "$nj" -o "$5.$scale.jsonl" "${@:7}" >&2 || exit
    field text <"$5.$scale.jsonl" >"$5.$scale.text"
    if [ -n "${then_translate:-}" ]; then
      mv "$5.$scale.text" "$5.$scale.source"
      $cmd "$5.$scale.translate.log" wfst-st translate "$then_translate" "$5.$scale.source" --keyed \
        -o "$5.$scale.text" >&2 || exit
    fi
    $cmd "$5.$scale.score.log" wfst-st score "$5.$scale.text" --ref "$3" -o "$5.$scale.score" >&2 || exit
    echo "$scale$(measures "$5.$scale.score" "$4")"
  done >"$5.scales"
  LC_ALL=C sort -s -k "2,2$order" "$5.scales" | awk 'NR == 1 { print $1 }'
}

# half_of a|b FILE prints its odd or its even lines.
half_of() { awk -v half="$1" 'NR % 2 == (half == "a")' "$2"; }

# split_data FOLDER HALF NEW puts that half of a data directory's lists in another.
split_data() {
  local file
  mkdir -p "$3"
  for file in wav.scp utt2spk text ref labels; do
    if [ -f "$1/$file" ]; then half_of "$2" "$1/$file" >"$3/$file"; fi
  done
}

# hold_out FOLDER makes FOLDER/dev of every fifth utterance, and FOLDER/train of the others.
hold_out() {
  local file
  mkdir -p "$1/train" "$1/dev"
  for file in wav.scp utt2spk text ref labels; do
    if [ -f "$1/$file" ]; then
      awk 'NR % 5' "$1/$file" >"$1/train/$file"
      awk 'NR % 5 == 0' "$1/$file" >"$1/dev/$file"
    fi
  done
}

# refine_means GRAPH DATA LABELS NEW [options] trains on DATA/train, and also writes NEW.png.
refine_means() {
  $cmd --num-threads "$nj" "$4.log" wfst-st refine "$1" "$2/train" --ref "$2/train/$3" \
    --dev "$2/dev" --dev-ref "$2/dev/$3" --plot "$4.png" --jobs "$nj" -o "$4" "${@:5}"
}

# show_results FOLDER STAGE... prints the tables of those stages that are finished.
show_results() {
  local number
  for number in "${@:2}"; do
    if [ "$stop_stage" -ge "$number" ] && [ -f "$1/RESULTS.$number" ] && [ -f "exp/done/$number" ]; then
      cat "$1/RESULTS.$number" && echo
    fi
  done
}

# parse_and_score MODEL INPUT LABELS OUT [options] writes OUT.jsonl and OUT.score.
parse_and_score() {
  $cmd "$4.parse.log" wfst-st parse "$1" "$2" -o "$4.jsonl" "${@:5}"
  $cmd "$4.score.log" wfst-st score "$4.jsonl" --ref "$3" -o "$4.score"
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
