#!/usr/bin/env bash
# English captions to German, with capitals and punctuation.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
# shellcheck source=recipes/utils/recipe.sh
. "$here/../utils/recipe.sh"

system=joint
dev_size=1000
# shellcheck disable=SC2034
help_message="usage: $0 --corpus DIR [options]
  --corpus DIR      data/task1/raw of github.com/multi30k/dataset, unpacked: train and val, .en and .de
  --system NAME     joint, phrase or hiero (default $system)
  --dev-size N      the last training pairs, which are kept out and tuned on (default $dev_size)
$common_help
Stages: 0 train, 1 tune, 2 translate val and score."
# shellcheck source=recipes/utils/parse_options.sh
. "$here/../utils/parse_options.sh"
enter_work_folder train.de "$@"
[[ $dev_size =~ ^[1-9][0-9]*$ ]] || fail "--dev-size takes a whole number"
settings+="; $system; $dev_size"
dir=exp/$system

train() {
  mkdir -p data
  local side kept
  kept=$(($(wc -l <"$corpus/train.en") - dev_size))
  [ "$kept" -gt 0 ] || fail "--dev-size leaves nothing to train on"
  for side in en de; do
    head -n "$kept" "$corpus/train.$side" >data/train.$side
    tail -n +$((kept + 1)) "$corpus/train.$side" >data/dev.$side
  done
  $cmd "$dir/log/train.log" wfst-st train data/train.en data/train.de --no-keyed --system "$system" \
    --seed "$seed" --jobs "$nj" -o "$dir/untuned"
}

tune() {
  rm -rf "$dir/model"
  cp -R "$dir/untuned" "$dir/model"
  $cmd --num-threads "$nj" "$dir/log/tune.log" wfst-st tune "$dir/model" data/dev.en --ref data/dev.de \
    --no-keyed --seed "$seed" --jobs "$nj"
}

score() {
  local name
  declare -A options=([plain]="" [readable]=--readable)
  {
    echo "| output | BLEU, lower-cased and unpunctuated | sacreBLEU at its defaults |"
    echo "|---|---|---|"
    for name in plain readable; do
      # shellcheck disable=SC2086
      $cmd "$dir/log/$name.log" wfst-st translate "$dir/model" "$corpus/val.en" --no-keyed ${options[$name]} \
        -o "$dir/$name.de"
      $cmd "$dir/log/score.$name.log" wfst-st score "$dir/$name.de" --ref "$corpus/val.de" --no-keyed \
        -o "$dir/$name.score"
      echo "| $name |$(measures "$dir/$name.score" BLEU) $("$python" -m sacrebleu "$corpus/val.de" \
        -i "$dir/$name.de" --score-only --width 2) |"
    done
  } >"$dir/RESULTS.2"
}

run_stage 0 train
run_stage 1 tune
run_stage 2 score
show_results "$dir" 2
