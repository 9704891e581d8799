// The exact line search of minimum error rate training (Och 2003).
#pragma once

#include "base/arrays.h"

namespace wfst {

// Where the best entry of each list changes along the line `scores + step * slopes`, for steps
// between -reach and reach. Entries are numbered through all lists. The changes come list by list.
// A few may lie outside the reach, where they need not be exact.
struct Envelope {
  std::vector<int32_t> leftmost;         // by list: its winner before the first of its changes
  std::vector<double> steps;             // by change: where it is
  std::vector<int32_t> losers, winners;  // by change: the best entry before it, and after
};

// Higher scores are better, and of equal entries the first wins. Any thread may call it. Throws
// std::invalid_argument if a list is empty or the arrays do not fit together.
Envelope upper_envelope(Span<float> scores, Span<float> slopes, Span<int64_t> list_starts,
                        float reach);

}  // namespace wfst
