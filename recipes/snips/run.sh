#!/usr/bin/env bash
# Voice-assistant requests to intents and slots, from text, best guesses and lattices.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
# shellcheck source=recipes/utils/recipe.sh
. "$here/../utils/recipe.sh"

# shellcheck disable=SC2034
help_message="usage: $0 --corpus DIR [options]
  --corpus DIR      data/snips of github.com/monologg/JointBERT. If dev also has a recogniser's
                    asr.txt and lattices.plf, line for line, those are parsed too.
$common_help
Stages: 0 train, 1 parse and score. Nothing is tuned on dev."
# shellcheck source=recipes/utils/parse_options.sh
. "$here/../utils/parse_options.sh"
enter_work_folder train/seq.in "$@"

train() {
  $cmd exp/full/train.log wfst-st grammar train "$corpus/train" -o exp/full/model \
    --seed "$seed" --jobs "$nj"
  $cmd exp/plain/train.log wfst-st grammar train "$corpus/train" -o exp/plain/model --plain
}

parse() {
  declare -A title=([seq.in]=text [asr.txt]=1-best [lattices.plf]=lattice)
  {
    echo "| model | input | slot F1 | intent accuracy | the same, refusing nothing | WER |"
    echo "|---|---|---|---|---|---|"
    for system in full plain; do
      for input in seq.in asr.txt lattices.plf; do
        [ -f "$corpus/dev/$input" ] || continue
        local files=("exp/$system/model" "$corpus/dev/$input" "$corpus/dev") out=exp/$system/${title[$input]}
        parse_and_score "${files[@]}" "$out" --no-keyed
        parse_and_score "${files[@]}" "$out.all" --no-keyed --threshold=-inf
        printf '| %s | %s |' $system "${title[$input]}"
        measures "$out.score" SLOT_F1 INTENT
        measures "$out.all.score" INTENT WER
        echo
      done
    done
    echo
    wfst-st grammar perplexity exp/plain/model "$corpus/dev"
  } >exp/RESULTS
}

run_stage 0 train
run_stage 1 parse
if [ -f exp/done/1 ]; then cat exp/RESULTS; fi
