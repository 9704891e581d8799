// The E-step of IBM model 1 and of the HMM aligner, for both directions at once.
//
// Python does the M-step. An Aligner points into the corpus, which must outlive it. It does not
// change once built, so threads may each take a range of sentence pairs, `first` up to `last`. A
// pair with an empty side is passed over. Arrays that do not fit throw std::invalid_argument.
// As in the literature, f is of the source side and e of the target side.
#pragma once

#include <array>

#include "base/hash.h"
#include "train/link_posteriors.h"

namespace wfst {

struct Sentences {
  Span<int32_t> words;   // ids, from 0
  Span<int64_t> starts;  // by sentence, and one more
  size_t size() const { return starts.size() - 1; }
  Span<int32_t> operator[](size_t i) const { return words.slice(starts[i], starts[i + 1]); }
};

// Forward, which explains each target word by a source word, and then backward.
using Directions = std::array<Direction, 2>;

// In fixed point, where kCountUnit is a count of one.
struct ExpectedCounts {
  std::vector<int64_t> pairs;                 // by word pair: links that both directions agree on
  std::array<std::vector<int64_t>, 2> nulls;  // by direction, laid out as its `emit_null`
  std::array<std::vector<int64_t>, 2> jumps;  // by direction, laid out as its `jumps`
};

class Aligner {
 public:
  Aligner(Sentences source, Sentences target);

  // Each source and target word that meet in some sentence pair, packed. Whatever is "by word pair"
  // is in this order.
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
  std::array<int32_t, 2> explained_vocabulary_{};  // by direction: the highest such word, plus 1
};

}  // namespace wfst
