// A lattice as the searches read it.
//
// Costs are negative natural logs, so lower is better. State 0 is the start, every arc goes to a
// higher state, and arcs are sorted by source. A lattice with no path has no states.
#pragma once

#include "base/arrays.h"
#include "base/limits.h"

namespace wfst {

struct Arc {
  int32_t source, target;  // states
  int32_t label;           // an index into the lattice's own list of words
};

// The word id of a label that stands for no word.
constexpr int32_t kEpsilon = -1;

// A sorted lattice with the costs of each arc (graph, acoustic, any others) weighed into one.
// It points into the arrays that it was made from, all but `scales`, so they must outlive it.
struct WeighedLattice {
  // Throws std::invalid_argument if the arrays are malformed or the arcs out of order, and
  // std::overflow_error if a scaled cost is too large to add up.
  WeighedLattice(Span<Arc> arcs, Span<double> costs, Span<double> finals, Span<double> scales,
                 Span<int32_t> word_ids);

  int32_t states() const { return int32_t(final_cost.size()); }
  int32_t word(int32_t arc) const { return word_ids[arcs[arc].label]; }

  // The arcs of each state. Each call builds the list anew.
  Buckets incoming() const {
    return Buckets(states(), arcs.size(), [&](size_t a) { return arcs[a].target; });
  }
  Buckets outgoing() const {
    return Buckets(states(), arcs.size(), [&](size_t a) { return arcs[a].source; });
  }

  Span<Arc> arcs;
  Span<double> costs;              // unscaled, a row for each arc
  Span<double> finals;             // unscaled, a row for each state
  Span<int32_t> word_ids;          // by label: its id in the caller's vocabulary, or kEpsilon
  size_t width;                    // how many costs a row has
  std::vector<double> arc_cost;    // scaled and summed
  std::vector<double> final_cost;  // likewise; kInfinity if the state is not final
};

}  // namespace wfst
