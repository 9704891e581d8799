#include "lattice/raw_lattice.h"

#include <functional>
#include <numeric>
#include <queue>

namespace wfst {

int32_t RawLattice::label_of(std::string_view word) {
  auto [entry, added] = labels_.try_emplace(std::string(word), int32_t(words.size()));
  if (added) words.emplace_back(word);
  return entry->second;
}

void RawLattice::add(Arc arc, const double* arc_costs) {
  arcs.push_back(arc);
  costs.insert(costs.end(), arc_costs, arc_costs + width);
  frame_starts.push_back(int64_t(frames.size()));
}

namespace {

// A raw lattice's arcs, in their old order, between densely numbered states. Final weights are arcs
// to one more state after those, `superfinal`.
struct Graph {
  explicit Graph(const RawLattice& raw) : arcs(raw.arcs) {
    int32_t highest = raw.start;
    for (const Arc& arc : arcs) highest = std::max({highest, arc.source, arc.target});
    bool sparse = size_t(highest) > 2 * arcs.size();
    if (sparse) {
      original = {raw.start};
      for (const Arc& arc : arcs) original.insert(original.end(), {arc.source, arc.target});
      std::sort(original.begin(), original.end());
      original.erase(std::unique(original.begin(), original.end()), original.end());
      if (original[0] == kFinal) original.erase(original.begin());
    } else {
      original.resize(highest + 1);
      std::iota(original.begin(), original.end(), 0);
    }
    superfinal = int32_t(original.size());
    auto dense = [&](int32_t state) {
      if (state == kFinal) return superfinal;
      if (!sparse) return state;
      return int32_t(std::lower_bound(original.begin(), original.end(), state) - original.begin());
    };
    for (Arc& arc : arcs) arc = {dense(arc.source), dense(arc.target), arc.label};
    start = dense(raw.start);
  }

  Buckets arcs_by(int32_t Arc::* end) const {
    return Buckets(superfinal + 1, arcs.size(), [&](size_t a) { return arcs[a].*end; });
  }

  std::vector<char> reachable(int32_t from, const Buckets& links, int32_t Arc::* far_end) const {
    std::vector<char> seen(superfinal + 1);
    std::vector<int32_t> pending{from};
    seen[from] = true;
    while (!pending.empty()) {
      int32_t state = pending.back();
      pending.pop_back();
      for (int32_t a : links[state]) {
        int32_t next = arcs[a].*far_end;
        if (!seen[next]) pending.push_back(next);
        seen[next] = true;
      }
    }
    return seen;
  }

