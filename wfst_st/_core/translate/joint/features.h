// The features that the joint search and reordering share.
#pragma once

#include <array>

#include "translate/translation.h"

namespace wfst {

// Features that depend on the path; those of single tuples come from a table that Python makes.
enum Feature {
  kJointModel,       // the log probability of the tuples
  kJointMisses,      // how many tuples backed off all the way to their unigram
  kTargetModel,      // the log probability of the target words, before reordering
  kReorderModel,     // their log probability after reordering, less kTargetModel
  kReorderJumps,     // how many steps between units are out of order
  kReorderDistance,  // the units that those steps jump over, together
  kReorderInto,      // the log probability of the orientation of each step, given the unit entered
  kReorderOutOf,     // likewise, given the unit left
  kFeatureCount
};
// As Python and model folders name them.
constexpr const char* kFeatureNames[kFeatureCount] = {
    "tr",           "tr_misses",  "lm", "reorder_lm", "reorder_jumps", "reorder_distance",
    "reorder_into", "reorder_out"};
using Weights = std::array<double, kFeatureCount>;

}  // namespace wfst
