// Composes a lattice with a semantic network, on the fly.
#pragma once

#include "lattice.h"
#include "trellis.h"

namespace wfst {

// The layout is described in wfst_st/understand/network.py.
struct Network {
  Span<int32_t> first_arc, label, target, marker;
  Span<float> cost;
  int32_t start, final;

  void validate(size_t markers) const;
  // The arcs of `state` with this label.
  std::pair<int32_t, int32_t> arcs(int32_t state, int32_t wanted) const;
};

// By lattice label: the network's labels that the word matches.
using Matches = std::vector<std::vector<int32_t>>;

// A tagger's scores, which the search adds to the network's as it passes slot markers.
struct Tagging {
  Span<int32_t> tag_after_marker;  // the next word's tag, or -1 to leave it
  Span<int32_t> tag_after_word;    // the same, by the last word's tag
  Span<float> transitions;         // by tag before and tag after; the last of each is the boundary
};

struct NetworkWeights {
  double network, tagger, word;
};

struct NetworkRequest {
  WeighedLattice lattice;
  const Matches& matches;
  Span<float> marker_scores;  // minus infinity closes the arcs with that marker
  Span<float> tag_scores;     // a row for each lattice arc, or none
  Span<uint8_t> telling;      // by marker: whether it makes two paths different results
};

struct NetworkPath {
  std::vector<int32_t> lattice_arcs, network_arcs;
  std::vector<std::pair<int32_t, int32_t>> markers;  // each with the number of words before it
  double network = 0, tagger = 0;                    // unweighted scores
};

std::vector<NetworkPath> search_network(const Network& network, const Tagging& tagging,
                                        NetworkWeights weights, Beam beam,
                                        const NetworkRequest& request, size_t count,
                                        Trellis& trellis);

// The log of the summed probability of all paths with these words.
double sum_network_paths(const Network& network, const Matches& words);

}  // namespace wfst
