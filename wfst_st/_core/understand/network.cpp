#include "understand/network.h"

#include <map>

namespace wfst {
namespace {

constexpr double kMaxArcCost = 1e9;

}  // namespace

void Network::validate(size_t markers) const {
  size_t count = label.size();
  require(target.size() == count && marker.size() == count && cost.size() == count &&
              are_row_starts(first_arc, count),
          "network arrays differ in length");
  auto states = int32_t(first_arc.size() - 1);
  require(all_within(target, 0, states) && all_within(marker, -1, markers) &&
              all_within(label, kEpsilon, INT32_MAX) && std::min(start, final) >= 0 &&
              std::max(start, final) < states,
          "an arc points outside the network");
  for (int32_t state = 0; state < states; ++state) {
    for (int32_t a = first_arc[state]; a < first_arc[state + 1]; ++a) {
      require(a == first_arc[state] || label[a - 1] <= label[a], "network arcs are out of order");
      require(label[a] == kEpsilon ? target[a] > state : marker[a] < 0, "an epsilon arc goes back");
      require(std::abs(cost[a]) < kMaxArcCost, "a network cost is not a usable number");
    }
  }
}

// The forward algorithm, with the probabilities scaled to sum to 1 after each word.
double sum_network_paths(const Network& network, const Matches& words) {
  std::map<int32_t, double> forward{{network.start, 1}}, next;  // by state
  auto follow = [&](int32_t label, std::map<int32_t, double>& into) {
    for (auto& [state, probability] :
         forward) {  // epsilons add higher states, which this loop reaches
      auto [first, last] = network.arcs(state, label);
      for (int32_t a = first; a < last; ++a)
        into[network.target[a]] += probability * std::exp(-double(network.cost[a]));
    }
  };
  double log_scale = 0;
  for (const auto& labels : words) {
    follow(kEpsilon, forward);
    next.clear();
    for (int32_t label : labels) follow(label, next);
    double total = 0;
    for (auto& entry : next) total += entry.second;
    if (total == 0) return -kInfinity;
    for (auto& entry : next) entry.second /= total;
    log_scale += std::log(total);
    forward.swap(next);
  }
  follow(kEpsilon, forward);
  return log_scale + std::log(forward[network.final]);
}

}  // namespace wfst
