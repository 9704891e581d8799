// Beam search bookkeeping for every left-to-right model: recombination, pruning and N-best paths.
//
// Scores are log probabilities or weighted sums of them, so higher is better. A search calls
// restart(); then for each stack open(), add() for each hypothesis, and close(); then best_paths().
// A trellis serves one thread, and can be restarted to reuse its memory. add() throws
// std::overflow_error if the search grows too large.
#pragma once

#include <queue>

#include "base/hash.h"
#include "base/limits.h"

namespace wfst {

// The default prunes nothing.
struct Beam {
  double width = kInfinity;  // how far below the best of its stack a hypothesis may score
  size_t size = SIZE_MAX;    // how many hypotheses a stack keeps
};

// What an edge did, in the terms of the search that added it. The trellis only hands it back.
struct Step {
  int32_t arc;     // the input that it took, such as a lattice arc
  int32_t choice;  // what the model made of that, such as a rule
};

// Hypotheses of one stack that have the same state recombine into one node. Of two with equal
// scores, the first to be added wins.
class Trellis {
 public:
  struct Node {
    uint64_t state;     // all that the search needs to know to extend it
    double score;       // of the best path from the start
    int32_t best_edge;  // heads the list of incoming edges
  };
  // A range of nodes.
  struct Stack {
    int32_t begin = 0, end = 0;
    bool empty() const { return begin == end; }
  };

  // Gives a stack with only the start node, which scores 0. Without `keep_alternatives` the losers
  // of recombination are forgotten, and only the best path can be asked for.
  Stack restart(uint64_t state, bool keep_alternatives) {
    keep_alternatives_ = keep_alternatives;
    edges_.clear();
    nodes_.assign(1, {state, 0, -1});
    return {0, 1};
  }

  // The reference lasts until the next add().
  const Node& operator[](int32_t node) const { return nodes_[node]; }

  // Starts a stack. A caller that knows what score is hopeless can give it as `floor`.
  void open(Beam beam, double floor = -kInfinity) {
    beam_ = beam;
    floor_ = floor;
    open_begin_ = nodes_.size();
    next_cut_ = beam.size;
    open_states_.clear();
  }

  // A hypothesis that scores below this would be pruned.
  double floor() const { return floor_; }

  // Adds a hypothesis that extends node `from`; `score` is that of the whole path. Gives the node
  // if it is a new one, or else -1. The number holds until close().
  int32_t add(uint64_t state, double score, int32_t from, Step step) {
    if (score < floor_) return -1;
    floor_ = std::max(floor_, score - beam_.width);
    size_t index = open_begin_ + open_states_.intern(state);
    if (index == nodes_.size()) {
      nodes_.push_back({state, score, new_edge({score, from, -1, step})});
      if (open_states_.size() == next_cut_) raise_floor_to_size();
      return int32_t(index);
    }
    Node& node = nodes_[index];
    if (score > node.score) {
      node.score = score;
      if (keep_alternatives_)
        node.best_edge = new_edge({score, from, node.best_edge, step});
      else
        edges_[node.best_edge] = {score, from, -1, step};
    } else if (keep_alternatives_) {
      int32_t edge = new_edge({score, from, edges_[node.best_edge].next, step});
      edges_[node.best_edge].next = edge;
    }
    return -1;
  }

  // Neither sorts nor prunes, so the stack's nodes may extend one another.
  Stack close_in_place() const { return {int32_t(open_begin_), int32_t(nodes_.size())}; }

  // Prunes the open stack and sorts it, best first.
  Stack close() {
    auto first = nodes_.begin() + open_begin_;
    auto last = std::remove_if(first, nodes_.end(), [&](auto& n) { return n.score < floor_; });
    std::sort(first, last, [](const Node& a, const Node& b) {
      return a.score != b.score ? a.score > b.score : a.state < b.state;
    });
    nodes_.resize(open_begin_ + std::min(size_t(last - first), beam_.size));
    return {int32_t(open_begin_), int32_t(nodes_.size())};
  }

