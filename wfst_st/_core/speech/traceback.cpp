#include "speech/traceback.h"

namespace wfst {

double Traceback::excess_through(int32_t node, int32_t link,
                                 const std::vector<double>& excess) const {
  return excess[node] + (links_[link].cost - links_[node].cost);
}

bool Traceback::is_kept(int32_t node, int32_t link, const std::vector<double>& excess) const {
  return link == node || excess_through(node, link, excess) < lattice_beam_;
}

template <class Visit>
void Traceback::each_kept_link(int32_t node, const std::vector<double>& excess, Visit visit) const {
  for (int32_t link = node; link <= node + links_[node].alternatives; ++link)
    if (links_[link].from >= 0 && is_kept(node, link, excess)) visit(link);
}

// For each node, how much worse than the best is the best path through it to one of the ends.
// Infinite if there is none, and at the indices that are not nodes.
std::vector<double> Traceback::excess_costs(const std::vector<End>& ends) const {
  std::vector<double> excess(links_.size(), kInfinity);
  for (const End& end : ends) excess[end.node] = end.excess;
  for (auto node = int32_t(links_.size()); node-- > 0;) {
    if (excess[node] == kInfinity) continue;
    each_kept_link(node, excess, [&](int32_t link) {
      double& before = excess[links_[link].from];
      before = std::min(before, excess_through(node, link, excess));
    });
  }
  return excess;
}

std::vector<int32_t> Traceback::prune(const std::vector<End>& ends) {
  std::vector<double> excess = excess_costs(ends);
  std::vector<int32_t> moved(links_.size(), -1);
  size_t size = 0;
  for (int32_t node = 0; size_t(node) < links_.size(); ++node) {
    if (excess[node] == kInfinity) continue;
    int32_t kept = 0;  // alternatives are sorted, so those that are kept come first
    while (kept <= links_[node].alternatives && is_kept(node, node + kept, excess)) ++kept;
    moved[node] = int32_t(size);
    for (int32_t i = node; i < node + kept; ++i) {
      Link link = links_[i];
      if (link.from >= 0) link.from = moved[link.from];
      links_[size++] = link;
    }
    links_[moved[node]].alternatives = kept - 1;
  }
  links_.resize(size);
  return moved;
}

// By node: whether the lattice needs a state there. It does at the start and the ends, before each
// word, and where paths part or meet.
std::vector<char> Traceback::lattice_states(const DecodingGraph& graph,
                                            const std::vector<End>& ends,
                                            const std::vector<double>& excess) const {
  std::vector<char> is_state(links_.size()), has_successor(links_.size());
  is_state[0] = true;
  for (const End& end : ends) is_state[end.node] = true;
  for (int32_t node = 0; size_t(node) < links_.size(); ++node) {
    if (excess[node] == kInfinity) continue;
    each_kept_link(node, excess, [&](int32_t i) {
      const Link& link = links_[i];
      if (graph.arcs[link.arc].word != 0 || has_successor[link.from]) is_state[link.from] = true;
      has_successor[link.from] = true;
      if (i != node) is_state[node] = true;
    });
  }
  return is_state;
}

RawLattice Traceback::lattice(const DecodingGraph& graph, const std::vector<End>& ends) const {
  std::vector<double> excess = excess_costs(ends);
  std::vector<char> is_state = lattice_states(graph, ends, excess);
  RawLattice raw;
  raw.start = 0;
  for (int32_t node = 1; size_t(node) < links_.size(); ++node) {
    if (!is_state[node]) continue;
    each_kept_link(node, excess, [&](int32_t last) {
      double costs[2] = {0, 0};
      size_t first_frame = raw.frames.size();
      const Link* link = &links_[last];
      while (true) {
        costs[0] += graph.arcs[link->arc].cost;
        costs[1] += link->acoustic;
        if (graph.input[link->arc] != 0) raw.frames.push_back(graph.input[link->arc]);
        if (is_state[link->from]) break;
        link = &links_[link->from];
      }
      std::reverse(raw.frames.begin() + first_frame, raw.frames.end());
      int32_t word = graph.arcs[link->arc].word;
      raw.add({link->from, node, raw.label_of(std::to_string(word))}, costs);
    });
  }
  for (const End& end : ends) {
    double costs[2] = {end.final_cost, 0};
    raw.add({end.node, kFinal, 0}, costs);
  }
  return raw;
}

}  // namespace wfst