  std::vector<Arc> arcs;
  std::vector<int32_t> original;  // by state: its number in the raw lattice
  int32_t start, superfinal;
};

// After a topological sort has stalled, every state with arcs still to come in has a predecessor
// of the same kind, so walking back must come round.
int32_t state_on_cycle(const Graph& graph, const Buckets& incoming,
                       const std::vector<int32_t>& in_degree) {
  int32_t state = 0;
  while (in_degree[state] == 0) ++state;
  std::vector<char> seen(in_degree.size());
  while (!seen[state]) {
    seen[state] = true;
    for (int32_t a : incoming[state]) {
      if (in_degree[graph.arcs[a].source] == 0) continue;
      state = graph.arcs[a].source;
      break;
    }
  }
  return graph.original[state];
}

// The states on complete paths in topological order, without the superfinal one.
std::vector<int32_t> live_order(const Graph& graph, const Buckets& outgoing) {
  Buckets incoming = graph.arcs_by(&Arc::target);
  auto live = graph.reachable(graph.start, outgoing, &Arc::target);
  auto can_finish = graph.reachable(graph.superfinal, incoming, &Arc::source);
  if (!can_finish[graph.start]) return {};
  for (size_t state = 0; state < live.size(); ++state) live[state] &= can_finish[state];
  std::vector<int32_t> in_degree(graph.superfinal + 1), order;
  for (const Arc& arc : graph.arcs)
    if (live[arc.source] && live[arc.target]) ++in_degree[arc.target];
  std::priority_queue<int32_t, std::vector<int32_t>, std::greater<>> ready;
  if (in_degree[graph.start] == 0) ready.push(graph.start);
  while (!ready.empty()) {
    order.push_back(ready.top());
    ready.pop();
    for (int32_t a : outgoing[order.back()]) {
      int32_t next = graph.arcs[a].target;
      if (live[next] && --in_degree[next] == 0) ready.push(next);
    }
  }
  if (order.empty() || order.back() != graph.superfinal)
    throw CyclicLattice{state_on_cycle(graph, incoming, in_degree)};
  order.pop_back();
  return order;
}

void append_frames(const RawLattice& raw, int32_t arc, std::vector<int32_t>& frames) {
  frames.insert(frames.end(), raw.frames.begin() + raw.frame_starts[arc],
                raw.frames.begin() + raw.frame_starts[arc + 1]);
}

}  // namespace

SortedLattice sort_lattice(const RawLattice& raw) {
  SortedLattice sorted;
  if (raw.start < 0) return sorted;
  Graph graph(raw);
  Buckets outgoing = graph.arcs_by(&Arc::source);
  std::vector<int32_t> order = live_order(graph, outgoing);
  std::vector<int32_t> number(graph.superfinal, -1);  // the new one of each state that is kept
  std::vector<int32_t> labels(raw.words.size(), -1);  // likewise
  for (size_t i = 0; i < order.size(); ++i) number[order[i]] = int32_t(i);
  std::vector<int32_t> kept_arcs, final_arcs(order.size(), -1);
  sorted.finals.assign(order.size() * raw.width, kInfinity);
  for (int32_t state : order) {
    sorted.original_states.push_back(graph.original[state]);
    for (int32_t a : outgoing[state]) {
      const Arc& arc = graph.arcs[a];
      const double* costs = &raw.costs[a * raw.width];
      if (arc.target == graph.superfinal) {
        std::copy_n(costs, raw.width, &sorted.finals[number[state] * raw.width]);
        final_arcs[number[state]] = a;
      } else if (number[arc.target] >= 0) {
        if (labels[arc.label] < 0) {
          labels[arc.label] = int32_t(sorted.words.size());
          sorted.words.push_back(raw.words[arc.label]);
        }
        sorted.arcs.insert(sorted.arcs.end(),
                           {number[state], number[arc.target], labels[arc.label]});
        sorted.costs.insert(sorted.costs.end(), costs, costs + raw.width);
        kept_arcs.push_back(a);
      }
    }
  }
  if (raw.frames.empty()) return sorted;
  kept_arcs.insert(kept_arcs.end(), final_arcs.begin(), final_arcs.end());
  sorted.frame_starts = {0};
  for (int32_t a : kept_arcs) {
    if (a >= 0) append_frames(raw, a, sorted.frames);
    sorted.frame_starts.push_back(int64_t(sorted.frames.size()));
  }
  return sorted;
}

RawLattice merge_frame_chains(const RawLattice& raw, std::string_view epsilon) {
  if (raw.start < 0 || raw.frames.empty()) return raw;
  Graph graph(raw);
  Buckets outgoing = graph.arcs_by(&Arc::source), incoming = graph.arcs_by(&Arc::target);
  auto is_final = [&](int32_t a) { return graph.arcs[a].target == graph.superfinal; };
  auto is_wordless = [&](int32_t a) {
    return is_final(a) || raw.words[raw.arcs[a].label] == epsilon;
  };
  auto is_free = [&](int32_t a) {
    const double* costs = &raw.costs[a * raw.width];
    return std::all_of(costs, costs + raw.width, [](double cost) { return cost == 0; });
  };
  auto inside_chain = [&](int32_t state) {
    if (state == graph.start || state == graph.superfinal || incoming[state].size() != 1 ||
        outgoing[state].size() != 1)
      return false;
    // Kaldi expands a compact arc with all its weight first, so weight after none is a new arc.
    return is_wordless(outgoing[state][0]) &&
           (is_free(outgoing[state][0]) || !is_free(incoming[state][0]));
  };
  std::vector<char> has_final(graph.superfinal + 1);
  for (int32_t a : incoming[graph.superfinal]) has_final[graph.arcs[a].source] = true;

  RawLattice merged;
  merged.start = raw.start;
  merged.width = raw.width;
  merged.words = raw.words;
  std::vector<double> costs;
  auto take = [&](int32_t a) {
    for (size_t k = 0; k < raw.width; ++k) costs[k] += raw.costs[a * raw.width + k];
    append_frames(raw, a, merged.frames);
  };
  for (int32_t first = 0; size_t(first) < raw.arcs.size(); ++first) {
    int32_t source = graph.arcs[first].source;
    if (inside_chain(source)) continue;
    costs.assign(raw.width, 0);
    take(first);
    int32_t last = first;
    int32_t left_over = -1;  // a final weight that ends the chain and stays apart
    while (inside_chain(graph.arcs[last].target)) {
      int32_t next = outgoing[graph.arcs[last].target][0];
      // Only a wordless chain can become a final weight, and a state has one of those at most.
      if (is_final(next) && (!is_wordless(first) || has_final[source])) {
        left_over = next;
        break;
      }
      take(next);
      last = next;
    }
    if (is_final(last)) has_final[source] = true;
    merged.add({raw.arcs[first].source, raw.arcs[last].target, raw.arcs[first].label},
               costs.data());
    if (left_over >= 0) merged.add(raw.arcs[left_over], &raw.costs[left_over * raw.width]);
  }
  return merged;
}

}  // namespace wfst
