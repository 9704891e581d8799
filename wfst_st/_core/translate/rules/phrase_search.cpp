#include "translate/rules/phrase_search.h"

#include <utility>

#include "translate/rules/matches.h"

namespace wfst {
namespace {

// What a hurried search keeps of the beam's width, and of the margin for context.
constexpr double kHurriedWidth = 0.65, kHurriedMargin = 0.2;

// Each lattice state has two stacks: `pending_` of hypotheses with a skipped phrase still to place,
// and `complete_` of the others.
class PhraseRun {
 public:
  PhraseRun(const Rules& rules, const Skipping& skipping, bool may_hurry, const SearchInput& input,
            NBestOptions nbest, Trellis& trellis, NgramCaches& caches)
      : rules_(rules),
        skipping_(skipping),
        nbest_(nbest),
        trellis_(trellis),
        caches_(caches),
        hurries_(may_hurry && skipping.window == 0 &&
                 input.lattice.arc_cost.size() >= size_t(input.lattice.states())),
        margin_(rules.context_margin * (hurries_ ? kHurriedMargin : 1)),
        matches_(rules, input),
        arriving_(matches_.states()),
        complete_(matches_.states()),
        pending_(matches_.states()) {}

  std::vector<Hypothesis> decode() {
    State start;
    for (size_t k = 0; k < rules_.weighted_ngrams.size(); ++k)
      start.ngram_states[k] = rules_.weighted_ngrams[k]->model.start();
    complete_[0] = trellis_.restart(intern(start), nbest_.count > 1);
    for (int32_t state = 0; state < matches_.states(); ++state) {
      if (!matches_.is_reached(state)) continue;
      if (state > 0) fill_stacks(state);
      find_phrases(state);
    }
    Trellis::Stack goal = finish();
    std::vector<Hypothesis> hypotheses;
    if (goal.empty()) return hypotheses;
    auto hash = [this](uint64_t rest, Step step) { return hash_output(rest, step); };
    for (const auto& path : trellis_.best_paths(goal.begin, nbest_.count, hash))
      hypotheses.push_back(replay(path));
    return hypotheses;
  }

 private:
  struct State {
    std::array<int32_t, kMaxNgrams> ngram_states{};
    int32_t skipped_rule = -1;
    int32_t skipped_unknown = -1;  // the unknown word that it passes through, if any
    int32_t words_ahead = 0;       // source words translated since the skip
    float skipped_estimate = 0;    // stands in for its score in target order, until it is placed
  };

  // A step is one of these:
  //   {match, rule}              translates a phrase
  //   {match, ~rule}             skips it
  //   {placing(unknown), rule}   places the skipped phrase; the first is negative
  //   {lattice state, kFinish}   ends the sentence
  static constexpr int32_t kFinish = INT32_MAX;
  static int32_t placing(int32_t unknown) { return -2 - unknown; }
  static int32_t unknown_placed(Step step) { return -2 - step.arc; }

  int32_t intern(const State& state) {
    uint64_t hash = 0;
    if (state.skipped_rule >= 0)
      hash = mix(mix(1, pack(state.skipped_rule, state.skipped_unknown)), state.words_ahead);
    static_assert(kMaxNgrams % 2 == 0, "states are hashed in pairs");
    for (size_t k = 0; k < rules_.weighted_ngrams.size(); k += 2)
      hash = mix(hash, pack(state.ngram_states[k], state.ngram_states[k + 1]));
    int32_t index = state_index_.intern(hash);
    if (size_t(index) == states_.size()) states_.push_back(state);
    return index;
  }

  void find_phrases(int32_t state) {
    matches_.begin(state, /*max_words=*/0);
    while (matches_.next(group_)) {
      for (int32_t match : group_) {
        if (rules_.table.has_rules(matches_[match].node))
          arriving_[matches_[match].to].push_back(match);
        matches_.add_words(match);
      }
    }
  }

  void fill_stacks(int32_t state) {
    match_order_.clear();
    for (int32_t index : arriving_[state]) {
      const auto& match = matches_[index];
      double estimate = trellis_[complete_[match.from].begin].score - match.cost +
                        rules_.options(match.node)[0].estimate;
      match_order_.emplace_back(-estimate, index);
    }
    std::sort(match_order_.begin(), match_order_.end());  // a good start raises the floor early
    if (hurries_)
      fill_in_a_hurry(state);
    else
      fill_with_care(state);
  }

