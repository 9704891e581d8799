// A back-off n-gram model as a deterministic automaton with failure arcs.
//
// The n-grams are the nodes of a trie, laid out as wfst_st/ngram/model.py describes. A state is a
// node that can be a history. Probabilities and back-off weights are natural logs. Ngram is a view:
// it is cheap to copy, its arrays must outlive it, and threads may share it. Call validate() first,
// and pass only words below vocabulary_size(), since look-ups check nothing.
#pragma once

#include "base/hash.h"

namespace wfst {

struct Ngram {
  static constexpr int32_t kRoot = 0;  // the empty history
  // The words <unk>, <s> and </s>, and how many such there are.
  static constexpr int32_t kUnknown = 0, kBegin = 1, kEnd = 2, kReserved = 3;

  Span<int32_t> word;         // by node: its last word
  Span<int32_t> next_state;   // by node: its longest suffix that matters as a history
  Span<int32_t> first_child;  // by state, and one more; children are sorted by word
  Span<int32_t> suffix;       // by state: where it backs off to
  Span<float> log_prob;       // by node
  Span<float> backoff;        // by state

  // Throws std::invalid_argument.
  void validate() const;

  int32_t vocabulary_size() const { return first_child[1] - 1; }
  // The state after <s>.
  int32_t start() const { return next_state[unigram(kBegin)]; }
  static int32_t unigram(int32_t w) { return w + 1; }

  // The first child of `state` whose word is not below `w`, or the end of its children.
  int32_t lower_bound(int32_t state, int32_t w) const {
    int32_t first = first_child[state];
    int32_t count = first_child[state + 1] - first;
    if (count == 0) return first;
    // A binary search with no branch to mispredict, which fetches both of its next probes.
    while (count > 1) {
      int32_t half = count / 2;
      __builtin_prefetch(&word[first + half / 2]);
      __builtin_prefetch(&word[first + half + half / 2]);
      first += word[first + half - 1] < w ? half : 0;
      count -= half;
    }
    return first + (word[first] < w ? 1 : 0);
  }

  // The node that is `state` followed by `w`, or -1.
  int32_t child(int32_t state, int32_t w) const {
    int32_t node = lower_bound(state, w);
    return node < first_child[state + 1] && word[node] == w ? node : -1;
  }

  // The log probability of `w` after `state`, which moves on.
  double advance(int32_t& state, int32_t w) const {
    double backed_off = 0;
    int32_t node = unigram(w);
    for (; state != kRoot; state = suffix[state]) {
      if (int32_t found = child(state, w); found >= 0) {
        node = found;
        break;
      }
      backed_off += backoff[state];
    }
    state = next_state[node];
    return backed_off + log_prob[node];
  }

  // The log probability of </s> after `state`.
  double finish(int32_t state) const { return advance(state, kEnd); }
};

// The parameters whose sum is the log probability of some sentences, once for each use.
struct NgramUses {
  // A node for its log probability, or the number of nodes plus a state for its back-off weight.
  std::vector<int32_t> parameters;
  std::vector<int32_t> sentences;  // which one each use is in
};

// Each sentence in `words` ends in -1. Throws std::invalid_argument for a word outside the model.
NgramUses ngram_uses(const Ngram& model, Span<int32_t> words);

// Remembers recent look-ups in one model, which a search repeats many times. Each thread needs its
// own, and the model must outlive it. The model may be null if advance() is never called.
class NgramCache {
 public:
  explicit NgramCache(const Ngram* model) : model_(model), slots_(model ? 1 << kBits : 0) {}

  // As Ngram::advance, but rounded to a float.
  double advance(int32_t& state, int32_t word) {
    uint64_t key = pack(state, word);
    Slot& slot = slots_[(key * kGoldenRatio) >> (64 - kBits)];
    if (slot.key != key) slot = looked_up(state, word);
    state = slot.next_state;
    return slot.log_prob;
  }
  double finish(int32_t state) { return advance(state, Ngram::kEnd); }

 private:
  static constexpr size_t kBits = 14;
  struct Slot {
    uint64_t key = UINT64_MAX;
    int32_t next_state = 0;
    float log_prob = 0;
  };
  Slot looked_up(int32_t state, int32_t word);

  const Ngram* model_;
  std::vector<Slot> slots_;
};

}  // namespace wfst
