#include "translate/rules/chart_search.h"

#include "translate/rules/forest.h"
#include "translate/rules/matches.h"

namespace wfst {

ChartSearch::ChartSearch(const Rules& rules, int32_t max_words, double glue_weight)
    : rules_(rules), max_words_(max_words), glue_weight_(glue_weight) {
  for (const NgramFeature* ngram : rules.weighted_ngrams) {
    auto& extends = extends_left_.emplace_back(ngram->model.suffix.size());
    for (int32_t shorter : ngram->model.suffix) extends[shorter] = true;
  }
}

// A cell holds the items between two lattice states. Glue joins them from the left. An edge's step
// is a match and a rule; kNoMatch and kGlue; or at the end a lattice state and kFinish.
class ChartSearch::Run {
 public:
  Run(const ChartSearch& search, const SearchInput& input, NBestOptions nbest, NgramCaches& caches)
      : search_(search),
        rules_(search.rules_),
        ngram_count_(rules_.weighted_ngrams.size()),
        nbest_(nbest),
        caches_(caches),
        matches_(rules_, input),
        forest_(nbest.count > 1),
        leaving_(matches_.states()),
        arriving_(matches_.states()),
        glued_(matches_.states(), -1) {}

  std::vector<Hypothesis> decode() {
    for (int32_t state = matches_.states(); state-- > 0;)
      if (matches_.is_reached(state)) fill_cells_from(state);
    start_glue();
    for (int32_t state = 1; state < matches_.states(); ++state)
      if (matches_.is_reached(state)) glue_up_to(state);
    int32_t goal = finish();
    std::vector<Hypothesis> hypotheses;
    if (size_t(goal) == forest_.size()) return hypotheses;
    auto join = [this](auto& edge, auto& tails) { return yields(edge, tails); };
    for (size_t rank = 0; rank < nbest_.count && forest_.find_derivation(goal, rank, join); ++rank)
      hypotheses.push_back(replay(forest_.derivation(goal, int32_t(rank))));
    return hypotheses;
  }

 private:
  static constexpr int32_t kGlue = -1, kStart = -2, kFinish = -3;  // in place of a rule
  static constexpr int32_t kNoMatch = -1;
  static constexpr int32_t kGlueTokens[] = {RuleTable::gap_token(0), RuleTable::gap_token(1)};
  // Glue has the last word on every choice, and few cells, so its beam is this many times the size.
  static constexpr size_t kGlueBeamFactor = 4;

  struct Cell {
    int32_t first, last;  // its items, best first, in `ranked_`
    int32_t from, to;     // lattice states
    int32_t words;        // the fewest of any of its matches
    double added_excess;  // likewise the least
  };
  // What one n-gram model needs to know of an item. Its first tokens, the prefix, were scored
  // without the words before them.
  struct NgramState {
    int32_t first = 0, length = 0;  // of the prefix, in `prefixes_`
    int32_t right = Ngram::kRoot;   // the model's state after the item
    bool closed = false;            // no context reaches the tokens after the prefix
    double estimate = 0;            // the log probability that the prefix was given
  };
  // Rules for one match, or glue, by the items of up to two cells.
  struct Cube {
    int32_t match;  // kNoMatch for glue
    Span<Rules::Option> options;
    std::array<int32_t, 2> cells;  // or -1
    double score;                  // what all of its corners share
    bool is_glue() const { return match == kNoMatch; }
  };
  struct Corner {
    double estimate;
    int32_t cube;
    std::array<int32_t, 3> ranks;  // of the rule, and of the item from each cell
    bool operator<(const Corner& other) const { return estimate < other.estimate; }
  };

  void fill_cells_from(int32_t state) {
    matches_.begin(state, search_.max_words_);
    while (matches_.next(group_)) {
      Cell cell{0, 0, state, matches_[group_[0]].to, INT32_MAX, kInfinity};
      cubes_.clear();
      for (int32_t index : group_) {
        const auto& match = matches_[index];
        if (!rules_.table.has_rules(match.node)) continue;
        cubes_.push_back({index, rules_.options(match.node), match.cells, -match.cost});
        cell.words = std::min(cell.words, match.words);
        cell.added_excess = std::min(cell.added_excess, match.added_excess);
      }
      if (!cubes_.empty()) {
        int32_t number = fill(cell, matches_.excess(state) + cell.added_excess);
        leaving_[state].push_back(number);
        arriving_[cell.to].push_back(number);
        // Rules that begin with a gap can start from the new cell.
        int32_t gap = add_gap(matches_.empty_match(), number);
        if (gap >= 0) group_.push_back(gap);
      }
      for (int32_t match : group_) {
        matches_.add_words(match);
        if (rules_.table.child(matches_[match].node, RuleTable::kGap) >= 0)
          for (int32_t next : leaving_[cell.to]) add_gap(match, next);
      }
    }
  }