  // A poorer match or hypothesis tries fewer of its rules, much as in cube pruning.
  void fill_in_a_hurry(int32_t state) {
    Beam beam = rules_.pruning.smaller_beam_at(matches_.excess(state));
    trellis_.open({kHurriedWidth * beam.width, beam.size});
    for (size_t rank = 0; rank < match_order_.size(); ++rank) {
      int32_t match = match_order_[rank].second;
      extend(complete_[matches_[match].from], match, Skipping::kInOrder, rank);
    }
    complete_[state] = trellis_.close();
  }

  void fill_with_care(int32_t state) {
    Beam beam = rules_.pruning.beam_at(matches_.excess(state));
    if (skipping_.window > 0) {
      double best_estimate = -match_order_[0].first;
      trellis_.open(beam, best_estimate - beam.width);
      for (auto [cost, match] : match_order_) {
        extend(pending_[matches_[match].from], match, Skipping::kAhead);
        extend(complete_[matches_[match].from], match, Skipping::kSkipped);
      }
      pending_[state] = trellis_.close();
    }
    trellis_.open(beam);
    for (auto [cost, match] : match_order_)
      extend(complete_[matches_[match].from], match, Skipping::kInOrder);
    for (int32_t node = pending_[state].begin; node < pending_[state].end; ++node)
      place_skipped(node);
    complete_[state] = trellis_.close();
  }

  double role_log_prob(int32_t rule, Skipping::Role role) const {
    if (skipping_.window == 0 || skipping_.log_probs.size() == 0) return 0;
    return skipping_.log_probs[size_t(rule) * Skipping::kRoleCount + role];
  }

  void extend(Trellis::Stack from, int32_t index, Skipping::Role role, size_t match_rank = 0) {
    const auto& match = matches_[index];
    Span<Rules::Option> options = rules_.options(match.node);
    double step = -match.cost;
    if (role != Skipping::kInOrder) step += skipping_.weights[kSkipDistance] * match.words;
    if (role == Skipping::kSkipped) step += skipping_.weights[kSkips];
    int32_t passed_word = matches_.as_target(match.unknown);
    for (int32_t node = from.begin; node < from.end; ++node) {
      double before = trellis_[node].score + step;
      if (is_hopeless(before + options[0].estimate)) break;
      State state = states_[trellis_[node].state];
      if (role == Skipping::kAhead) {
        state.words_ahead += match.words;
        if (state.words_ahead > skipping_.window) continue;
      }
      size_t rank = hurries_ ? match_rank + (node - from.begin) / 2 : 0;
      size_t tried = std::min(options.size(), 1 + (rules_.pruning.options - 1) / (1 + rank));
      for (const Rules::Option& option : options.slice(0, tried)) {
        if (is_hopeless(before + option.estimate)) break;
        double score = before + skipping_.weights[kSkipModel] * role_log_prob(option.rule, role);
        if (is_hopeless(score + option.estimate)) continue;
        State next = state;
        score += option.fixed + advance(next, option.rule, passed_word, /*in_source_order=*/true);
        Step taken{index, option.rule};
        if (role == Skipping::kSkipped) {
          next.skipped_rule = option.rule;
          next.skipped_unknown = match.unknown;
          next.skipped_estimate = option.target_estimate;
          score += option.target_estimate;
          taken.choice = ~option.rule;
        } else {
          if (is_hopeless(score + option.target_estimate)) continue;
          score += advance(next, option.rule, passed_word, /*in_source_order=*/false);
        }
        if (score >= trellis_.floor()) trellis_.add(intern(next), score, node, taken);
      }
    }
  }

  bool is_hopeless(double estimate) const { return estimate + margin_ < trellis_.floor(); }

  // The rule's weighted score under the n-gram models that read in this order.
  double advance(State& state, int32_t rule, int32_t passed_word, bool in_source_order) const {
    double score = 0;
    for (size_t k = 0; k < rules_.weighted_ngrams.size(); ++k) {
      const NgramFeature& ngram = *rules_.weighted_ngrams[k];
      if (ngram.in_source_order != in_source_order) continue;
      for (int32_t token : ngram.tokens_of(rule))
        score +=
            ngram.weight * caches_[k].advance(state.ngram_states[k], ngram.id(token, passed_word));
    }
    return score;
  }

