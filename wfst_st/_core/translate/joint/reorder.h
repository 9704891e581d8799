// Reordering after translation: a constrained permutation automaton, composed lazily with a
// target language model.
//
// What is permuted are units: runs of target words that move together. A Reorderer points into the
// arrays that it was made from, which must outlive it. Threads may share one, each with its own
// trellis.
#pragma once

#include "base/trellis.h"
#include "ngram/ngram.h"
#include "translate/joint/features.h"

namespace wfst {

constexpr int32_t kMaxWindow = 10;

struct PermutationLimits {
  // IBM: the next unit is one of the first `window` not yet used. Local: it also lies fewer than
  // `window` places after the first one not yet used.
  bool local;
  int32_t window;     // from 1 to kMaxWindow
  size_t candidates;  // how many translations to permute
  Beam beam;
};

// What training saw of how each slot moves; see wfst_st/translate/joint/orientation.py. A slot is
// one word of one tuple's output. With no rows, every word is a unit and moves alike.
struct Orientations {
  enum Kind { kInOrder, kSwapped, kFurtherOn, kFurtherBack, kKinds };

  // The first row is for words that pass through, whose slot is -1.
  static size_t row_of(const Token& token) { return token.slot + 1; }

  Span<uint8_t> starts_unit;  // by row
  Span<float> log_probs;      // by row: of each kind of step into the unit, then out of it
};

class Reorderer {
 public:
  // `lm_words` gives the id in `lm` of each target word. Throws std::invalid_argument.
  Reorderer(const Ngram& lm, Span<int32_t> lm_words, Orientations orientations, Weights weights,
            PermutationLimits limits);

  // Up to `count` orders of each candidate, all together and best first. Outputs may repeat across
  // candidates. These must come from a JointSearch whose words and slots fit this reorderer's.
  // Throws std::overflow_error if the search grows too large.
  std::vector<Hypothesis> reorder(Span<Hypothesis> candidates, size_t count,
                                  Trellis& trellis) const;

  size_t candidates() const { return limits_.candidates; }

 private:
  class Run;
  Ngram lm_;
  Span<int32_t> lm_words_;
  Orientations orientations_;
  Weights weights_;
  PermutationLimits limits_;
};

}  // namespace wfst