  int32_t add_gap(int32_t match, int32_t number) {
    const Cell& cell = cells_[number];
    return matches_.add_gap(match, number, cell.to, cell.words, cell.added_excess);
  }

  // One empty item, after the start of the sentence.
  void start_glue() {
    auto item = int32_t(forest_.size());
    forest_.add(item, {0, {-1, -1}, {0, kStart}});
    for (const NgramFeature* ngram : rules_.weighted_ngrams)
      ngram_states_.push_back({0, 0, ngram->model.start(), true, 0});
    ranked_.push_back(item);
    glued_[0] = int32_t(cells_.size());
    Cell cell{};
    cell.first = int32_t(ranked_.size() - 1);
    cell.last = int32_t(ranked_.size());
    cells_.push_back(cell);
  }

  void glue_up_to(int32_t state) {
    static const Rules::Option kGlueOption{kGlue, 0, 0, 0};
    cubes_.clear();
    for (int32_t cell : arriving_[state]) {
      int32_t before = glued_[cells_[cell].from];
      cubes_.push_back({kNoMatch, {&kGlueOption, 1}, {before, cell}, search_.glue_weight_});
    }
    Cell glued{};
    glued.to = state;
    glued_[state] = fill(glued, matches_.excess(state));
  }

  std::array<int32_t, 2> tails_of(const Corner& corner) const {
    std::array<int32_t, 2> tails{-1, -1};
    for (size_t side : {0, 1})
      if (int32_t cell = cubes_[corner.cube].cells[side]; cell >= 0)
        tails[side] = ranked_[cells_[cell].first + corner.ranks[1 + side]];
    return tails;
  }

  double inside(const Corner& corner) const {
    double score = cubes_[corner.cube].score;
    for (int32_t tail : tails_of(corner))
      if (tail >= 0) score += forest_.score(tail);
    return score;
  }

  // Does nothing if the corner lies outside its cube.
  void push(Corner corner) {
    const Cube& cube = cubes_[corner.cube];
    if (size_t(corner.ranks[0]) == cube.options.size()) return;
    for (size_t side : {0, 1}) {
      int32_t cell = cube.cells[side];
      int32_t items = cell < 0 ? 1 : cells_[cell].last - cells_[cell].first;
      if (corner.ranks[1 + side] == items) return;
    }
    corner.estimate = inside(corner) + cube.options[corner.ranks[0]].estimate;
    corners_.push_back(corner);
    std::push_heap(corners_.begin(), corners_.end());
  }

  // A rank rises only while the later ones are 0, so that no corner comes twice.
  void push_neighbours(const Corner& corner) {
    for (size_t axis = corner.ranks.size(); axis-- > 0;) {
      Corner neighbour = corner;
      ++neighbour.ranks[axis];
      push(neighbour);
      if (corner.ranks[axis] > 0) break;
    }
  }

