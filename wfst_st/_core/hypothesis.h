// What a search hands on to reordering and to Python.
#pragma once

#include <array>

#include "common.h"

namespace wfst {

// Features that depend on the path; those of single tuples come from a table that Python makes.
enum Feature {
  kJointModel,
  kJointMisses,
  kTargetModel,
  kReorderModel,
  kReorderJumps,
  kReorderDistance,
  kReorderInto,
  kReorderOutOf,
  kFeatureCount
};
constexpr const char* kFeatureNames[kFeatureCount] = {
    "tr",           "tr_misses",  "lm", "reorder_lm", "reorder_jumps", "reorder_distance",
    "reorder_into", "reorder_out"};
using Weights = std::array<double, kFeatureCount>;

struct Token {
  int32_t word;   // in the target vocabulary; kUnknown if it is not there
  int32_t label;  // the lattice label that was passed through, or -1
  int32_t slot;   // its place among the outputs of all tuples, or -1
};

struct Hypothesis {
  std::vector<Token> tokens;
  std::vector<int32_t> source;   // lattice labels
  std::vector<double> features;  // Feature's, then the tuples', then the lattice's
  double score = 0;
};

}  // namespace wfst
