// A compiled recognition network, laid out for the frame search.
//
// Costs are negative natural logs. Label 0 is epsilon on both sides, and an arc with any other
// input is emitting: it takes one frame. The graph does not change once built, so searches on
// several threads may share it.
#pragma once

#include "base/arrays.h"

namespace wfst {

struct DecodingGraph {
  // `first_arc` is by state, and one more. A state's epsilon arcs must come before its emitting
  // ones, and epsilons may form no cycle. `input`, `output` and `finals` must outlive the graph;
  // the rest is copied. Throws std::invalid_argument.
  DecodingGraph(Span<int32_t> first_arc, Span<int32_t> input, Span<int32_t> output,
                Span<int32_t> target, Span<float> cost, Span<float> finals, int32_t start,
                Span<int32_t> column_of_input, Span<int32_t> word_of_output);

  // What the inner loop reads is kept side by side.
  struct Arc {
    int32_t column;  // of its input, among a frame's scores
    int32_t word;    // of its output, as lattices have it; 0 for none
    int32_t target;
    float cost;
  };
  struct State {
    int32_t first_arc, first_emitting;
  };
  std::vector<Arc> arcs;
  std::vector<State> states;          // and one more, where the last one's arcs end
  std::vector<int32_t> epsilon_rank;  // by state; every epsilon arc goes to a higher rank
  Span<int32_t> input, output;        // by arc
  Span<float> finals;                 // by state: its final cost, or infinity
  int32_t start;
  size_t columns = 0;  // how many scores a frame must have
};

}  // namespace wfst
