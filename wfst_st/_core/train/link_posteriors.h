// The posterior probability of each link in one sentence pair, in one direction, under IBM model 1
// or the HMM alignment model.
//
// Everything here is a plain probability, not a log. Each word of one side is explained by a word
// of the other, which is the HMM's state, or by the null word. A null word remembers the position
// before it.
#pragma once

#include <map>

#include "base/arrays.h"

namespace wfst {

// The model of one direction. A view: its arrays must outlive it.
struct Direction {
  Span<float> emit;       // by word pair: the probability of the explained word, given the other
  Span<float> emit_null;  // by explained word: its probability, given the null word
  // Three rows of 2 * reach + 1 weights, for jumps into the sentence, inside it and out of it. The
  // outermost weights are shared among all longer jumps. Empty for IBM model 1.
  Span<double> jumps;
  double null_prob;  // of choosing the null word
};

// Counts are in fixed point, so that their sum does not depend on how the work was split.
constexpr double kCountUnit = double(1 << 28);
inline int64_t fixed_point(double count) { return int64_t(count * kCountUnit + 0.5); }

// Scratch space for one thread, reused from one sentence pair to the next. `model` must outlive it.
class LinkPosteriors {
 public:
  explicit LinkPosteriors(const Direction& model)
      : model_(model), buckets_(int32_t(model.jumps.size() / kJumpKinds)) {}

  // `pair_of(t, i)` is the word pair of explained word t and state i. Neither side may be empty.
  // Expected jumps are added to `jump_counts`, which is laid out as `jumps` or is null.
  template <class PairOf>
  void compute(Span<int32_t> explained, size_t states, PairOf pair_of, int64_t* jump_counts) {
    length_ = explained.size();
    states_ = states;
    link_.resize(length_ * states);
    null_.resize(length_);
    for (size_t t = 0; t < length_; ++t) {
      null_[t] = model_.null_prob * model_.emit_null[explained[t]];
      for (size_t i = 0; i < states; ++i)
        link_[t * states + i] = (1 - model_.null_prob) * model_.emit[pair_of(t, i)];
    }
    if (buckets_ > 0)
      forward_backward(jump_counts);
    else
      normalize_rows();
  }

  // After compute(): the posterior that state i explains word t.
  double link(size_t t, size_t i) const { return link_[t * states_ + i]; }

  enum JumpKind { kIntoSentence, kInsideSentence, kOutOfSentence, kJumpKinds };

 private:
  void normalize_rows();
  int32_t bucket(size_t from, size_t to) const;
  const std::vector<double>& transitions();
  void forward(const std::vector<double>& transition);
  void backward(const std::vector<double>& transition);
  void forward_backward(int64_t* jump_counts);

  const Direction& model_;
  int32_t buckets_;  // in a row of jumps
  size_t length_ = 0, states_ = 0;
  std::vector<double> link_;     // by word and state: first emission probabilities, then posteriors
  std::vector<double> null_;     // by word: the null word's emission probability
  std::vector<double> forward_;  // by word and position: where the alignment stands before the word
  std::vector<double> entered_;  // by word and state: the forward probability of taking the state
  std::vector<double> scale_;    // by word: what makes its forward probabilities sum to 1
  std::vector<double> backward_;   // by position, for the word at hand
  std::vector<double> onward_;     // by state: the backward probability with the word's emission
  std::vector<double> jump_mass_;  // as transitions(): expected jumps over their probability
  std::map<size_t, std::vector<double>> transitions_;  // by number of states
};

}  // namespace wfst
