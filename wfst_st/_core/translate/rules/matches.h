// Finds the source sides of rules in a lattice, and turns a choice of rules into a hypothesis.
//
// One RuleMatches serves one search of one lattice, on one thread. The rules and the input must
// outlive it; the input must be valid and have states. Costs are the lattice's, negative natural
// logs. A match keeps its number for good, but a reference to it lasts only until more are added.
// Throws std::overflow_error if there are too many.
#pragma once

#include <queue>

#include "translate/rules/rules.h"

namespace wfst {

class RuleMatches {
 public:
  // A source side, or the beginning of one, along the cheapest path that spells it.
  struct Match {
    int32_t node;      // of the rules' trie
    int32_t from, to;  // lattice states
    int32_t words;     // that it spans, its gaps included
    int32_t unknown;   // the index of the unknown word that it passes through, or -1
    int32_t last_hop;  // its last lattice arc or gap, or -1
    int32_t gaps;      // how many
    std::array<int32_t, RuleTable::kMaxGaps> cells;  // the caller's, for the gaps; or -1
    double cost;                                     // of its own arcs
    double added_excess;  // how much it is estimated to add to the best way on from `from`
  };
  // The way from a state to a final one, by epsilons alone.
  struct Ending {
    double cost = kInfinity;  // with the final cost; infinite if there is no way
    int32_t last_hop = -1;
    int32_t state = -1;  // the final one
  };
  // A rule applied. `children` are the uses that fill its gaps.
  struct Use {
    int32_t match, rule;
    std::array<int32_t, RuleTable::kMaxGaps> children;
  };

  RuleMatches(const Rules& rules, const SearchInput& input);

  int32_t states() const { return lattice_.states(); }
  // How much worse than the best path is the best one through a state, by context-free estimates.
  double excess(int32_t state) const { return excess_[state]; }
  // Whether it is the start, or some word within the lattice beam leads there.
  bool is_reached(int32_t state) const { return is_reached_[state]; }
  const Ending& ending(int32_t state) const { return endings_[state]; }
  const Match& operator[](int32_t match) const { return matches_[match]; }
  // The target word spelt like a match's unknown word, or -1 if it has none.
  int32_t as_target(int32_t unknown) const {
    return unknown < 0 ? -1 : input_.unknown_as_target[unknown];
  }

  // Matches from one state come in groups, by rising end state: call begin(), then next() until it
  // gives false, and extend each group's matches in between. `state` must be reached. A gap may not
  // make a match span more than `max_words`.
  void begin(int32_t state, int32_t max_words);
  bool next(std::vector<int32_t>& group);
  // Queues each match that is one word longer.
  void add_words(int32_t match);
  // Extends a match by a gap that ends at state `to`, and gives the longer one or -1. That is
  // queued, unless it is a gap alone.
  int32_t add_gap(int32_t match, int32_t cell, int32_t to, int32_t words, double added_excess);
  // The match of nothing, at the state that begin() was given.
  int32_t empty_match() const { return empty_; }

  // Calls `visit` with each lattice label of a match, last first, or with a gap's token.
  template <class Visit>
  void each_label_backwards(int32_t match, Visit visit) const {
    for (int32_t hop = matches_[match].last_hop; hop >= 0; hop = hops_[hop].before) {
      int32_t arc = hops_[hop].arc;
      if (arc < 0)
        visit(arc);
      else if (lattice_.word(arc) != kEpsilon)
        visit(lattice_.arcs[arc].label);
    }
  }
  // Likewise for its output, in ids that differ for different words.
  template <class Visit>
  void each_output_backwards(int32_t rule, int32_t unknown, Visit visit) const {
    if (unknown >= 0) {
      int32_t word = as_target(unknown);
      visit(word != Ngram::kUnknown ? word : INT32_MAX - unknown);
      return;
    }
    Span<int32_t> output = rules_.table.output(rule);
    for (size_t i = output.size(); i-- > 0;) visit(output[i]);
  }

  // The features are the n-gram models', the table's, the search's `own`, then the lattice's. The
  // two orders list the uses that fill no gap, and `last_state` is where the last of those ends.
  Hypothesis describe(const std::vector<Use>& uses, const std::vector<int32_t>& source_order,
                      const std::vector<int32_t>& target_order, int32_t last_state,
                      Span<double> own, Span<double> own_weights, NgramCaches& caches) const;

 private:
  // Paths are lists of these, linked backwards, that share their beginnings.
  struct Hop {
    int32_t arc;     // of the lattice, or a gap's token
    int32_t before;  // or -1
  };
  // A word's arc, with the epsilons before it.
  struct WordArc {
    int32_t arc;
    int32_t epsilons;  // the hop of the last one, or -1
    double cost, added_excess;
  };
  class Description;

  void add_word_arcs(int32_t state, const std::vector<double>& estimate, const Distances& paths);
  int32_t add_hop(int32_t arc, int32_t before);
  int32_t offer(const Match& match);

  const Rules& rules_;
  const SearchInput& input_;
  const WeighedLattice& lattice_;
  Buckets outgoing_;
  std::vector<double> excess_;    // by state
  std::vector<bool> is_reached_;  // by state
  std::vector<Ending> endings_;   // by state
  std::vector<WordArc> word_arcs_;
  std::vector<int32_t> first_word_arc_{0};  // by state, and one more
  std::vector<Hop> hops_;
  std::vector<Match> matches_;
  // Since the last begin():
  KeyIndex index_;  // of the matches after the empty one
  int32_t empty_ = -1, max_words_ = 0;
  using QueueEntry = std::pair<int32_t, int32_t>;  // an end state and a match
  std::priority_queue<QueueEntry, std::vector<QueueEntry>, std::greater<>> queue_;
};

}  // namespace wfst
