// The automaton that every grammar and semantic model becomes.
//
// An arc takes a word, or is an epsilon that may carry a marker, such as the start of a slot. Arcs
// are sorted by source and then label, and every epsilon goes to a higher state. Costs are negative
// natural logs. Network is a view: its arrays must outlive it, and threads may share it. Call
// validate() first, since nothing else checks bounds.
#pragma once

#include "lattice/lattice.h"

namespace wfst {

struct Network {
  Span<int32_t> first_arc;  // by state, and one more
  Span<int32_t> label;      // by arc; kEpsilon takes no word
  Span<int32_t> target;     // by arc
  Span<int32_t> marker;     // by arc, or -1
  Span<float> cost;         // by arc
  int32_t start, final;     // there is one of each

  // `markers` is how many there are. Throws std::invalid_argument.
  void validate(size_t markers) const;

  // The range of the arcs of `state` with this label.
  std::pair<int32_t, int32_t> arcs(int32_t state, int32_t wanted) const {
    int32_t first = first_arc[state], end = first_arc[state + 1];
    if (wanted != kEpsilon)  // epsilons come first, and need no search
      first = int32_t(std::lower_bound(label.begin() + first, label.begin() + end, wanted) -
                      label.begin());
    int32_t last = first;
    while (last < end && label[last] == wanted) ++last;
    return {first, last};
  }
};

// For each word, the network's labels that it matches. A word may match none.
using Matches = std::vector<std::vector<int32_t>>;

// The log of the summed probability of all paths with these words; minus infinity if there are
// none.
double sum_network_paths(const Network& network, const Matches& words);

}  // namespace wfst
