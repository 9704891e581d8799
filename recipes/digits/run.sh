#!/usr/bin/env bash
# Spoken English digits to Spanish, with a Kaldi GMM; and a check against Kaldi's own decoding.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
# shellcheck source=recipes/utils/recipe.sh
. "$here/../utils/recipe.sh"

scales="0.01 0.02 0.04 0.08 0.16"
# shellcheck disable=SC2034
help_message="usage: $0 --corpus DIR [options]
  --corpus DIR      a copy of github.com/Selma-KA/Kaldi-Digits-Example, with its exp/tri1 and mfcc
  --scales LIST     the acoustic scales that stage 2 tries (default: $scales)
$common_help
Stages: 0 prepare, 1 compare with Kaldi, 2 translate, 3 refine the means.
It needs pip install \".[speech,analysis]\"."
# shellcheck source=recipes/utils/parse_options.sh
. "$here/../utils/parse_options.sh"
enter_work_folder exp/tri1/final.mdl "$@"
am=$corpus/exp/tri1

prepare() {
  mkdir -p data/test
  cat "$corpus/data/test/text" >data/test/text
  cat "$corpus/data/test/utt2spk" >data/test/utt2spk
  while read -r key speaker; do
    echo "$key $corpus/digits_audio/test/$speaker/$key.wav"
  done <data/test/utt2spk >data/test/wav.scp
  printf '%s\t%s\n' zero cero one uno two dos three tres four cuatro five cinco six seis seven siete \
    eight ocho nine nueve >data/pairs
  awk 'NR == FNR { spanish[$1] = $2; next } { print $1, spanish[$2] }' data/pairs data/test/text >data/test/ref
  # Kaldi's log has its hypotheses.
  awk 'NR == FNR { known[$1]; next } $1 in known { $1 = $1; print }' data/test/text \
    "$am/decode/log/decode.1.log" >data/test/kaldi
}

compare() {
  $cmd exp/log/graph.log wfst-st graph "$corpus/data/local/tmp/lm.arpa" --am "$am" \
    --lang "$corpus/data/lang" -o exp/graph
  declare -A graphs=([HCLG.fst]=$am/graph [ours]=exp/graph)
  declare -A inputs=([features]=$corpus/mfcc/raw_mfcc_test.1.ark [audio]=data/test)
  {
    echo "| graph | input | hypotheses equal to Kaldi's | WER |"
    echo "|---|---|---|---|"
    for graph in HCLG.fst ours; do
      for input in features audio; do
        local out=exp/$graph.$input
        $cmd --num-threads "$nj" $out.log wfst-st decode "${graphs[$graph]}" "${inputs[$input]}" \
          --utt2spk data/test/utt2spk --jobs "$nj" -o $out
        $cmd $out.score.log wfst-st score $out --ref data/test/text -o $out.score
        echo "| $graph | $input | $(grep -cxFf data/test/kaldi $out) of $(wc -l <$out) |$(measures $out.score WER)"
      done
    done
  } >exp/RESULTS.1
}

# Each recording is one digit, which the training pairs teach both Tr and the cascade's trigram. Both
# networks have their acoustic scale chosen on one half, and are scored on the other.
translate() {
  local scale
  for _ in {1..20}; do cat data/pairs; done >data/train
  for half in a b; do split_data data/test $half data/$half; done
  cut -f 1 data/train >data/train.en
  $cmd exp/log/train.log wfst-st train data/train -o exp/model --plain --order 3
  $cmd exp/log/ngram.log wfst-st ngram data/train.en -o exp/source.arpa
  declare -A models=([cascade]=exp/source.arpa [integrated]=exp/model) after=([cascade]=exp/model)
  {
    echo "| system | acoustic scale | WER of the Spanish | p, against the cascade |"
    echo "|---|---|---|---|"
    for system in cascade integrated; do
      local out=exp/$system
      $cmd $out.graph.log wfst-st graph "${models[$system]}" --am "$am" --lang "$corpus/data/lang" -o $out.graph
      scale=$(then_translate=${after[$system]:-} best_scale $out.graph data/a data/a/ref WER $out.a "$scales")
      $cmd --num-threads "$nj" $out.log wfst-st decode $out.graph data/b --acoustic-scale "$scale" \
        --jobs "$nj" -o $out.text
      if [ $system = cascade ]; then
        mv $out.text $out.source
        $cmd $out.translate.log wfst-st translate exp/model $out.source --keyed -o $out.text
      fi
      $cmd $out.score.log wfst-st score $out.text --ref data/b/ref --compare exp/cascade.text -o $out.score
      echo "| $system | $scale |$(measures $out.score WER p_WER)"
    done
  } >exp/RESULTS.2
}

refine() {
  hold_out data/a
  refine_means exp/graph data/a text exp/refined
  {
    echo "| means, trained on one half | WER on the other |"
    echo "|---|---|"
    for graph in graph refined; do
      local out=exp/$graph.b
      $cmd --num-threads "$nj" $out.log wfst-st decode exp/$graph data/b --jobs "$nj" -o $out
      $cmd $out.score.log wfst-st score $out --ref data/b/text -o $out.score
      echo "| ${graph/graph/as given} |$(measures $out.score WER)"
    done
  } >exp/RESULTS.3
}

run_stage 0 prepare
run_stage 1 compare
settings+="; $scales"
run_stage 2 translate
run_stage 3 refine
show_results exp 1 2 3
