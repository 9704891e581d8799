#include "speech/decoding_graph.h"

#include "base/limits.h"

namespace wfst {
namespace {

// Each state's place in a topological order of the epsilon arcs.
std::vector<int32_t> rank_by_epsilons(const DecodingGraph& graph) {
  size_t count = graph.finals.size();
  std::vector<int32_t> in_degree(count), order, ranks(count);
  for (const DecodingGraph::State& state : graph.states)
    for (int32_t a = state.first_arc; a < state.first_emitting; ++a)
      ++in_degree[graph.arcs[a].target];
  for (size_t state = 0; state < count; ++state)
    if (in_degree[state] == 0) order.push_back(int32_t(state));
  for (size_t rank = 0; rank < order.size(); ++rank) {
    ranks[order[rank]] = int32_t(rank);
    const DecodingGraph::State& state = graph.states[order[rank]];
    for (int32_t a = state.first_arc; a < state.first_emitting; ++a) {
      int32_t target = graph.arcs[a].target;
      if (--in_degree[target] == 0) order.push_back(target);
    }
  }
  require(order.size() == count, "the graph has a cycle of epsilons");
  return ranks;
}

}  // namespace

DecodingGraph::DecodingGraph(Span<int32_t> first_arc, Span<int32_t> input_, Span<int32_t> output_,
                             Span<int32_t> target, Span<float> cost, Span<float> finals_,
                             int32_t start_, Span<int32_t> column_of_input,
                             Span<int32_t> word_of_output)
    : input(input_), output(output_), finals(finals_), start(start_) {
  size_t state_count = finals.size(), arc_count = input.size();
  require(first_arc.size() == state_count + 1 && are_row_starts(first_arc, arc_count) &&
              output.size() == arc_count && target.size() == arc_count &&
              cost.size() == arc_count && start >= 0 && size_t(start) < state_count,
          "the graph's arrays differ in length");
  require(all_within(target, 0, state_count) && all_within(input, 0, column_of_input.size()) &&
              all_within(output, 0, word_of_output.size()) &&
              all_within(column_of_input, 0, INT32_MAX),
          "an arc points outside the graph");
  require(all_finite(cost) &&
              std::all_of(finals.begin(), finals.end(), [](float c) { return c > -kInfinity; }),
          "a cost in the graph is not a number");
  for (int32_t column : column_of_input) columns = std::max(columns, size_t(column) + 1);
  arcs.reserve(arc_count);
  for (size_t a = 0; a < arc_count; ++a)
    arcs.push_back({column_of_input[input[a]], word_of_output[output[a]], target[a], cost[a]});
  for (size_t state = 0; state < state_count; ++state) {
    int32_t a = first_arc[state], end = first_arc[state + 1];
    while (a < end && input[a] == 0) ++a;
    states.push_back({first_arc[state], a});
    for (; a < end; ++a) require(input[a] != 0, "arcs are out of order");
  }
  states.push_back({int32_t(arc_count), int32_t(arc_count)});
  epsilon_rank = rank_by_epsilons(*this);
}

}  // namespace wfst
