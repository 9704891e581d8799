// A lattice as a scanner or a decoder builds it, and how it is put in order.
//
// Costs are negative natural logs. A frame is the input label that one frame of speech took: in
// Kaldi's lattices, a transition id. These structs own their memory. Nothing here checks labels or
// lengths: that is for whoever builds the lattice.
#pragma once

#include <string>
#include <string_view>
#include <unordered_map>

#include "lattice/lattice.h"

namespace wfst {

// An arc to kFinal stands for the final weight of its source, and its label is not read.
constexpr int32_t kFinal = -1;

// Arcs in any order between states of any number.
struct RawLattice {
  int32_t start = -1;  // -1 if there are no states
  size_t width = 2;    // how many costs an arc has; the first two are graph and acoustic
  std::vector<std::string> words;  // by label
  std::vector<Arc> arcs;
  std::vector<double> costs;             // a row for each arc
  std::vector<int32_t> frames;           // may be empty
  std::vector<int64_t> frame_starts{0};  // by arc, and one more

  // Adds the word if this function has not seen it before.
  int32_t label_of(std::string_view word);
  // Takes `width` costs, and the frames that were pushed since the last arc.
  void add(Arc arc, const double* arc_costs);

 private:
  std::unordered_map<std::string, int32_t> labels_;
};

// The arrays of Python's Lattice. It has no states if there is no complete path.
struct SortedLattice {
  std::vector<std::string> words;        // by label; only those in use
  std::vector<int32_t> arcs;             // rows of source, target and label
  std::vector<double> costs;             // a row for each arc
  std::vector<double> finals;            // a row for each state; infinite if it is not final
  std::vector<int32_t> frames;           // may be empty
  std::vector<int64_t> frame_starts;     // by arc, then by state, and one more; if there are frames
  std::vector<int32_t> original_states;  // by state: its number in the raw lattice
};

struct CyclicLattice {
  int32_t state;  // one on the cycle, as the raw lattice numbers it
};

// Drops what lies on no complete path and numbers the states so that every arc goes forward,
// keeping their order where it can. Throws CyclicLattice.
SortedLattice sort_lattice(const RawLattice& raw);

// Merges each chain of wordless frame arcs into the arc before it, as a CompactLattice has them.
RawLattice merge_frame_chains(const RawLattice& raw, std::string_view epsilon);

}  // namespace wfst