  // Makes a cell from cubes_, and gives its number.
  // Cube pruning: the most promising corners are scored in full, until the beam is spent.
  int32_t fill(Cell cell, double excess) {
    Beam beam = rules_.pruning.beam_at(excess);
    auto first_item = int32_t(forest_.size());
    signatures_.clear();
    corners_.clear();
    for (size_t cube = 0; cube < cubes_.size(); ++cube) push({0, int32_t(cube), {0, 0, 0}});
    size_t pops = beam.size;
    if (cubes_[0].is_glue() && pops < SIZE_MAX / kGlueBeamFactor) pops *= kGlueBeamFactor;
    double floor = -kInfinity;
    for (; pops > 0 && !corners_.empty(); --pops) {
      bool is_promising = corners_[0].estimate + rules_.context_margin >= floor;
      if (!is_promising) break;
      std::pop_heap(corners_.begin(), corners_.end());
      Corner corner = corners_.back();
      corners_.pop_back();
      double score = apply(corner, first_item, floor);
      floor = std::max(floor, score - beam.width);
      push_neighbours(corner);
    }
    cell.first = int32_t(ranked_.size());
    for (int32_t item = first_item; size_t(item) < forest_.size(); ++item)
      if (forest_.score(item) >= floor) ranked_.push_back(item);
    cell.last = int32_t(ranked_.size());
    std::stable_sort(ranked_.begin() + cell.first, ranked_.end(),
                     [&](int32_t a, int32_t b) { return forest_.score(a) > forest_.score(b); });
    cells_.push_back(cell);
    return int32_t(cells_.size() - 1);
  }

  // Gives the corner's full score. If that reaches `floor`, it becomes an edge of the item that has
  // the same n-gram states, or of a new one.
  double apply(const Corner& corner, int32_t first_item, double floor) {
    const Cube& cube = cubes_[corner.cube];
    const Rules::Option& option = cube.options[corner.ranks[0]];
    Forest::Edge edge{inside(corner) + option.fixed, tails_of(corner), {cube.match, option.rule}};
    int32_t passed_word = cube.is_glue() ? -1 : matches_.as_target(matches_[cube.match].unknown);
    std::array<NgramState, kMaxNgrams> made;
    size_t prefixes = prefixes_.size();
    uint64_t signature = 0;
    for (size_t k = 0; k < ngram_count_; ++k) {
      const NgramFeature& ngram = *rules_.weighted_ngrams[k];
      NgramState& outer = made[k];
      outer.first = int32_t(prefixes_.size());
      double log_prob = 0;
      Span<int32_t> tokens =
          cube.is_glue() ? Span<int32_t>(kGlueTokens, 2) : ngram.tokens_of(option.rule);
      for (int32_t token : tokens) {
        if (token < 0)
          log_prob += append_item(k, outer, edge.tails[RuleTable::gap_number(token)]);
        else
          log_prob += append(k, outer, ngram.id(token, passed_word));
      }
      edge.score += ngram.weight * log_prob;
      signature = mix_state(signature, outer);
    }
    bool is_new = false;
    if (edge.score >= floor) {
      int32_t item = first_item + signatures_.intern(signature);
      is_new = size_t(item) == forest_.size();
      forest_.add(item, edge);
    }
    if (is_new)
      ngram_states_.insert(ngram_states_.end(), made.begin(), made.begin() + ngram_count_);
    else
      prefixes_.resize(prefixes);
    return edge.score;
  }

  uint64_t mix_state(uint64_t hash, const NgramState& state) const {
    hash = mix(hash, pack(state.right, 2 * state.length + (state.closed ? 1 : 0)));
    for (int32_t i = 0; i < state.length; ++i) hash = mix(hash, prefixes_[state.first + i]);
    return hash;
  }

  // These two add to the item being made, and give what that adds to its log probability under
  // model k.
  double append(size_t k, NgramState& outer, int32_t token) {
    const Ngram& model = rules_.weighted_ngrams[k]->model;
    int32_t before = outer.right;
    double log_prob = caches_[k].advance(outer.right, token);
    if (outer.closed) return log_prob;
    prefixes_.push_back(token);
    ++outer.length;
    outer.estimate += log_prob;
    // Context can change the next token's score only if the state still holds the whole prefix, and
    // some longer history ends with it.
    bool is_whole =
        outer.right >= model.first_child[before] && outer.right < model.first_child[before + 1];
    outer.closed = !is_whole || !search_.extends_left_[k][outer.right];
    return log_prob;
  }

  double append_item(size_t k, NgramState& outer, int32_t item) {
    const NgramState& inner = ngram_states_[size_t(item) * ngram_count_ + k];
    double log_prob = -inner.estimate;
    for (int32_t i = 0; i < inner.length; ++i)
      log_prob += append(k, outer, prefixes_[inner.first + i]);
    if (inner.closed) {
      outer.right = inner.right;
      outer.closed = true;
    }
    return log_prob;
  }

