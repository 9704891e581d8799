// The back-pointers of a frame search, which with their alternatives form a lattice.
//
// Costs are negative natural logs. Part of one FrameSearch, and so of one thread.
#pragma once

#include "lattice/raw_lattice.h"
#include "speech/decoding_graph.h"

namespace wfst {

// A node is a token that went on. It is a run of links: the best way into it, whose index is the
// node's number, and then its alternatives, cheapest first. Node 0 is the start, and every link
// comes from a lower node.
class Traceback {
 public:
  struct Link {
    double cost;           // of the whole path, with acoustic costs scaled
    int32_t from;          // a node; -1 at the start
    int32_t arc;           // of the graph; -1 at the start
    float acoustic;        // this frame's cost, unscaled; 0 on an epsilon arc
    int32_t alternatives;  // in a node's first link: how many more it has
  };
  // A node at which paths stop.
  struct End {
    int32_t node;
    double excess;  // how much more its best path costs than the best of all
    double final_cost;
  };

  // An alternative is kept while it lies on a path less than `lattice_beam` from the best.
  explicit Traceback(double lattice_beam) : lattice_beam_(lattice_beam) {}

  const Link& operator[](int32_t link) const { return links_[link]; }
  size_t size() const { return links_.size(); }

  // Throws std::overflow_error if there are too many links.
  int32_t add_node(const Link& best) {
    check_search_size(links_.size(), kMaxLinks);
    links_.push_back(best);
    return int32_t(links_.size() - 1);
  }
  // `node` must be the newest.
  void add_alternative(int32_t node, const Link& link) {
    links_.push_back(link);
    ++links_[node].alternatives;
  }

  // Drops what is outside the lattice beam or leads to no end. Gives each node's new number, or -1.
  std::vector<int32_t> prune(const std::vector<End>& ends);

  // Chains of links become arcs, with one word at most on each, and graph and acoustic costs.
  RawLattice lattice(const DecodingGraph& graph, const std::vector<End>& ends) const;

 private:
  static constexpr size_t kMaxLinks = 100'000'000;

  std::vector<double> excess_costs(const std::vector<End>& ends) const;
  double excess_through(int32_t node, int32_t link, const std::vector<double>& excess) const;
  bool is_kept(int32_t node, int32_t link, const std::vector<double>& excess) const;
  template <class Visit>
  void each_kept_link(int32_t node, const std::vector<double>& excess, Visit visit) const;
  std::vector<char> lattice_states(const DecodingGraph& graph, const std::vector<End>& ends,
                                   const std::vector<double>& excess) const;

  double lattice_beam_;
  std::vector<Link> links_;
};

}  // namespace wfst
