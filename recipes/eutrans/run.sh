#!/usr/bin/env bash
# Hotel sentences from English to Spanish, from synthetic noisy speech.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
# shellcheck source=recipes/utils/recipe.sh
. "$here/../utils/recipe.sh"

system=phrase
dev_size=300
test_size=500
snr=16
density=20
densities="1 2 3 5 10 20 50"
iterations=8
scales="0.05 0.07 0.1 0.14"
whisper=
# shellcheck disable=SC2034
help_message="usage: $0 --corpus DIR [options]
  --corpus DIR      examples/EuTrans of github.com/lvapeab/nmt-keras
  --system NAME     joint, phrase or hiero (default $system)
  --dev-size N      sentences to speak for tuning (default $dev_size)
  --test-size N     and for testing (default $test_size)
  --snr DB          of the white noise (default $snr)
  --density N       of the lattices that are tuned on and translated (default $density)
  --densities LIST  for the table of BLEU against density (default: $densities)
  --iterations N    of each tuning, at most (default $iterations)
  --scales LIST     the acoustic scales that stage 9 tries (default: $scales)
  --whisper NAME    such as openai/whisper-base, for stage 12; it needs the extra whisper
$common_help
Stages: 0 prepare, 1 speak, 2 recognise, 3 rescore, 4 train, 5 sweep, 6 tune, 7 compare,
8 densities, 9 one network from speech to translation, 10 refine such a network,
11 which errors hurt, 12 Whisper.
It needs the program flite, and pip install \".[speech,analysis]\"."
# shellcheck source=recipes/utils/parse_options.sh
. "$here/../utils/parse_options.sh"
enter_work_folder training.en "$@"
[[ $system =~ ^(joint|phrase|hiero)$ ]] || fail "no system $system; it is joint, phrase or hiero"
[[ "$dev_size $test_size" =~ ^[1-9][0-9]*\ [1-9][0-9]*$ ]] ||
  fail "--dev-size and --test-size take whole numbers"
[ "$dev_size" -ge 5 ] || fail "--dev-size is at least 5, since refining holds out every fifth"
dir=exp/$system
source_lm=data/lang/source.arpa

# The corpus's own dev set is small and half of it is trained on, so both sets come from its test.
prepare() {
  command -v flite >/dev/null || fail "flite is not installed"
  rm -rf data/dev data/test
  mkdir -p data/train data/lang
  for side in en es; do cat "$corpus/training.$side" >data/train/$side; done
  $cmd exp/log/held_out.log "$python" utils/held_out.py "$corpus/test.en" "$corpus/test.es" data \
    dev="$dev_size" test="$test_size" --trained-on data/train/en
  $cmd exp/log/lexicon.log "$python" utils/lexicon.py data/train/en data/lang/lexicon.txt
  $cmd exp/log/ngram.log wfst-st ngram data/train/en -o $source_lm
}

speak() {
  for set in dev test; do
    cut -d ' ' -f 2- data/$set/text >data/$set/sentences
    $cmd exp/log/speak.$set.log "$python" utils/synthesise.py data/$set/sentences data/$set/wav --snr "$snr"
    awk -v wav=data/$set/wav '{ print $1, wav "/" $1 ".wav" }' data/$set/text >data/$set/wav.scp
  done
}

recognise() {
  for set in dev test; do
    local out=exp/asr/$set
    rm -rf $out
    $cmd --mem 2G JOB=1:"$nj" $out/log/recognise.JOB.log "$python" utils/recognise.py data/$set/wav \
      $out/heard.JOB --model $source_lm --lexicon data/lang/lexicon.txt --lattices $out/slf --shard JOB/"$nj"
    join_shards $out/heard
  done
}

# PocketSphinx writes no language-model scores. The pruning is loose, to leave the sweep room.
rescore() {
  for set in dev test; do
    local out=exp/asr/$set
    $cmd JOB=1:"$nj" $out/log/rescore.JOB.log wfst-st lattice rescore $out/slf --lm $source_lm \
      --lm-scale 10 --density 100 --to kaldi-words --shard JOB/"$nj" -o $out/lattices.JOB
    join_shards $out/lattices
  done
}

# tune_copy FROM TO INPUT [options] tunes a copy of a model.
tune_copy() {
  rm -rf "${dir:?}/$2"
  cp -R "$dir/$1" "$dir/$2"
  $cmd --num-threads "$nj" "$dir/log/tune.$2.log" wfst-st tune "$dir/$2" "$3" --ref data/dev/ref \
    --iterations "$iterations" --seed "$seed" --jobs "$nj" "${@:4}"
}

