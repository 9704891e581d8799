// A linear-chain conditional random field over sparse features.
#pragma once

#include "common.h"

namespace wfst {

// A tag is made of parts, so that tags which share a part share what is learnt about it. Each
// feature has a weight for some of the parts.
struct CrfShape {
  Span<int64_t> first_weight;  // by feature
  Span<int32_t> part;          // by weight
  Span<int32_t> parts_of_tag;  // a row for each tag
  size_t tags, parts;

  void validate(size_t weights, size_t transitions) const;
};

struct Sequences {
  Span<int32_t> features;
  Span<int64_t> first_feature;   // by position
  Span<int64_t> first_position;  // by sequence

  void validate(const CrfShape& shape) const;
};

struct CrfScores {
  std::vector<float> scores;   // of each tag at each position
  std::vector<float> highest;  // for each sequence, each tag's highest posterior
  std::vector<double> log_totals;
};

// Transitions are by tag before and tag after; the last of each is the boundary.
CrfScores score_sequences(const CrfShape& shape, Span<float> weights, Span<float> transitions,
                          const Sequences& sequences);

struct CrfTraining {
  int32_t epochs;
  double rate, dropout, margin;
  uint64_t seed;
};

// AdaGrad on the likelihood. Gives the weights and then the transitions, averaged over the later
// half of the epochs.
std::vector<float> train_crf(const CrfShape& shape, const Sequences& sequences, Span<int32_t> tags,
                             CrfTraining training);

}  // namespace wfst