  void place_skipped(int32_t node) {
    const State pending = states_[trellis_[node].state];
    if (pending.words_ahead == 0) return;  // that would be the phrase in order
    State next{pending.ngram_states};
    int32_t passed_word = matches_.as_target(pending.skipped_unknown);
    double score = trellis_[node].score - pending.skipped_estimate +
                   advance(next, pending.skipped_rule, passed_word, /*in_source_order=*/false);
    if (score >= trellis_.floor())
      trellis_.add(intern(next), score, node,
                   {placing(pending.skipped_unknown), pending.skipped_rule});
  }

  Trellis::Stack finish() {
    trellis_.open({});
    for (int32_t state = 0; state < matches_.states(); ++state) {
      if (matches_.ending(state).cost == kInfinity) continue;
      for (int32_t node = complete_[state].begin; node < complete_[state].end; ++node) {
        double score = trellis_[node].score - matches_.ending(state).cost;
        for (size_t k = 0; k < rules_.weighted_ngrams.size(); ++k)
          score += rules_.weighted_ngrams[k]->weight *
                   caches_[k].finish(states_[trellis_[node].state].ngram_states[k]);
        trellis_.add(0, score, node, {state, kFinish});
      }
    }
    return trellis_.close();
  }

  uint64_t hash_output(uint64_t hash, Step step) const {
    if (step.choice == kFinish) return hash;
    bool places = step.arc < 0, skips = step.choice < 0;
    if (!places && nbest_.by_source)
      matches_.each_label_backwards(step.arc,
                                    [&](int32_t label) { hash = nbest_.with_source(hash, label); });
    if (skips) return hash;
    int32_t unknown = places ? unknown_placed(step) : matches_[step.arc].unknown;
    matches_.each_output_backwards(step.choice, unknown,
                                   [&](int32_t word) { hash = nbest_.with_target(hash, word); });
    return hash;
  }

  Hypothesis replay(const std::vector<Step>& path) const {
    std::vector<RuleMatches::Use> uses;
    std::vector<int32_t> source_order, target_order;
    uses.reserve(path.size());
    source_order.reserve(path.size());
    target_order.reserve(path.size());
    std::array<double, kSkipFeatureCount> own{};
    int32_t skipped = -1;  // the use that is still to place
    for (size_t i = 0; i + 1 < path.size(); ++i) {
      auto [match, rule] = path[i];
      if (match < 0) {
        target_order.push_back(std::exchange(skipped, -1));
        continue;
      }
      auto use = int32_t(uses.size());
      Skipping::Role role = skipped >= 0 ? Skipping::kAhead : Skipping::kInOrder;
      if (rule < 0) {
        role = Skipping::kSkipped;
        rule = ~rule;
        skipped = use;
        own[kSkips] += 1;
      } else {
        target_order.push_back(use);
      }
      uses.push_back({match, rule, {}});
      source_order.push_back(use);
      if (role != Skipping::kInOrder) own[kSkipDistance] += matches_[match].words;
      own[kSkipModel] += role_log_prob(rule, role);
    }
    return matches_.describe(uses, source_order, target_order, path.back().arc,
                             {own.data(), own.size()}, {skipping_.weights.data(), own.size()},
                             caches_);
  }

  const Rules& rules_;
  const Skipping& skipping_;
  NBestOptions nbest_;
  Trellis& trellis_;
  NgramCaches& caches_;
  bool hurries_;
  double margin_;  // by which context may yet save a rule
  RuleMatches matches_;
  std::vector<std::vector<int32_t>> arriving_;      // by lattice state: the matches that end there
  std::vector<Trellis::Stack> complete_, pending_;  // by lattice state
  KeyIndex state_index_;
  std::vector<State> states_;                            // by a trellis node's state
  std::vector<int32_t> group_;                           // scratch for find_phrases
  std::vector<std::pair<double, int32_t>> match_order_;  // scratch for fill_stacks
};

}  // namespace

std::vector<Hypothesis> search_phrases(const Rules& rules, const Skipping& skipping, bool may_hurry,
                                       const SearchInput& input, NBestOptions nbest,
                                       Trellis& trellis, NgramCaches& caches) {
  input.validate(rules.source_words, rules.target_words);
  if (input.lattice.states() == 0) return {};
  return PhraseRun(rules, skipping, may_hurry, input, nbest, trellis, caches).decode();
}

}  // namespace wfst
