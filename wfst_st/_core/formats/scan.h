// Scanners for the arcs of lattice files. Python finds the entries and words the errors.
//
// Each scanner reads one lattice from memory that it needs only during the call, and any thread may
// call it. It gives costs, which are negative natural logs, and throws ScanError on bad input. The
// result is not sorted, and may have cycles unless it is from PLF.
#pragma once

#include "lattice/raw_lattice.h"

namespace wfst {

struct ScanError {
  const char* expected;  // a string literal that can follow the word "expected"
  size_t offset;         // in bytes, from the start of the text or data
};

// Far above any real cost, and low enough to fit the float32 of Kaldi's and OpenFst's files.
constexpr double kMaxCost = 1e30;
inline bool is_cost(double value) { return std::abs(value) <= kMaxCost; }

struct PlfLattice {
  RawLattice lattice;
  std::vector<std::string> cost_names{"graph", "acoustic"};  // one for each of an arc's costs
  double lowest = kInfinity, highest = -kInfinity;           // of the unnamed scores, as written
};

// One line of PLF. Scores are log probabilities, but with `probabilities` the unnamed ones are
// plain probabilities, and one of zero or less costs `zero_cost`.
PlfLattice scan_plf(std::string_view text, bool probabilities, double zero_cost);

// What follows the source and target of an arc. The weight may be left out.
enum class RowLayout {
  kCompact,     // word graph,acoustic,frames: Kaldi's CompactLattice
  kPlain,       // frame word graph,acoustic: Kaldi's Lattice
  kAcceptor,    // word cost
  kTransducer,  // input word cost; the input is dropped
};

// Kaldi's and OpenFst's text rows. `epsilon` is how the text spells no word. With `must_be_whole`,
// each state needs a row of its own, which catches a file that was cut short.
RawLattice scan_rows(std::string_view text, RowLayout layout, std::string_view epsilon,
                     bool must_be_whole);

struct WeightLayout {
  size_t float_bytes;    // 4 or 8
  size_t costs;          // 1, or 2 for graph and acoustic
  bool has_frames;       // frames follow the costs, as in Kaldi's CompactLattice
  bool frames_on_input;  // input labels are frames, as in Kaldi's Lattice
};

// The states of a binary vector FST, which begin at `offset`; that moves past them. `start` is the
// start state or -1, and a negative count of `states` means all up to the end of the data. The
// words are the output labels in decimal.
RawLattice scan_binary(std::string_view data, size_t& offset, int64_t start, int64_t states,
                       WeightLayout layout);

}  // namespace wfst