  // Up to `count` best paths into node `goal` that differ in output, best first.
  // `hash_output(hash, step)` folds a step's output into a hash, last word first.
  //
  // This is A* from the goal backwards: the forward scores are an exact heuristic, and a node is
  // expanded once for each output after it.
  template <class HashOutput>
  std::vector<std::vector<Step>> best_paths(int32_t goal, size_t count, HashOutput hash_output) {
    if (count == 1) return {best_path(goal)};
    // The end of a path: an edge, and the suffix after it or -1.
    struct Suffix {
      uint64_t hash;
      int32_t edge, rest;
    };
    // A suffix, with the score of its best path less that of the best of all. Of equals the newest
    // goes first, so ties are followed to the end one at a time.
    using Entry = std::pair<double, int32_t>;
    std::priority_queue<Entry> queue;
    std::vector<Suffix> suffixes;
    std::vector<uint32_t> expansions(nodes_.size());
    KeyIndex seen;
    auto expand = [&](int32_t node, double relative_score, uint64_t hash, int32_t rest) {
      auto push = [&](int32_t edge) {
        queue.emplace(relative_score + (edges_[edge].score - nodes_[node].score),
                      int32_t(suffixes.size()));
        suffixes.push_back({hash_output(hash, edges_[edge].step), edge, rest});
      };
      int32_t best = nodes_[node].best_edge;
      for (int32_t edge = edges_[best].next; edge >= 0; edge = edges_[edge].next) push(edge);
      push(best);
    };
    std::vector<std::vector<Step>> paths;
    expand(goal, 0, 0, -1);
    while (!queue.empty() && paths.size() < count) {
      auto [relative_score, index] = queue.top();
      queue.pop();
      Suffix suffix = suffixes[index];
      int32_t node = edges_[suffix.edge].from;
      if (expansions[node] >= count) continue;
      if (!seen.insert(mix(suffix.hash, node))) continue;
      ++expansions[node];
      if (node != kStart) {
        expand(node, relative_score, suffix.hash, index);
        continue;
      }
      auto& path = paths.emplace_back();
      for (int32_t i = index; i >= 0; i = suffixes[i].rest)
        path.push_back(edges_[suffixes[i].edge].step);
    }
    return paths;
  }

 private:
  struct Edge {
    double score;  // of the best path that ends with this edge
    int32_t from;
    int32_t next;  // another edge into the same node, or -1
    Step step;
  };
  static constexpr int32_t kStart = 0;
  // A few gigabytes: reached only with the beam off or far too wide.
  static constexpr size_t kMaxEdges = 50'000'000;

  int32_t new_edge(const Edge& edge) {
    check_search_size(edges_.size(), kMaxEdges);
    edges_.push_back(edge);
    return int32_t(edges_.size() - 1);
  }

  // Scores only rise, so whatever is below the size-th best now can never make the cut.
  void raise_floor_to_size() {
    next_cut_ += next_cut_ / 2 + 1;  // keeps a huge stack linear
    scores_.clear();
    for (size_t i = open_begin_; i < nodes_.size(); ++i) scores_.push_back(nodes_[i].score);
    auto cut = scores_.end() - beam_.size;
    std::nth_element(scores_.begin(), cut, scores_.end());
    floor_ = std::max(floor_, *cut);
  }

  std::vector<Step> best_path(int32_t node) const {
    std::vector<Step> path;
    for (; node != kStart; node = edges_[nodes_[node].best_edge].from)
      path.push_back(edges_[nodes_[node].best_edge].step);
    std::reverse(path.begin(), path.end());
    return path;
  }

  std::vector<Node> nodes_;
  std::vector<Edge> edges_;
  std::vector<double> scores_;  // scratch for raise_floor_to_size
  KeyIndex open_states_;
  size_t open_begin_ = 0;  // the first node of the open stack
  size_t next_cut_ = 0;    // the size of the open stack at which its floor is next raised
  Beam beam_;
  double floor_ = -kInfinity;
  bool keep_alternatives_ = false;
};

}  // namespace wfst
