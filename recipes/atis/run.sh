#!/usr/bin/env bash
# Flight queries to intents and slots, from text and from synthetic speech.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
# shellcheck source=recipes/utils/recipe.sh
. "$here/../utils/recipe.sh"

sizes="100 400 1700"
utterances=120
dev_utterances=50
scales="0.05 0.07 0.1 0.14"
snr=20
# shellcheck disable=SC2034
help_message="usage: $0 --corpus DIR [options]
  --corpus DIR      data/atis of github.com/monologg/JointBERT
  --sizes LIST      training sentences for the learning curve and for speech (default: $sizes)
  --utterances N    test sentences to speak and recognise (default $utterances)
  --dev-utterances N  and those to tune on (default $dev_utterances)
  --scales LIST     the acoustic scales to try (default: $scales)
  --snr DB          of the white noise (default $snr)
$common_help
Stages: 0 train, 1 parse text, 2 learning curve, 3 speak, 4 build graphs, 5 recognise, 6 score speech.
From stage 3 on it needs the program flite, and pip install \".[speech]\"."
# shellcheck source=recipes/utils/parse_options.sh
. "$here/../utils/parse_options.sh"
enter_work_folder train/seq.in "$@"
settings+="; $sizes"

train_one() {
  $cmd "exp/$1/train.log" wfst-st grammar train "$2" -o "exp/$1/model" --seed "$seed" "${@:3}"
}

train() {
  mkdir -p data
  for part in train dev test; do
    rm -rf data/$part
    mkdir data/$part
    for file in seq.in seq.out label; do cat "$corpus/$part/$file" >data/$part/$file; done
  done
  train_one full data/train
  train_one plain data/train --plain
}

parse_text() {
  {
    echo "| model | slot F1 | slot error | intent accuracy | the same, refusing nothing |"
    echo "|---|---|---|---|---|"
    for system in full plain; do
      parse_and_score exp/$system/model data/test/seq.in data/test exp/$system/text --no-keyed
      parse_and_score exp/$system/model data/test/seq.in data/test exp/$system/all --no-keyed \
        --threshold=-inf
      printf '| %s |' $system
      measures exp/$system/text.score SLOT_F1 SLOT_ERROR INTENT
      measures exp/$system/all.score INTENT
      echo
    done
    echo
    wfst-st grammar perplexity exp/plain/model data/test
  } >exp/RESULTS.1
}

# choose FROM TO AWK-CONDITION copies some sentences. The condition sees their words and NR.
choose() {
  mkdir -p "$2"
  for file in seq.in seq.out label; do
    awk -v file="$1/$file" "{ getline line <file } $3 { print line }" "$1/seq.in" >"$2/$file"
  done
}

learning_curve() {
  local total size library
  total=$(wc -l <data/train/seq.in)
  {
    echo "| sentences | slot F1, library | intent | slot F1, no library | intent |"
    echo "|---|---|---|---|---|"
    for size in $sizes $((total)); do
      choose data/train "data/train_$size" "int(NR * $size / $total) > int((NR - 1) * $size / $total)"
      printf '| %s |' "$size"
      for library in english no-english; do
        local name=curve_${size}_$library
        train_one "$name" "data/train_$size" "--$library"
        parse_and_score "exp/$name/model" data/test/seq.in data/test "exp/$name/text" --no-keyed
        measures "exp/$name/text.score" SLOT_F1 INTENT
      done
      echo
    done
  } >exp/RESULTS.2
}

# speak_part PART N. A recogniser cannot write digits, so sentences with any are left out. The rest
# are spread evenly.
speak_part() {
  local out=data/speech_$1 total
  rm -rf "$out"
  choose "data/$1" data/sayable '!/[0-9]/'
  total=$(wc -l <data/sayable/seq.in)
  choose data/sayable "$out" "int(NR * $2 / $total) > int((NR - 1) * $2 / $total)"
  awk '{ printf "%06d %s\n", NR, $0 }' "$out/seq.in" >"$out/text"
  $cmd "exp/speak_$1.log" "$python" utils/synthesise.py "$out/seq.in" "$out/wav" --snr "$snr"
}

speak() {
  command -v flite >/dev/null || fail "flite is not installed; --stop-stage 2 does without speech"
  speak_part dev "$dev_utterances"
  speak_part test "$utterances"
}

