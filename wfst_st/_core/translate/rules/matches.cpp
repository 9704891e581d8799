#include "translate/rules/matches.h"

#include <map>

namespace wfst {
namespace {

// A few gigabytes: reached only with the beam off or far too wide.
constexpr size_t kMaxHops = 30'000'000;
// Gaps multiply the matches in a dense lattice, so they get only this share of the lattice beam.
constexpr double kGapBeamShare = 0.25;

}  // namespace

RuleMatches::RuleMatches(const Rules& rules, const SearchInput& input)
    : rules_(rules),
      input_(input),
      lattice_(input.lattice),
      outgoing_(lattice_.outgoing()),
      excess_(states(), kInfinity),
      is_reached_(states()),
      endings_(states()) {
  std::vector<double> estimate = lattice_.arc_cost;
  for (size_t a = 0; a < estimate.size(); ++a)
    if (int32_t word = lattice_.word(int32_t(a)); word != kEpsilon)
      estimate[a] -= rules.options(rules.node_of(word))[0].estimate;
  Distances paths = distances(lattice_, estimate, Semiring::kTropical);
  excess_[0] = 0;
  is_reached_[0] = true;
  for (int32_t state = 0; state < states(); ++state) {
    if (is_reached_[state]) add_word_arcs(state, estimate, paths);
    first_word_arc_.push_back(int32_t(word_arcs_.size()));
  }
}

// Removes epsilons, and drops what is too far from the best path. What an arc adds to the excess is
// an exact difference, so it is zero along the best path however large the costs are.
void RuleMatches::add_word_arcs(int32_t state, const std::vector<double>& estimate,
                                const Distances& paths) {
  std::map<int32_t, WordArc> onward;  // the best way by epsilons to each state still to visit
  int32_t at = state;
  WordArc way{-1, -1, 0, 0};  // from `state` to `at`
  while (true) {
    if (way.cost + lattice_.final_cost[at] < endings_[state].cost)
      endings_[state] = {way.cost + lattice_.final_cost[at], way.epsilons, at};
    for (int32_t a : outgoing_[at]) {
      int32_t to = lattice_.arcs[a].target;
      WordArc word_arc{
          a, way.epsilons, way.cost + lattice_.arc_cost[a],
          way.added_excess + ((paths.backward[to] + estimate[a]) - paths.backward[at])};
      if (excess_[state] + word_arc.added_excess > rules_.pruning.lattice_beam) continue;
      if (lattice_.word(a) == kEpsilon) {
        auto [known, is_new] = onward.try_emplace(to, word_arc);
        if (word_arc.added_excess < known->second.added_excess) known->second = word_arc;
        continue;
      }
      check_search_size(word_arcs_.size(), kMaxHops);
      word_arcs_.push_back(word_arc);
      is_reached_[to] = true;
      excess_[to] = std::min(excess_[to], excess_[state] + word_arc.added_excess);
    }
    if (onward.empty()) return;
    std::tie(at, way) = *onward.begin();
    onward.erase(onward.begin());
    way.epsilons = add_hop(way.arc, way.epsilons);
  }
}

int32_t RuleMatches::add_hop(int32_t arc, int32_t before) {
  check_search_size(hops_.size(), kMaxHops);
  hops_.push_back({arc, before});
  return int32_t(hops_.size() - 1);
}

void RuleMatches::begin(int32_t state, int32_t max_words) {
  index_.clear();
  max_words_ = max_words;
  empty_ = int32_t(matches_.size());
  matches_.push_back({RuleTable::kRoot, state, state, 0, -1, -1, 0, {-1, -1}, 0, 0});
  add_words(empty_);
}

bool RuleMatches::next(std::vector<int32_t>& group) {
  group.clear();
  if (queue_.empty()) return false;
  int32_t to = queue_.top().first;
  while (!queue_.empty() && queue_.top().first == to) {
    group.push_back(queue_.top().second);
    queue_.pop();
  }
  return true;
}

// Gives the match's number, or -1 if it is no better than one that it could replace.
int32_t RuleMatches::offer(const Match& match) {
  bool has_gaps = match.gaps > 0;
  double beam = rules_.pruning.lattice_beam;
  if (has_gaps) beam *= kGapBeamShare;
  if (excess_[match.from] + match.added_excess > beam) return -1;
  if (has_gaps && match.words > max_words_) return -1;
  uint64_t key = mix(0, pack(match.node, match.to));
  key = mix(key, pack(match.cells[0], match.cells[1]));
  key = mix(key, match.unknown);
  int32_t index = empty_ + 1 + index_.intern(key);
  if (size_t(index) == matches_.size()) {
    matches_.push_back(match);
  } else if (match.cost < matches_[index].cost) {
    matches_[index] = match;
    return index;
  } else {
    return -1;
  }
  // A gap alone is made from a finished group, and is no rule.
  bool is_gap_alone =
      has_gaps && match.node == rules_.table.child(RuleTable::kRoot, RuleTable::kGap);
  if (!is_gap_alone) queue_.emplace(match.to, index);
  return index;
}

void RuleMatches::add_words(int32_t index) {
  const Match match = matches_[index];  // a copy, since offer() may grow matches_
  bool is_first = index == empty_;
  const RuleTable& table = rules_.table;
  if (!is_first && (match.unknown >= 0 || !table.has_children(match.node))) return;
  for (int32_t i = first_word_arc_[match.to]; i < first_word_arc_[match.to + 1]; ++i) {
    const WordArc& word_arc = word_arcs_[i];
    int32_t word = lattice_.word(word_arc.arc);
    bool is_unknown = word < 0;
    if (is_unknown && !is_first) continue;  // it passes through only by itself
    Match longer = match;
    longer.node = is_first ? rules_.node_of(word) : table.child(match.node, word);
    if (longer.node < 0) continue;
    longer.unknown = is_unknown ? SearchInput::unknown_index(word) : -1;
    longer.to = lattice_.arcs[word_arc.arc].target;
    longer.cost += word_arc.cost;
    longer.added_excess += word_arc.added_excess;
    ++longer.words;
    int32_t kept = offer(longer);
    if (kept < 0) continue;
    int32_t last_hop = match.last_hop;
    for (int32_t hop = word_arc.epsilons; hop >= 0; hop = hops_[hop].before)
      last_hop = add_hop(hops_[hop].arc, last_hop);
    matches_[kept].last_hop = add_hop(word_arc.arc, last_hop);
  }
}

int32_t RuleMatches::add_gap(int32_t index, int32_t cell, int32_t to, int32_t words,
                             double added_excess) {
  Match longer = matches_[index];
  if (longer.unknown >= 0) return -1;
  longer.node = rules_.table.child(longer.node, RuleTable::kGap);
  if (longer.node < 0) return -1;
  int32_t gap = longer.gaps++;
  longer.cells[gap] = cell;
  longer.to = to;
  longer.words += words;
  longer.added_excess += added_excess;
  int32_t kept = offer(longer);
  if (kept >= 0) matches_[kept].last_hop = add_hop(RuleTable::gap_token(gap), longer.last_hop);
  return kept;
}

}  // namespace wfst
