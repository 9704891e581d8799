// A linear-chain conditional random field over sparse features.
//
// Weights and scores are natural log potentials. Transitions are a square table, by tag before and
// tag after, whose last row and column are for the boundary of a sequence. CrfShape and Sequences
// are views, and the caller validates the shape. Any thread may call these functions. Arrays that
// do not fit throw std::invalid_argument.
#pragma once

#include "base/arrays.h"

namespace wfst {

// There must be fewer tags than this, since the network search packs two into half a key.
constexpr int32_t kTagBits = 15;
constexpr int32_t kMaxTags = (1 << kTagBits) - 1;

// A tag is made of parts, so that tags which share a part share what is learnt about it. Each
// feature has a weight for some of the parts.
struct CrfShape {
  Span<int64_t> first_weight;  // by feature, and one more
  Span<int32_t> part;          // by weight
  Span<int32_t> parts_of_tag;  // a row for each tag
  size_t tags;                 // how many there are, without the boundary
  size_t parts;                // above every part's number

  // Takes how many weights and transitions there are.
  void validate(size_t weights, size_t transitions) const;
};

// Positions are numbered through all sequences. A sequence or a position may be empty.
struct Sequences {
  Span<int32_t> features;        // those that are on, position after position
  Span<int64_t> first_feature;   // by position, and one more
  Span<int64_t> first_position;  // by sequence, and one more

  void validate(const CrfShape& shape) const;
};

struct CrfScores {
  std::vector<float> scores;              // of each tag at each position, without transitions
  std::vector<float> highest_posteriors;  // for each sequence, each tag's highest at any position
  std::vector<double> log_totals;         // by sequence: the log of its partition function
};

// Posteriors and totals leave out tags of negligible probability.
CrfScores score_sequences(const CrfShape& shape, Span<float> weights, Span<float> transitions,
                          const Sequences& sequences);

struct CrfTraining {
  int32_t epochs;
  double rate;     // AdaGrad's learning rate
  double dropout;  // the probability of leaving a feature out; below 1
  double margin;   // is taken off the right tag's score, so that it must win by more
  uint64_t seed;   // for dropout and the order of sequences
};

// AdaGrad on the likelihood of `tags`, which has the right one for each position. Gives the weights
// and then the transitions, averaged over the later half of the epochs.
std::vector<float> train_crf(const CrfShape& shape, const Sequences& sequences, Span<int32_t> tags,
                             CrfTraining training);

}  // namespace wfst
