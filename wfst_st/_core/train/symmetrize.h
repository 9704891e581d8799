// Joins the word alignments of two directions into one.
#pragma once

#include "base/arrays.h"

namespace wfst {

constexpr uint8_t kForwardVote = 1, kBackwardVote = 2;

// `votes` has a row for each source word and a column for each target word, and in each cell the
// bits of the directions that have that link. The result is laid out alike, with 1 for a link.
std::vector<uint8_t> grow_diag_final_and(Span<uint8_t> votes, int32_t rows, int32_t columns);

}  // namespace wfst
