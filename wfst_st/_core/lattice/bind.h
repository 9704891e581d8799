// How lattices pass to and from Python.
#pragma once

#include "base/bindings.h"
#include "lattice/lattice.h"
#include "lattice/raw_lattice.h"

namespace wfst {

// Arcs, costs, finals, the scale of each cost, and the word id of each label.
using LatticeArrays = std::tuple<Ints, Doubles, Doubles, std::vector<double>, std::vector<int32_t>>;

// The result points into `arrays`. Needs no GIL.
WeighedLattice weigh(const LatticeArrays& arrays);

// Sorts a lattice, and gives what _native.pyi calls SortedArrays. Throws CyclicLattice.
nb::tuple sorted_arrays(const RawLattice& raw);

}  // namespace wfst