train() {
  rm -rf "$dir"
  $cmd --num-threads "$nj" "$dir/log/train.log" wfst-st train data/train/en data/train/es \
    -o "$dir/untuned" --system "$system" --seed "$seed" --jobs "$nj"
  tune_copy untuned cascade data/dev/text
}

# Only the sweep of the tuning set chooses anything. That of the test set is to be looked at.
sweep() {
  local common=("$dir/cascade" --jobs "$nj")
  $cmd --num-threads "$nj" "$dir/log/sweep.dev.log" wfst-st sweep "${common[@]}" exp/asr/dev/lattices \
    --ref data/dev/ref --transcript data/dev/text --json -o "$dir/sweep.dev.json"
  $cmd --num-threads "$nj" "$dir/log/sweep.test.log" wfst-st sweep "${common[@]}" exp/asr/test/lattices \
    --ref data/test/ref --transcript data/test/text --plot "$dir/sweep.png" -o "$dir/RESULTS.5"
}

# best_for_wer FIELD prints a part of the recogniser's tuned setting.
best_for_wer() {
  "$python" -c "import json, sys; print(json.load(sys.stdin)['best_wer']['$1'])" <"$dir/sweep.dev.json"
}

# thin SET DENSITY writes lattices whose best path is the cascade's, and no denser than this.
thin() {
  $cmd "$dir/log/thin.$1.$2.log" wfst-st lattice rescore "exp/asr/$1/lattices" --lm $source_lm \
    --lm-scale "$(best_for_wer lm_scale)" --word-penalty "$(best_for_wer word_penalty)" \
    --density "$2" --to kaldi-words -o "$dir/$1.density$2"
}

tune() {
  thin dev "$density"
  tune_copy cascade truncated "$dir/dev.density$density" --only asr \
    --lm-scale 1 --acoustic-scale "$(best_for_wer lm_scale | awk '{ print 1 / $1 }')" --weight source_words=0
  tune_copy truncated all "$dir/dev.density$density"
}

# score_both OUT [score options] prints source WER, BLEU and p as cells, for OUT.jsonl.
score_both() {
  field source <"$1.jsonl" >"$1.source"
  field text <"$1.jsonl" >"$1.text"
  $cmd "$1.wer.log" wfst-st score "$1.source" --ref data/test/text -o "$1.wer"
  $cmd "$1.score.log" wfst-st score "$1.text" --ref data/test/ref "${@:2}" -o "$1.score"
  measures "$1.wer" WER
  measures "$1.score" BLEU p_BLEU
  echo
}

# translate_and_score NAME MODEL INPUT [score options]
translate_and_score() {
  $cmd --num-threads "$nj" "$dir/log/translate.$1.log" wfst-st translate "$dir/$2" "$3" --json \
    --jobs "$nj" -o "$dir/$1.jsonl"
  score_both "$dir/$1" "${@:4}"
}

compare() {
  local lattices=$dir/test.density$density against=(--compare "$dir/cascade.text")
  thin test "$density"
  $cmd "$dir/log/best_path.log" wfst-st lattice best-path "$lattices" \
    --lm-scale "$(best_for_wer lm_scale)" -o "$dir/test.1best"
  {
    echo "| system | source WER | BLEU | p, against the cascade |"
    echo "|---|---|---|---|"
    printf '| cascade |'
    translate_and_score cascade cascade "$dir/test.1best"
    printf '| truncated: ASR features |'
    translate_and_score truncated truncated "$lattices" "${against[@]}"
    printf '| all features |'
    translate_and_score all all "$lattices" "${against[@]}"
    printf '| (the transcript) |'
    translate_and_score transcript cascade data/test/text "${against[@]}"
  } >"$dir/RESULTS.7"
}

vary_density() {
  {
    echo "| density, at most | lattice error rate | source WER | BLEU | p, against the cascade |"
    echo "|---|---|---|---|---|"
    for limit in $densities; do
      local lattices=$dir/test.density$limit out=$dir/oracle$limit
      thin test "$limit"
      $cmd "$dir/log/oracle.$limit.log" wfst-st lattice oracle "$lattices" --ref data/test/text -o "$out"
      $cmd "$dir/log/wer.oracle$limit.log" wfst-st score "$out" --ref data/test/text -o "$out.wer"
      printf '| %s |' "$limit"
      measures "$out.wer" WER
      translate_and_score "density$limit" all "$lattices" --compare "$dir/cascade.text"
    done
  } >"$dir/RESULTS.8"
}

