// A packed forest: a chart's items, the hyperedges that made each, and its k best derivations. It
// is to a chart search what the trellis is to a left-to-right one.
//
// Higher scores are better. A forest serves one search on one thread: add all edges, each after
// those of its tails, and then ask for derivations. add() throws std::overflow_error if there are
// too many.
#pragma once

#include <array>
#include <queue>
#include <unordered_map>
#include <utility>

#include "base/trellis.h"

namespace wfst {

// A hash of a sequence that can be joined to another's.
struct Yield {
  uint64_t hash = 0;   // a polynomial in kGoldenRatio, with a coefficient for each word
  uint64_t shift = 1;  // kGoldenRatio to the power of the length

  static Yield of(int32_t word) { return {mix(1, uint32_t(word)), kGoldenRatio}; }
  void prepend(Yield first) { *this = {first.hash * shift + hash, first.shift * shift}; }
};

class Forest {
 public:
  struct Edge {
    double score;                  // with the best derivation of each tail
    std::array<int32_t, 2> tails;  // items, or -1
    Step step;
    int32_t next = -1;  // another edge of the same item; add() sets it
  };
  struct Yields {
    Yield target, source;
  };
  struct Derivation {
    double score;
    int32_t edge;
    std::array<int32_t, 2> ranks;  // of the derivation of each tail
    Yields yields;                 // set once it is taken from the candidates
    bool operator<(const Derivation& other) const {
      return score != other.score ? score < other.score : edge > other.edge;
    }
  };

  // Without `keep_alternatives`, only the best derivation can be asked for.
  explicit Forest(bool keep_alternatives) : keep_alternatives_(keep_alternatives) {}

  size_t size() const { return best_.size(); }  // in items
  const Edge& edge(int32_t index) const { return edges_[index]; }
  double score(int32_t item) const { return edges_[best_[item]].score; }

  // `item` is a known one, or the next number for a new one.
  void add(int32_t item, Edge edge) {
    check_search_size(edges_.size(), kMaxEdges);
    auto index = int32_t(edges_.size());
    if (size_t(item) == best_.size()) {
      best_.push_back(index);
    } else if (!keep_alternatives_) {
      if (edge.score > score(item)) edges_[best_[item]] = edge;
      return;
    } else if (edge.score > score(item)) {
      edge.next = std::exchange(best_[item], index);
    } else {
      edge.next = std::exchange(edges_[best_[item]].next, index);
    }
    edges_.push_back(edge);
  }

  // A derivation that find_derivation() has found, or any item's best.
  Derivation derivation(int32_t item, int32_t rank) const {
    if (rank == 0) return {score(item), best_[item], {0, 0}, {}};
    return kbest_.at(item).found[rank];
  }

  // Whether `item` has more than `rank` derivations with distinct yields. They are found lazily
  // (Huang and Chiang 2005), with a stack of our own since a sentence may be very long.
  // `join(edge, yields of its tails)` gives a derivation's yields.
  template <class Join>
  bool find_derivation(int32_t item, size_t rank, Join join) {
    if (rank == 0) return true;
    std::vector<std::pair<int32_t, size_t>> wanted{{item, rank}};
    // Whether it is known if the tail has that rank. If not, it is wanted first.
    auto is_settled = [&](int32_t tail, size_t tail_rank) {
      if (tail < 0) return true;
      const KBest& kbest = kbest_of(tail);
      if (kbest.found.size() > tail_rank || kbest.is_exhausted()) return true;
      wanted.emplace_back(tail, tail_rank);
      return false;
    };
    while (!wanted.empty()) {
      KBest& kbest = kbest_of(wanted.back().first);
      if (kbest.found.size() > wanted.back().second || kbest.is_exhausted()) {
        wanted.pop_back();
      } else if (kbest.has_unpushed_neighbours) {
        const auto& tails = edges_[kbest.last.edge].tails;
        if (is_settled(tails[1], kbest.last.ranks[1] + 1) &&
            (kbest.last.ranks[1] > 0 || is_settled(tails[0], kbest.last.ranks[0] + 1)))
          push_neighbours(kbest);
      } else {
        const auto& tails = edges_[kbest.candidates.top().edge].tails;
        if (is_settled(tails[0], 0) && is_settled(tails[1], 0)) take_best(kbest, join);
      }
    }
    return kbest_.at(item).found.size() > rank;
  }

 private:
  static constexpr size_t kMaxEdges = 20'000'000;

  struct KBest {
    std::vector<Derivation> found;  // best first
    std::priority_queue<Derivation> candidates;
    Derivation last;  // the candidate taken last, even if its yields were not new
    bool has_unpushed_neighbours = false;
    bool is_exhausted() const { return !has_unpushed_neighbours && candidates.empty(); }
  };

  KBest& kbest_of(int32_t item) {
    auto [at, is_new] = kbest_.try_emplace(item);
    if (is_new)
      for (int32_t edge = best_[item]; edge >= 0; edge = edges_[edge].next)
        at->second.candidates.push({edges_[edge].score, edge, {0, 0}, {}});
    return at->second;
  }

  // The first rank rises only while the second is 0, so that no pair of ranks comes twice.
  void push_neighbours(KBest& kbest) {
    kbest.has_unpushed_neighbours = false;
    size_t first_side = kbest.last.ranks[1] > 0 ? 1 : 0;
    for (size_t side = first_side; side < 2; ++side) {
      int32_t tail = edges_[kbest.last.edge].tails[side];
      if (tail < 0) continue;
      const auto& found = kbest_.at(tail).found;
      Derivation next = kbest.last;
      size_t rank = ++next.ranks[side];
      if (rank == found.size()) continue;
      next.score += found[rank].score - found[rank - 1].score;
      kbest.candidates.push(next);
    }
  }

  template <class Join>
  void take_best(KBest& kbest, Join join) {
    kbest.last = kbest.candidates.top();
    Derivation& best = kbest.last;
    kbest.candidates.pop();
    kbest.has_unpushed_neighbours = true;
    const Edge& edge = edges_[best.edge];
    std::array<Yields, 2> tails;
    for (size_t side : {0, 1})
      if (edge.tails[side] >= 0)
        tails[side] = kbest_.at(edge.tails[side]).found[best.ranks[side]].yields;
    best.yields = join(edge, tails);
    uint64_t owner = reinterpret_cast<uintptr_t>(&kbest);  // a map's values do not move
    uint64_t key = mix(mix(mix(0, owner), best.yields.target.hash), best.yields.source.hash);
    if (seen_.insert(key)) kbest.found.push_back(best);
  }

  bool keep_alternatives_;
  std::vector<Edge> edges_;
  std::vector<int32_t> best_;                 // by item; heads the list of its edges
  std::unordered_map<int32_t, KBest> kbest_;  // by item, once it is asked for
  KeyIndex seen_;                             // each item with each of its yields
};

}  // namespace wfst