# The trigram is given the grammar's words from the library, so that both can say the same.
build_graphs() {
  for size in $sizes; do
    local out=exp/speech_$size
    $cmd --mem 4G "$out/graph.grammar.log" wfst-st graph "exp/curve_${size}_english/model" -o "$out/grammar"
    awk '$1 !~ /^[<#]/ { print $1 }' "$out/grammar/words.txt" >"$out/words"
    $cmd "$out/ngram.log" wfst-st ngram "data/train_$size/seq.in" -o "$out/trigram.arpa"
    $cmd "$out/graph.trigram.log" wfst-st graph "$out/trigram.arpa" --extra-words "$out/words" -o "$out/trigram"
  done
}

# Each network gives its own best path, at the scale that gave it the lowest WER on the dev set.
recognise() {
  local scale options
  for size in $sizes; do
    for name in trigram grammar; do
      local out=exp/speech_$size/$name
      options=(--no-rescore)
      [ $name = trigram ] || options+=(--threshold=-inf)
      scale=$(best_scale "$out" data/speech_dev/wav data/speech_dev/text WER "$out.dev" "$scales" "${options[@]}")
      echo "$scale" >"$out.scale"
      $cmd --num-threads "$nj" "$out.log" wfst-st decode "$out" data/speech_test/wav --acoustic-scale "$scale" \
        "${options[@]}" --json --lattices "$out.test.ark" --jobs "$nj" -o "$out.jsonl"
      field text <"$out.jsonl" | sed 's/^[^ ]* //' >"$out.txt"
    done
    interpolate "exp/speech_$size" "exp/curve_${size}_english/model"
  done
}

# interpolate FOLDER MODEL. The parser chooses from the trigram's lattices, by a weighted sum of the
# trigram's log probability and the grammar's, and the weights are tuned on the dev set.
interpolate() {
  local words=(--words "$1/trigram/words.txt") scale
  scale=$(cat "$1/trigram.scale")
  $cmd --num-threads "$nj" "$1/both.dev.log" wfst-st decode "$1/trigram" data/speech_dev/wav \
    --acoustic-scale "$scale" --lattices "$1/trigram.dev.ark" --jobs "$nj" -o "$1/both.dev.text"
  for part in dev test; do
    $cmd "$1/both.convert.$part.log" wfst-st lattice convert "$1/trigram.$part.ark" "${words[@]}" \
      --lm-scale 1 --acoustic-scale "$scale" -o "$1/trigram.$part.plf"
  done
  rm -rf "$1/both"
  cp -R "$2" "$1/both"
  $cmd "$1/both.tune.log" wfst-st tune "$1/both" "$1/trigram.dev.plf" --ref data/speech_dev --seed "$seed"
  $cmd "$1/both.log" wfst-st parse "$1/both" "$1/trigram.test.plf" --threshold=-inf -o "$1/both.jsonl"
  field text <"$1/both.jsonl" | sed 's/^[^ ]* //' >"$1/both.txt"
}

# One model parses the words of every system, refusing nothing.
score_speech() {
  declare -A title=([both]="both, interpolated" [transcript]="(the transcript)")
  {
    echo "| sentences | language model | scale | WER | p | task error | slot error | p |"
    echo "|---|---|---|---|---|---|---|---|"
    for size in $sizes; do
      local folder=exp/speech_$size
      cp data/speech_test/seq.in "$folder/transcript.txt"
      for name in trigram grammar both transcript; do
        local out=$folder/$name
        $cmd "$out.parse.log" wfst-st parse "exp/curve_${size}_english/model" "$out.txt" --no-keyed \
          --threshold=-inf -o "$out.parses"
        $cmd "$out.score.log" wfst-st score "$out.parses" --ref data/speech_test \
          --compare "$folder/trigram.parses" -o "$out.score"
        $cmd "$out.wer.log" wfst-st score "$out.txt" --ref data/speech_test/seq.in --no-keyed \
          --compare "$folder/trigram.txt" -o "$out.wer"
        printf '| %s | %s | %s |' "$size" "${title[$name]:-$name}" "$([ ! -f "$out.scale" ] || cat "$out.scale")"
        measures "$out.wer" WER p_WER
        measures "$out.score" TASK_ERROR SLOT_ERROR p_SLOT_ERROR
        echo
      done
    done
  } >exp/RESULTS.6
}

run_stage 0 train
run_stage 1 parse_text
run_stage 2 learning_curve
settings+="; $utterances; $dev_utterances; $snr; $scales"
run_stage 3 speak
run_stage 4 build_graphs
run_stage 5 recognise
run_stage 6 score_speech
show_results exp 1 2 6
