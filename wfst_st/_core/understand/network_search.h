// Composes a lattice with a semantic network and a tagger, on the fly.
//
// Scores are natural log probabilities or weighted sums of them, so higher is better. The structs
// that go in are views, needed only during the call. Threads may share all but the trellis.
#pragma once

#include "base/trellis.h"
#include "understand/lookahead.h"
#include "understand/network.h"

namespace wfst {

// How a path's markers decide the tags of its words. Until a marker says otherwise, the tag is 0.
struct Tagging {
  Span<int32_t> tag_after_marker;  // by marker: the next word's tag, or -1 to leave it
  Span<int32_t> tag_after_word;    // by the last word's tag: the next word's
  Span<float> transitions;  // scores by tag before and tag after; the last of each is the boundary
};

struct NetworkWeights {
  double network, tagger;  // multiply those scores
  double word;             // is added for each word
};

struct NetworkRequest {
  WeighedLattice lattice;
  const Matches& matches;       // by lattice label
  Span<float> marker_scores;    // by marker, added as they are; minus infinity closes its arcs
  Span<float> tag_scores;       // a row for each lattice arc; empty to leave the tagger out
  Span<uint8_t> distinguishes;  // by marker: whether it makes two paths different results
};

struct NetworkPath {
  std::vector<int32_t> lattice_arcs, network_arcs;   // both with their epsilons
  std::vector<std::pair<int32_t, int32_t>> markers;  // each with the number of words before it
  double network = 0, tagger = 0;                    // unweighted scores
};

// Up to `count` best paths that differ in their words or in a distinguishing marker, best first;
// none if the network accepts nothing within the beam. The caller has checked `network` and
// `tagging`. Throws std::invalid_argument if the request does not fit them, and
// std::overflow_error if the search grows too large.
std::vector<NetworkPath> search_network(const Network& network, const Lookahead& lookahead,
                                        const Tagging& tagging, NetworkWeights weights, Beam beam,
                                        const NetworkRequest& request, size_t count,
                                        Trellis& trellis);

}  // namespace wfst
