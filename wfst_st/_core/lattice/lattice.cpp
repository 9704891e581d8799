#include "lattice/lattice.h"

namespace wfst {
namespace {

// Far below overflow, so that no sum along a path is infinite or not a number.
constexpr double kMaxScaledCost = 1e100;

}  // namespace

WeighedLattice::WeighedLattice(Span<Arc> arcs_, Span<double> costs_, Span<double> finals_,
                               Span<double> scales, Span<int32_t> word_ids_)
    : arcs(arcs_), costs(costs_), finals(finals_), word_ids(word_ids_), width(scales.size()) {
  require(width > 0 && costs.size() == arcs.size() * width && finals.size() % width == 0,
          "lattice arrays differ in length");
  auto weigh = [&](const double* row) {
    double total = 0;
    for (size_t k = 0; k < width; ++k) total += scales[k] * row[k];
    if (!(std::abs(total) < kMaxScaledCost))
      throw std::overflow_error("a scaled cost is too large");
    return total;
  };
  for (size_t at = 0; at < finals.size(); at += width)
    final_cost.push_back(finals[at] == kInfinity ? kInfinity : weigh(&finals[at]));
  arc_cost.reserve(arcs.size());
  for (size_t a = 0; a < arcs.size(); ++a) {
    const Arc& arc = arcs[a];
    int32_t previous_source = a > 0 ? arcs[a - 1].source : 0;
    require(arc.source >= previous_source && arc.source < arc.target && arc.target < states() &&
                arc.label >= 0 && size_t(arc.label) < word_ids.size(),
            "lattice arcs are not sorted");
    arc_cost.push_back(weigh(&costs[a * width]));
  }
}

}  // namespace wfst
