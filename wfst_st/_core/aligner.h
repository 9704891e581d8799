// The E-step of IBM model 1 and of the HMM aligner, for both directions at once.
#pragma once

#include <array>

#include "common.h"

namespace wfst {

struct Sentences {
  Span<int32_t> words;
  Span<int64_t> starts;
  size_t size() const { return starts.size() - 1; }
  Span<int32_t> operator[](size_t i) const { return words.slice(starts[i], starts[i + 1]); }
};

// One direction: side 0 explains each target word by a source word, side 1 the other way round.
struct Direction {
  Span<float> emit;       // by word pair
  Span<float> emit_null;  // by explained word
  // Three rows of 2 * reach + 1 weights, for jumps into the sentence, inside it and out of it. The
  // outermost weights are shared among all longer jumps. Empty for IBM model 1.
  Span<double> jumps;
  double null_prob;
};
using Directions = std::array<Direction, 2>;

// Counts are in fixed point, so that their sum does not depend on how the work was split.
constexpr double kCountUnit = double(1 << 28);
struct ExpectedCounts {
  std::vector<int64_t> pairs;  // links that both directions agree on
  std::array<std::vector<int64_t>, 2> nulls, jumps;
};

class Aligner {
 public:
  Aligner(Sentences source, Sentences target);

  // Each source and target word that meet in some sentence pair, packed.
  const std::vector<uint64_t>& pairs() const { return pairs_.keys(); }

  ExpectedCounts expect(const Directions& model, size_t first, size_t last) const;

  // For each cell (source word, then target word) of each sentence pair, its posterior in both
  // directions.
  std::vector<float> posteriors(const Directions& model, size_t first, size_t last) const;

  // Rows of (sentence, source position, target position): each direction keeps the links whose
  // posterior reaches `threshold`, and grow-diag-final-and joins the two.
  std::vector<int32_t> links(const Directions& model, double threshold, size_t first,
                             size_t last) const;

 private:
  class Pass;
  Sentences source_, target_;
  KeyIndex pairs_;
  std::array<int32_t, 2> explained_vocabulary_{};
};

// Each cell holds 1 if the first direction has the link, plus 2 if the second has.
std::vector<char> grow_diag_final_and(Span<uint8_t> votes, int32_t rows, int32_t columns);

}  // namespace wfst