# The plain joint trigram, as in Matusov, Kanthak and Ney (2006). Each network's acoustic scale is
# chosen for BLEU on the dev set, and so is the weight of the lattices' scores.
integrate() {
  local out=exp/integrated name scale
  $cmd $out/log/train.log wfst-st train data/train/en data/train/es -o $out/model --plain --order 3 --seed "$seed"
  declare -A models=([asr]=$source_lm [st]=$out/model) chosen
  for name in asr st; do
    $cmd --mem 2G $out/log/graph.$name.log wfst-st graph "${models[$name]}" \
      --lexicon data/lang/lexicon.txt -o $out/graph.$name
  done
  chosen[asr]=$(then_translate=$out/model best_scale $out/graph.asr data/dev data/dev/ref BLEU $out/dev.asr "$scales")
  chosen[st]=$(best_scale $out/graph.st data/dev data/dev/ref BLEU $out/dev.st "$scales")
  for name in asr st; do
    $cmd --num-threads "$nj" $out/log/decode.$name.log wfst-st decode $out/graph.$name data/test \
      --acoustic-scale "${chosen[$name]}" --jobs "$nj" --lattices $out/$name.ark -o $out/$name.text
  done
  $cmd $out/log/correct.log wfst-st translate $out/model data/test/text -o $out/correct.text
  $cmd $out/log/1best.log wfst-st translate $out/model $out/asr.text -o $out/1best.text
  scale=${chosen[asr]}
  $cmd --num-threads "$nj" $out/log/decode.dev.log wfst-st decode $out/graph.asr data/dev \
    --acoustic-scale "$scale" --jobs "$nj" --lattices $out/dev.ark -o $out/dev.text
  declare -A costs=([lattice]="--lm-scale 0 --acoustic-scale 0" [scores]="--lm-scale 0 --acoustic-scale $scale"
    [both]="--lm-scale 1 --acoustic-scale $scale")
  for name in lattice scores both; do
    for set in dev asr; do
      # shellcheck disable=SC2086
      $cmd $out/log/convert.$name.$set.log wfst-st lattice convert $out/$set.ark \
        --words $out/graph.asr/words.txt ${costs[$name]} -o $out/$set.$name.plf
    done
    rm -rf $out/model.$name
    cp -R $out/model $out/model.$name
    $cmd $out/log/tune.$name.log wfst-st tune $out/model.$name $out/dev.$name.plf --ref data/dev/ref \
      --lm-scale 1 --iterations "$iterations" --seed "$seed"
    $cmd $out/log/$name.log wfst-st translate $out/model.$name $out/asr.$name.plf -o $out/$name.bare
    cut -d ' ' -f 1 data/test/text | paste -d ' ' - $out/$name.bare >$out/$name.text
  done
  declare -A titles=([correct]="correct text" [1best]="1-best" [lattice]="lattice"
    [scores]="lattice with acoustic scores" [both]="lattice with acoustic and graph scores" [st]="integrated")
  $cmd $out/log/wer.log wfst-st score $out/asr.text --ref data/test/text -o $out/asr.score
  {
    echo "| input | WER | PER | BLEU | p, against 1-best |"
    echo "|---|---|---|---|---|"
    for name in correct 1best lattice scores both st; do
      $cmd $out/log/score.$name.log wfst-st score $out/$name.text --ref data/test/ref \
        --compare $out/1best.text -o $out/$name.score
      echo "| ${titles[$name]} |$(measures $out/$name.score WER PER BLEU p_BLEU)"
    done
    echo
    echo "| network | acoustic scale | active states | real-time factor | source WER |"
    echo "|---|---|---|---|---|"
    echo "| recognition | $scale | $(active_states $out/log/decode.asr.log) | $(real_time_factor $out/log/decode.asr.log) |$(measures $out/asr.score WER)"
    echo "| translation | ${chosen[st]} | $(active_states $out/log/decode.st.log) | $(real_time_factor $out/log/decode.st.log) | |"
  } >"$dir/RESULTS.9"
}

