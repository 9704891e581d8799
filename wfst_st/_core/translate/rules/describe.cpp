// RuleMatches::describe: the words and features of a finished derivation.
#include "translate/rules/matches.h"

namespace wfst {

// Features are worked out only for the few derivations that are returned.
class RuleMatches::Description {
 public:
  Description(const RuleMatches& matches, const std::vector<Use>& uses, Hypothesis& hypothesis)
      : matches_(matches), rules_(matches.rules_), uses_(uses), hypothesis_(hypothesis) {}

  void add_arc_costs(int32_t last_hop) {
    for (int32_t hop = last_hop; hop >= 0; hop = matches_.hops_[hop].before)
      if (matches_.hops_[hop].arc >= 0)
        hypothesis_.add_arc_cost(matches_.lattice_, matches_.hops_[hop].arc);
  }

  void add_source_backwards(const Use& use) {
    matches_.each_label_backwards(use.match, [&](int32_t label) {
      if (label < 0)
        add_source_backwards(child(use, label));
      else
        hypothesis_.source.push_back(label);
    });
  }

  void add_tokens(const Use& use) {
    const Match& match = matches_[use.match];
    if (match.unknown >= 0) {
      int32_t label = matches_.lattice_.arcs[matches_.hops_[match.last_hop].arc].label;
      hypothesis_.tokens.push_back({matches_.as_target(match.unknown), label, -1});
      return;
    }
    std::vector<int32_t> labels;  // of the rule's words, from the last to the first
    if (matches_.input_.carried.size() > 0)
      matches_.each_label_backwards(use.match, [&](int32_t label) {
        if (label >= 0) labels.push_back(label);
      });
    for (int32_t word : rules_.table.output(use.rule)) {
      if (word < 0)
        add_tokens(child(use, word));
      else
        hypothesis_.tokens.push_back({word, take_carrier(labels, word), -1});
    }
  }

  double advance(const NgramFeature& ngram, NgramCache& cache, int32_t& state,
                 const Use& use) const {
    double log_prob = 0;
    int32_t passed_word = matches_.as_target(matches_[use.match].unknown);
    for (int32_t token : ngram.tokens_of(use.rule))
      log_prob += token < 0 ? advance(ngram, cache, state, child(use, token))
                            : cache.advance(state, ngram.id(token, passed_word));
    return log_prob;
  }

 private:
  // Removes and gives the first of a rule's labels that carries this word; or gives -1.
  int32_t take_carrier(std::vector<int32_t>& labels, int32_t word) const {
    for (size_t i = labels.size(); i-- > 0;) {
      int32_t label = labels[i];
      if (!matches_.input_.carries(label, word)) continue;
      labels.erase(labels.begin() + i);
      return label;
    }
    return -1;
  }

  const Use& child(const Use& use, int32_t token) const {
    return uses_[use.children[RuleTable::gap_number(token)]];
  }

  const RuleMatches& matches_;
  const Rules& rules_;
  const std::vector<Use>& uses_;
  Hypothesis& hypothesis_;
};

Hypothesis RuleMatches::describe(const std::vector<Use>& uses,
                                 const std::vector<int32_t>& source_order,
                                 const std::vector<int32_t>& target_order, int32_t last_state,
                                 Span<double> own, Span<double> own_weights,
                                 NgramCaches& caches) const {
  Hypothesis hypothesis;
  hypothesis.reserve(rules_.ngrams.size() + rules_.weights.size() + own.size() + lattice_.width,
                     uses.size());
  Description description(*this, uses, hypothesis);
  auto add_feature = [&](double value, double weight) {
    hypothesis.features.push_back(value);
    hypothesis.score += weight * value;
  };
  for (size_t k = 0; k < rules_.ngrams.size(); ++k) {
    const NgramFeature& ngram = rules_.ngrams[k];
    NgramCache& cache = caches[rules_.cache_numbers[k]];
    int32_t state = ngram.model.start();
    double log_prob = 0;
    for (int32_t use : ngram.in_source_order ? source_order : target_order)
      log_prob += description.advance(ngram, cache, state, uses[use]);
    add_feature(log_prob + cache.finish(state), ngram.weight);
  }
  for (size_t k = 0; k < rules_.weights.size(); ++k) {
    double value = 0;
    for (const Use& use : uses) value += rules_.table.columns[k][use.rule];
    add_feature(value, rules_.weights[k]);
  }
  for (size_t k = 0; k < own.size(); ++k) add_feature(own[k], own_weights[k]);
  hypothesis.features.resize(hypothesis.features.size() + lattice_.width);
  for (const Use& use : uses) {
    description.add_arc_costs(matches_[use.match].last_hop);
    hypothesis.rules.push_back(use.rule);
  }
  description.add_arc_costs(endings_[last_state].last_hop);
  hypothesis.add_final_cost(lattice_, endings_[last_state].state);
  for (size_t i = source_order.size(); i-- > 0;)
    description.add_source_backwards(uses[source_order[i]]);
  std::reverse(hypothesis.source.begin(), hypothesis.source.end());
  for (int32_t use : target_order) description.add_tokens(uses[use]);
  return hypothesis;
}

}  // namespace wfst
