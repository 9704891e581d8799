// Lattices as scanners build them, and as the searches read them.
#pragma once

#include <string>
#include <string_view>
#include <unordered_map>

#include "common.h"

namespace wfst {

struct Arc {
  int32_t source, target, label;
};

// An arc to kFinal stands for the final weight of its source.
constexpr int32_t kFinal = -1;
constexpr int32_t kEpsilon = -1;

// Arcs in any order between states of any number. Each has `width` costs and a run of frames
// (Kaldi's transition ids).
struct RawLattice {
  int32_t start = -1;
  size_t width = 2;
  std::vector<std::string> words;
  std::vector<Arc> arcs;
  std::vector<double> costs;
  std::vector<int32_t> frames;
  std::vector<int64_t> frame_starts{0};

  int32_t label_of(std::string_view word);
  // Takes the frames that were pushed since the last arc.
  void add(Arc arc, const double* arc_costs);

 private:
  std::unordered_map<std::string, int32_t> labels_;
};

// The arrays of wfst_st.lattice.Lattice. Frames are listed for each arc, then for each state.
struct SortedLattice {
  std::vector<std::string> words;
  std::vector<int32_t> arcs, frames, original_states;
  std::vector<double> costs, finals;
  std::vector<int64_t> frame_starts;
};

struct CyclicLattice {
  int32_t state;
};

// Drops what lies on no complete path and numbers the states so that every arc goes forward,
// keeping their order where it can. Throws CyclicLattice.
SortedLattice sort_lattice(const RawLattice& raw);

// Merges each chain of wordless frame arcs into the arc before it, as a CompactLattice has them.
RawLattice merge_frame_chains(const RawLattice& raw, std::string_view epsilon);

// Lists items by a small integer key, keeping their order.
class Buckets {
 public:
  template <class KeyOf>
  Buckets(size_t keys, size_t items, KeyOf key_of) : starts_(keys + 2), items_(items) {
    for (size_t i = 0; i < items; ++i) ++starts_[key_of(i) + 2];
    for (size_t k = 2; k < starts_.size(); ++k) starts_[k] += starts_[k - 1];
    for (size_t i = 0; i < items; ++i) items_[starts_[key_of(i) + 1]++] = int32_t(i);
  }
  Span<int32_t> operator[](size_t key) const {
    return Span<int32_t>(items_).slice(starts_[key], starts_[key + 1]);
  }

 private:
  std::vector<int32_t> starts_, items_;
};

// A sorted lattice with its costs weighed into one number each.
struct WeighedLattice {
  // `word_ids` gives the id of each label, or kEpsilon.
  WeighedLattice(Span<Arc> arcs, Span<double> costs, Span<double> finals, Span<double> scales,
                 Span<int32_t> word_ids);

  int32_t states() const { return int32_t(final_cost.size()); }
  int32_t word(int32_t arc) const { return word_ids[arcs[arc].label]; }
  Buckets incoming() const {
    return Buckets(states(), arcs.size(), [&](size_t a) { return arcs[a].target; });
  }

  Span<Arc> arcs;
  Span<double> costs, finals;
  Span<int32_t> word_ids;
  size_t width;
  std::vector<double> arc_cost, final_cost;
};

// The cost of reaching each state, and of going on from it to the end: of the best path, or with
// `sum` of all paths together.
struct Distances {
  std::vector<double> forward, backward;
};
Distances distances(const WeighedLattice& lattice, Span<double> arc_cost, bool sum);

// The arcs of the cheapest paths with distinct words.
std::vector<std::vector<int32_t>> cheapest_paths(const WeighedLattice& lattice, size_t count);

// The arcs of the path with the fewest word errors, and of those the cheapest; and its errors.
std::pair<std::vector<int32_t>, int32_t> closest_path(const WeighedLattice& lattice,
                                                      Span<int32_t> reference);

}  // namespace wfst