  // Gives the goal item, which is not in the forest if no path was found.
  int32_t finish() {
    auto goal = int32_t(forest_.size());
    for (int32_t state = 0; state < matches_.states(); ++state) {
      if (matches_.ending(state).cost == kInfinity) continue;
      const Cell& cell = cells_[glued_[state]];
      for (int32_t item : Span<int32_t>(ranked_).slice(cell.first, cell.last)) {
        double score = forest_.score(item) - matches_.ending(state).cost;
        for (size_t k = 0; k < ngram_count_; ++k) {
          const NgramFeature& ngram = *rules_.weighted_ngrams[k];
          score += ngram.weight *
                   ngram.model.finish(ngram_states_[size_t(item) * ngram_count_ + k].right);
        }
        forest_.add(goal, {score, {item, -1}, {state, kFinish}});
      }
    }
    return goal;
  }

  Forest::Yields yields(const Forest::Edge& edge,
                        const std::array<Forest::Yields, 2>& tails) const {
    Forest::Yields all;
    auto add_target = [&](int32_t word) {
      all.target.prepend(word < 0 ? tails[RuleTable::gap_number(word)].target : Yield::of(word));
    };
    auto add_source = [&](int32_t label) {
      all.source.prepend(label < 0 ? tails[RuleTable::gap_number(label)].source : Yield::of(label));
    };
    auto [match, rule] = edge.step;
    if (rule < 0) {  // not a rule of the table, so it only joins its tails
      for (int32_t gap : {kGlueTokens[1], kGlueTokens[0]}) {
        add_target(gap);
        add_source(gap);
      }
      return all;
    }
    matches_.each_output_backwards(rule, matches_[match].unknown, add_target);
    if (nbest_.by_source) matches_.each_label_backwards(match, add_source);
    return all;
  }

  Forest::Derivation tail(const Forest::Derivation& derivation, size_t side) const {
    return forest_.derivation(forest_.edge(derivation.edge).tails[side], derivation.ranks[side]);
  }

  int32_t add_uses(const Forest::Derivation& derivation,
                   std::vector<RuleMatches::Use>& uses) const {
    const Forest::Edge& edge = forest_.edge(derivation.edge);
    RuleMatches::Use use{edge.step.arc, edge.step.choice, {}};
    for (size_t side : {0, 1})
      if (edge.tails[side] >= 0) use.children[side] = add_uses(tail(derivation, side), uses);
    uses.push_back(use);
    return int32_t(uses.size() - 1);
  }

  Hypothesis replay(const Forest::Derivation& whole) const {
    std::vector<RuleMatches::Use> uses;
    std::vector<int32_t> order;
    Forest::Derivation glued = tail(whole, 0);
    while (forest_.edge(glued.edge).step.choice == kGlue) {
      order.push_back(add_uses(tail(glued, 1), uses));
      glued = tail(glued, 0);
    }
    std::reverse(order.begin(), order.end());
    auto glue = double(order.size());
    return matches_.describe(uses, order, order, forest_.edge(whole.edge).step.arc, {&glue, 1},
                             {&search_.glue_weight_, 1}, caches_);
  }

  const ChartSearch& search_;
  const Rules& rules_;
  size_t ngram_count_;
  NBestOptions nbest_;
  NgramCaches& caches_;
  RuleMatches matches_;
  Forest forest_;
  std::vector<Cell> cells_;
  std::vector<std::vector<int32_t>> leaving_, arriving_;  // cells, by lattice state
  std::vector<int32_t> glued_;                            // the cell from the start to each state
  std::vector<int32_t> ranked_;                           // the items of all cells
  std::vector<int32_t> prefixes_;                         // the tokens of all prefixes
  std::vector<NgramState> ngram_states_;                  // by item, then by weighted model
  // Of the cell being filled:
  std::vector<int32_t> group_;  // its matches
  std::vector<Cube> cubes_;
  std::vector<Corner> corners_;  // a heap
  KeyIndex signatures_;          // numbers its items by their n-gram states
};

std::vector<Hypothesis> ChartSearch::decode(const SearchInput& input, NBestOptions nbest,
                                            NgramCaches& caches) const {
  input.validate(rules_.source_words, rules_.target_words);
  if (input.lattice.states() == 0) return {};
  return Run(*this, input, nbest, caches).decode();
}

}  // namespace wfst
