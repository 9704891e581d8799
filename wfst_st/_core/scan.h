// Scanners for the arcs of lattice files. Python finds the entries and words the errors.
#pragma once

#include <charconv>
#include <cmath>
#include <cstdlib>

#include "lattice.h"

namespace wfst {

// The scanner wanted `expected` at byte `offset`.
struct ScanError {
  const char* expected;
  size_t offset;
};

// Far above any real cost, and low enough to fit the float32 of Kaldi's and OpenFst's files.
constexpr double kMaxCost = 1e30;
inline bool is_cost(double value) { return std::abs(value) <= kMaxCost; }

inline bool parse_number(std::string_view text, double& value) {
  if (!text.empty() && text[0] == '+') text.remove_prefix(1);
  if (text.empty()) return false;
#ifdef __cpp_lib_to_chars
  auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc::result_out_of_range)
    return error == std::errc() && end == text.data() + text.size();
#endif
  std::string copy(text);
  char* stop;
  value = std::strtod(copy.c_str(), &stop);
  return stop == copy.c_str() + copy.size();
}

inline bool parse_index(std::string_view text, int32_t& value) {
  auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc() && end == text.data() + text.size() && value >= 0 &&
         value < INT32_MAX;
}

struct PlfLattice {
  RawLattice lattice;
  std::vector<std::string> cost_names{"graph", "acoustic"};
  double lowest = kInfinity, highest = -kInfinity;  // of the unnamed scores, as written
};
// A probability of zero costs `zero_cost`.
PlfLattice scan_plf(std::string_view text, bool probabilities, double zero_cost);

enum class RowLayout { kCompact, kPlain, kAcceptor, kTransducer };
// Kaldi's and OpenFst's text rows. With `must_be_whole`, each state needs a row of its own.
RawLattice scan_rows(std::string_view text, RowLayout layout, std::string_view epsilon,
                     bool must_be_whole);

struct WeightLayout {
  size_t float_bytes, costs;
  bool has_frames, frames_on_input;
};
// The states of a binary vector FST, which start at `offset`; that moves past them.
// A negative `states` means all the way to the end.
RawLattice scan_binary(std::string_view data, size_t& offset, int64_t start, int64_t states,
                       WeightLayout layout);

}  // namespace wfst
