#include "lattice/paths.h"

#include "base/trellis.h"

namespace wfst {

Distances distances(const WeighedLattice& lattice, Span<double> arc_cost, Semiring semiring) {
  auto merge = [semiring](double& into, double cost) {
    double low = std::min(into, cost), high = std::max(into, cost);
    into = low;
    if (semiring == Semiring::kLog && high < kInfinity) into -= std::log1p(std::exp(low - high));
  };
  Distances result{std::vector<double>(lattice.states(), kInfinity), lattice.final_cost};
  if (lattice.states() > 0) result.forward[0] = 0;
  for (size_t a = 0; a < lattice.arcs.size(); ++a)
    merge(result.forward[lattice.arcs[a].target],
          result.forward[lattice.arcs[a].source] + arc_cost[a]);
  for (size_t a = lattice.arcs.size(); a-- > 0;)
    merge(result.backward[lattice.arcs[a].source],
          result.backward[lattice.arcs[a].target] + arc_cost[a]);
  return result;
}

// Each lattice state is a stack of one node, and a last stack joins the final states.
std::vector<std::vector<int32_t>> cheapest_paths(const WeighedLattice& lattice, size_t count) {
  constexpr int32_t kNoArc = -1;
  Trellis trellis;
  std::vector<Trellis::Stack> stacks{trellis.restart(0, count > 1)};
  auto extend = [&](int32_t state, double cost, int32_t arc) {
    int32_t node = stacks[state].begin;
    if (!stacks[state].empty()) trellis.add(0, trellis[node].score - cost, node, {arc, 0});
  };
  Buckets incoming = lattice.incoming();
  for (int32_t state = 1; state < lattice.states(); ++state) {
    trellis.open({});
    for (int32_t a : incoming[state]) extend(lattice.arcs[a].source, lattice.arc_cost[a], a);
    stacks.push_back(trellis.close());
  }
  trellis.open({});
  for (int32_t state = 0; state < lattice.states(); ++state)
    if (lattice.final_cost[state] < kInfinity) extend(state, lattice.final_cost[state], kNoArc);
  Trellis::Stack goal = trellis.close();
  if (goal.empty()) return {};
  auto hash_word = [&](uint64_t hash, Step step) {
    bool silent = step.arc == kNoArc || lattice.word(step.arc) == kEpsilon;
    return silent ? hash : mix(hash, lattice.word(step.arc));
  };
  std::vector<std::vector<int32_t>> paths;
  for (const auto& steps : trellis.best_paths(goal.begin, count, hash_word)) {
    auto& path = paths.emplace_back();
    for (size_t i = 0; i + 1 < steps.size(); ++i) path.push_back(steps[i].arc);
  }
  return paths;
}

}  // namespace wfst
