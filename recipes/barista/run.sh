#!/usr/bin/env bash
# Spoken coffee orders to slots, clean and in kitchen noise.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
# shellcheck source=recipes/utils/recipe.sh
. "$here/../utils/recipe.sh"

snrs="24 18 12 6"
whisper=
# shellcheck disable=SC2034
help_message="usage: $0 --corpus DIR [options]
  --corpus DIR      from github.com/Picovoice/speech-to-intent-benchmark: speech/*.flac, labels.json,
                    coffee_maker.yaml, sentences.txt and kitchen-noise.flac
  --snrs LIST       in dB (default: $snrs)
  --whisper LIST    such as openai/whisper-base, for stage 5; it needs the extra whisper
$common_help
Stages: 0 prepare, 1 graphs, 2 decode, 3 PocketSphinx, 4 refine the means, 5 Whisper.
Half a is every other clip, from the first; settings were chosen on it. Nothing is refused.
It needs pip install \".[speech,analysis]\"."
# shellcheck source=recipes/utils/parse_options.sh
. "$here/../utils/parse_options.sh"
enter_work_folder coffee_maker.yaml "$@"
settings+="; $snrs"

prepare() {
  rm -rf data
  mkdir -p data/clean
  for file in "$corpus"/speech/*.flac; do
    echo "$(basename "$file" .flac) $file"
  done | LC_ALL=C sort >data/clean/wav.scp
  for snr in $snrs; do
    $cmd "exp/log/noise.$snr.log" "$python" utils/add_noise.py data/clean/wav.scp \
      "$corpus/kitchen-noise.flac" "$snr" "data/$snr/wav"
    awk -v wav="data/$snr/wav" '{ print $1, wav "/" $1 ".wav" }' data/clean/wav.scp >"data/$snr/wav.scp"
  done
  "$python" -c "import json, sys
labels = json.load(sys.stdin)
for line in open('data/clean/wav.scp'):
    print(json.dumps({'key': line.split()[0], **labels[line.split()[0]]}))" <"$corpus/labels.json" >data/labels
  for half in a b; do half_of $half data/labels >data/labels.$half; done
}

graphs() {
  $cmd exp/log/compile.log wfst-st grammar compile "$corpus/coffee_maker.yaml" -o exp/model
  $cmd exp/log/graph.grammar.log wfst-st graph exp/model -o exp/grammar/graph
  $cmd exp/log/ngram.log wfst-st ngram "$corpus/sentences.txt" -o exp/trigram/lm.arpa
  $cmd exp/log/graph.trigram.log wfst-st graph exp/trigram/lm.arpa -o exp/trigram/graph
}

# scored PARSES prints its cells: exact on all, exact on half b, and with extra slots allowed.
scored() {
  half_of b "$1" >"$1.b"
  $cmd "$1.score.log" wfst-st score "$1" --ref data/labels -o "$1.score"
  $cmd "$1.b.score.log" wfst-st score "$1.b" --ref data/labels.b -o "$1.b.score"
  measures "$1.score" EXACT
  measures "$1.b.score" EXACT
  measures "$1.score" COMPLETE
}

header() {
  echo "| $1 | audio | every slot right | the same, half b | extra slots allowed | real-time factor |"
  echo "|---|---|---|---|---|---|"
}

decode() {
  header "language model" >exp/RESULTS.2
  for system in grammar trigram; do
    for set in clean $snrs; do
      local out=exp/$system/$set graph=exp/$system/graph
      if [ $system = grammar ]; then
        $cmd --num-threads "$nj" "$out.log" wfst-st decode $graph "data/$set" --jobs "$nj" \
          --threshold=-inf -o "$out.jsonl"
      else
        $cmd --num-threads "$nj" "$out.log" wfst-st decode $graph "data/$set" --jobs "$nj" \
          --lattice-beam 10 --lattices "$out.ark" -o "$out.txt"
        $cmd "$out.parse.log" wfst-st parse exp/model "$out.ark" --words $graph/words.txt \
          --threshold=-inf -o "$out.jsonl"
      fi
      [ "$set" = clean ] || set+=" dB"
      echo "| $system | $set |$(scored "$out.jsonl") $(real_time_factor "$out.log") |" >>exp/RESULTS.2
    done
  done
}

pocketsphinx() {
  local out=exp/pocketsphinx/clean
  $cmd $out.export.log wfst-st export exp/model --to fsg -o $out.fsg
  $cmd $out.log "$python" utils/recognise.py "$corpus/speech" $out.txt --model $out.fsg
  cut -d ' ' -f 1 data/clean/wav.scp | paste -d ' ' - $out.txt >$out.text
  $cmd $out.parse.log wfst-st parse exp/model $out.text --keyed -o $out.jsonl
  {
    header recogniser
    echo "| PocketSphinx | clean |$(scored $out.jsonl) $(awk '{ printf "%.4f", $1 / $2 }' $out.txt.time) |"
  } >exp/RESULTS.3
}

# From slot labels alone, in the worst noise.
refine() {
  local noisy=data/${snrs##* }
  cat data/labels >"$noisy/labels"
  for half in a b; do split_data "$noisy" $half data/$half; done
  hold_out data/a
  refine_means exp/grammar/graph data/a labels exp/grammar/refined
  {
    echo "| means, trained on half a | half b at ${snrs##* } dB: every slot right | slot error | p |"
    echo "|---|---|---|---|"
    for graph in graph refined; do
      local out=exp/grammar/$graph.b
      $cmd --num-threads "$nj" $out.log wfst-st decode exp/grammar/$graph data/b --jobs "$nj" \
        --threshold=-inf -o $out.jsonl
      $cmd $out.score.log wfst-st score $out.jsonl --ref data/b/labels --compare exp/grammar/graph.b.jsonl -o $out.score
      echo "| ${graph/graph/as given} |$(measures $out.score EXACT SLOT_ERROR p_SLOT_ERROR)"
    done
  } >exp/RESULTS.4
}

# Half b, clean and in the worst noise.
with_whisper() {
  local name set
  for set in clean "${snrs##* }"; do split_data "data/$set" b "data/$set.b"; done
  {
    echo "| model | half b | every slot right | real-time factor |"
    echo "|---|---|---|---|"
    for name in $whisper; do
      local folder=exp/${name##*/}
      $cmd --mem 2G "$folder/graph.log" wfst-st graph exp/model --am "$name" -o "$folder/graph"
      for set in clean "${snrs##* }"; do
        local out=$folder/$set
        $cmd --num-threads "$nj" --mem 2G "$out.log" wfst-st decode "$folder/graph" "data/$set.b" \
          --jobs "$nj" --threshold=-inf -o "$out.jsonl"
        $cmd "$out.score.log" wfst-st score "$out.jsonl" --ref data/labels.b -o "$out.score"
        [ "$set" = clean ] || set+=" dB"
        echo "| ${name##*/} | $set |$(measures "$out.score" EXACT) $(real_time_factor "$out.log") |"
      done
    done
  } >exp/RESULTS.5
}

run_stage 0 prepare
run_stage 1 graphs
run_stage 2 decode
run_stage 3 pocketsphinx
run_stage 4 refine
settings+="; $whisper"
[ -z "$whisper" ] || run_stage 5 with_whisper
show_results exp 2 3 4 5
