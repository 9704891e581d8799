// Composition of a lattice with an n-gram model.
//
// Costs are negative natural logs. The result owns its memory, and any thread may call compose().
#pragma once

#include "lattice/lattice.h"
#include "ngram/ngram.h"

namespace wfst {

// A lattice whose states each have one history. It is sorted, and has no dead ends.
struct Composition {
  std::vector<int32_t> ends;        // source and target, for each arc
  std::vector<int32_t> old_arcs;    // by arc: the lattice arc that it copies
  std::vector<double> arc_costs;    // by arc: the model's cost and the word penalty, unscaled
  std::vector<int32_t> old_states;  // by state: the lattice state that it copies
  std::vector<double> end_costs;    // of ending the sentence, by state; infinite if it is not final
};

// Its message is what there were too many of: "states" or "arcs".
struct TooLarge : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// The lattice's word ids are the model's, and each word costs `word_penalty` more than the model
// says. Keeps exactly the arcs on paths within `beam` of the best, where that cost counts
// `lm_scale` times. Throws TooLarge beyond `limit` states or arcs, std::overflow_error for a huge
// scale or penalty, and std::invalid_argument for a word outside the model or a negative beam.
Composition compose(const WeighedLattice& lattice, const Ngram& model, double word_penalty,
                    double lm_scale, double beam, size_t limit);

}  // namespace wfst
