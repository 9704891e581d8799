// Paths through a lattice alone, with no model.
//
// A path is a list of arcs from the start to a final state. These functions keep no state, so any
// thread may call them. The two searches throw std::overflow_error if they grow too large.
#pragma once

#include "lattice/lattice.h"

namespace wfst {

// How the costs of several paths combine: to that of the best, or to that of their summed
// probability.
enum class Semiring { kTropical, kLog };

struct Distances {
  std::vector<double> forward;   // by state: the cost of reaching it
  std::vector<double> backward;  // by state: the cost of going on to the end, final cost included
};

// `arc_cost` has a cost for each arc, and stands in for the lattice's own.
Distances distances(const WeighedLattice& lattice, Span<double> arc_cost, Semiring semiring);

// Up to `count` cheapest paths that differ in their word ids, cheapest first.
std::vector<std::vector<int32_t>> cheapest_paths(const WeighedLattice& lattice, size_t count);

struct OraclePath {
  std::vector<int32_t> arcs;
  int32_t errors;  // substitutions, insertions and deletions
};

// The path with the fewest word errors against the word ids of `reference`, and of those the
// cheapest. A lattice with no path gives no arcs, and an error for each word.
OraclePath closest_path(const WeighedLattice& lattice, Span<int32_t> reference);

}  // namespace wfst