# The tuning set is the training set here. A narrower search saves time.
refine() {
  local out=exp/refined limit=(--max-active 2000) name
  hold_out data/dev
  $cmd $out/log/train.log wfst-st train data/train/en data/train/es -o $out/model --order 3 --seed "$seed"
  $cmd --mem 2G $out/log/graph.log wfst-st graph $out/model --lexicon data/lang/lexicon.txt -o $out/graph.given
  refine_means $out/graph.given data/dev ref $out/graph.bleu --iterations 2 "${limit[@]}"
  refine_means $out/graph.given data/dev ref $out/graph.both --iterations 2 "${limit[@]}" --translation
  refine_means $out/graph.given data/dev text $out/graph.words --iterations 2 "${limit[@]}" --quality words
  declare -A titles=([given]="as given" [bleu]="means, for BLEU" [words]="means, for WER"
    [both]="means and translation, for BLEU")
  {
    echo "| refined | source WER | BLEU | p, against the means for BLEU |"
    echo "|---|---|---|---|"
    for name in bleu given words both; do
      $cmd --num-threads "$nj" $out/log/decode.$name.log wfst-st decode $out/graph.$name data/test \
        "${limit[@]}" --json --jobs "$nj" -o $out/$name.jsonl
      printf '| %s |' "${titles[$name]}"
      score_both $out/$name --compare $out/bleu.text
    done
  } >"$dir/RESULTS.10"
}

# The systems are the recogniser at several language-model scales and word penalties.
explain() {
  local out=$dir/errors setting
  rm -rf "$out"
  for setting in 4,0 6,0 10,0 16,0 32,0 10,-20 10,20; do
    local name=scale${setting/,/.penalty}
    $cmd "$out/log/rescore.$name.log" wfst-st lattice rescore exp/asr/test/lattices --lm $source_lm \
      --lm-scale "${setting%,*}" --word-penalty "${setting#*,}" --density 1 --to kaldi-words -o "$out/$name.lat"
    $cmd "$out/log/best_path.$name.log" wfst-st lattice best-path "$out/$name.lat" --spoken \
      --lm-scale "${setting%,*}" -o "$out/$name.txt"
  done
  $cmd "$out/log/errors.log" wfst-st errors "$out"/*.txt --ref data/test/text --model "$dir/cascade" \
    --target-ref data/test/ref --show 0 --html "$out/report.html" --csv "$out/utterances.csv" -o "$dir/RESULTS.11"
}

# whisper_lattices NAME [decode options] writes them for both sets, and tunes a model on them.
whisper_lattices() {
  for set in dev test; do
    $cmd --num-threads "$nj" --mem 2G "$dir/log/decode.$1.$set.log" wfst-st decode "$dir/graph.whisper" \
      data/$set --jobs "$nj" --lattices "$dir/$1.$set.ark" -o "$dir/$1.$set.untuned" "${@:2}"
  done
  tune_copy cascade "$1" "$dir/$1.dev.ark"
}

# A huge acoustic scale leaves the search to Whisper alone.
with_whisper() {
  local name
  $cmd "$dir/log/graph.whisper.log" wfst-st graph "$dir/cascade" --am "$whisper" -o "$dir/graph.whisper"
  whisper_lattices unguided --acoustic-scale 1000
  whisper_lattices guided
  for set in dev test; do
    $cmd "$dir/log/best_path.whisper.$set.log" wfst-st lattice best-path "$dir/unguided.$set.ark" \
      --lm-scale 0 -o "$dir/whisper.$set.1best"
  done
  tune_copy cascade whisper "$dir/whisper.dev.1best"
  declare -A inputs=([whisper]=whisper.test.1best [unguided]=unguided.test.ark [guided]=guided.test.ark)
  declare -A titles=([whisper]="1-best" [unguided]="lattices" [guided]="guided search")
  {
    echo "| Whisper | source WER | BLEU | p, against its 1-best | p, against the GMM's lattices |"
    echo "|---|---|---|---|---|"
    for name in whisper unguided guided; do
      printf '| %s |' "${titles[$name]}"
      translate_and_score $name $name "$dir/${inputs[$name]}" --compare "$dir/whisper.text" | tr -d '\n'
      $cmd "$dir/log/against_gmm.$name.log" wfst-st score "$dir/$name.text" --ref data/test/ref \
        --compare "$dir/all.text" -o "$dir/$name.against_gmm"
      measures "$dir/$name.against_gmm" p_BLEU
      echo
    done
  } >"$dir/RESULTS.12"
}

# The speech and its lattices serve every system and seed.
settings="$corpus; $dev_size; $test_size; $snr"
run_stage 0 prepare
run_stage 1 speak
run_stage 2 recognise
run_stage 3 rescore
settings+="; $system; seed $seed; $iterations"
run_stage 4 train
run_stage 5 sweep
settings+="; $density"
run_stage 6 tune
run_stage 7 compare
settings+="; $densities"
run_stage 8 vary_density
settings+="; $scales"
run_stage 9 integrate
run_stage 10 refine
run_stage 11 explain
settings+="; $whisper"
[ -z "$whisper" ] || run_stage 12 with_whisper
if [ -f exp/done/0 ]; then cat data/overlap && echo; fi
show_results "$dir" 5 7 8 9 10 11 12
