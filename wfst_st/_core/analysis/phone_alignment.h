// POWER's constrained alignment of phones and boundaries (Ruiz and Federico 2015).
#pragma once

#include "base/arrays.h"

namespace wfst {

// A token's two low bits are its kind. Kind 0, a boundary, is never substituted, and the others
// only within their kind. Of the cheapest alignments, takes the one with the fewest gaps that lie
// between tokens of the other side and not at its ends.
//
// Gives rows of a reference position and a hypothesis position, with -1 for a gap. Either side may
// be empty. Any thread may call it. Throws std::invalid_argument if the table would take a
// gigabyte.
std::vector<int32_t> align_phones(Span<int32_t> reference, Span<int32_t> hypothesis);

}  // namespace wfst
