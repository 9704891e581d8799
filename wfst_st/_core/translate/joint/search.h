// Composes a lattice with the joint transducer Tr and a target language model, on the fly.
//
// Tr is an n-gram model over tuples, each a source word with its target words. A JointSearch points
// into the arrays that it was made from and at `lm`, which must all outlive it. It does not change
// once built. Arrays that do not fit throw std::invalid_argument.
#pragma once

#include "ngram/ngram.h"
#include "translate/joint/features.h"

namespace wfst {

// Tuples are the words of Tr, sorted by source word. Tuple kUnknown passes a word through.
struct TupleTable {
  Span<int32_t> first_tuple;    // by source word, and one more; word 0 is the unknown one
  Span<int32_t> output_starts;  // by tuple, and one more
  Span<int32_t> outputs;        // target words
  Span<float> features;         // a row for each tuple, as wide as the tuple weights
};

class JointSearch {
 public:
  // One thread's, of Tr and of the target model.
  struct Caches {
    NgramCache tr, lm;
  };

  // `lm` may be null. `lm_words` gives its id for each target word.
  JointSearch(const Ngram& tr, const Ngram* lm, Span<int32_t> lm_words, TupleTable table,
              Weights weights, std::vector<double> tuple_weights, Pruning pruning);

  // The best translations, best first; none if the lattice has no path. Threads may call it at
  // once, each with its own trellis and caches. Throws std::overflow_error if the search grows too
  // large.
  std::vector<Hypothesis> decode(const SearchInput& input, NBestOptions nbest, Trellis& trellis,
                                 Caches& caches) const;
  Caches new_caches() const { return {NgramCache(&tr_), NgramCache(lm_)}; }

 private:
  class Run;
  struct TupleScore {
    float fixed;        // the weighted features of the tuple alone
    float lm_estimate;  // the weighted target model, without context
  };
  struct Option {
    int32_t tuple;
    float estimate;  // its whole score, without context
  };

  Span<int32_t> output(int32_t tuple) const {
    return table_.outputs.slice(table_.output_starts[tuple], table_.output_starts[tuple + 1]);
  }
  void score_tuples();
  void rank_options();
  void validate() const;

  Ngram tr_;
  const Ngram* lm_;
  Span<int32_t> lm_words_;
  TupleTable table_;
  Weights weights_;
  std::vector<double> tuple_weights_;
  Pruning pruning_;
  std::vector<TupleScore> scores_;  // by tuple
  std::vector<Option> ranked_;      // each source word's tuples, with the best options first
};

}  // namespace wfst
