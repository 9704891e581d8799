#include "ngram/ngram.h"

namespace wfst {

void Ngram::validate() const {
  size_t nodes = word.size(), states = suffix.size();
  require(next_state.size() == nodes && log_prob.size() == nodes && states > 0 &&
              backoff.size() == states && first_child.size() == states + 1,
          "n-gram arrays differ in length");
  require(
      are_row_starts(first_child, nodes) && first_child[0] == 1 && vocabulary_size() >= kReserved,
      "n-gram children are out of order");
  require(all_within(word, 0, vocabulary_size()) && all_within(next_state, 0, states),
          "an n-gram points outside the model");
  for (size_t state = 1; state < states; ++state) {
    require(suffix[state] >= 0 && size_t(suffix[state]) < state, "n-gram back-off loops");
    require(
        std::is_sorted(word.begin() + first_child[state], word.begin() + first_child[state + 1]),
        "n-gram words are out of order");
  }
  require(all_finite(log_prob) && all_finite(backoff), "an n-gram score is not a finite number");
}

// It backs off through the cache, since many histories share the shorter ones, which have the most
// children to search.
NgramCache::Slot NgramCache::looked_up(int32_t state, int32_t word) {
  uint64_t key = pack(state, word);
  int32_t node = state == Ngram::kRoot ? Ngram::unigram(word) : model_->child(state, word);
  if (node >= 0) return {key, model_->next_state[node], model_->log_prob[node]};
  int32_t shorter = model_->suffix[state];
  double log_prob = advance(shorter, word);
  return {key, shorter, float(model_->backoff[state] + log_prob)};
}

NgramUses ngram_uses(const Ngram& model, Span<int32_t> words) {
  require(all_within(words, -1, model.vocabulary_size()), "no such word");
  NgramUses uses;
  auto first_backoff = int32_t(model.word.size());
  int32_t state = model.start(), sentence = 0;
  for (int32_t word : words) {
    bool is_end = word < 0;
    if (is_end) word = Ngram::kEnd;
    for (; state != Ngram::kRoot && model.child(state, word) < 0; state = model.suffix[state])
      uses.parameters.push_back(first_backoff + state);
    int32_t node = state == Ngram::kRoot ? Ngram::unigram(word) : model.child(state, word);
    uses.parameters.push_back(node);
    uses.sentences.resize(uses.parameters.size(), sentence);
    if (is_end) {
      state = model.start();
      ++sentence;
    } else {
      state = model.next_state[node];
    }
  }
  return uses;
}

}  // namespace wfst
