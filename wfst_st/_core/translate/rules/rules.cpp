#include "translate/rules/rules.h"

namespace wfst {
namespace {

// How much context may raise a rule's log probability under one n-gram model, for pruning.
constexpr double kContextGain = 1.5;

// Whether the tokens name each of `gaps` gaps once, and otherwise lie below `limit`.
bool fits(Span<int32_t> tokens, size_t gaps, size_t limit) {
  size_t seen = 0;  // a bit for each gap
  for (int32_t token : tokens) {
    if (token >= 0) {
      if (size_t(token) >= limit) return false;
      continue;
    }
    size_t gap = RuleTable::gap_number(token);
    if (gap >= gaps) return false;
    size_t bit = size_t(1) << gap;
    if (seen & bit) return false;
    seen |= bit;
  }
  size_t all_gaps = (size_t(1) << gaps) - 1;
  return seen == all_gaps;
}

}  // namespace

Rules::Rules(RuleTable table_, std::vector<NgramFeature> ngrams_, std::vector<double> weights_,
             size_t source_words_, size_t target_words_, Pruning pruning_)
    : table(std::move(table_)),
      ngrams(std::move(ngrams_)),
      weights(std::move(weights_)),
      source_words(source_words_),
      target_words(target_words_),
      pruning(pruning_),
      is_ranked_(table.symbol.size()) {
  validate();
  ranked_.reset(new Option[table.size()]);
  word_nodes_.assign(source_words, RuleTable::kRoot);
  for (size_t word = 1; word < source_words; ++word) {
    int32_t node = table.child(RuleTable::kRoot, int32_t(word));
    require(node > 0 && table.has_rules(node), "a source word has no rule of its own");
    word_nodes_[word] = node;
  }
  for (const NgramFeature& ngram : ngrams) {
    if (ngram.weight != 0) weighted_ngrams.push_back(&ngram);
    context_margin += kContextGain * std::abs(ngram.weight);
  }
  size_t weighted = 0, unweighted = weighted_ngrams.size();
  for (const NgramFeature& ngram : ngrams)
    cache_numbers.push_back(ngram.weight != 0 ? weighted++ : unweighted++);
}

NgramCaches Rules::new_caches() const {
  NgramCaches caches;
  for (const NgramFeature* ngram : weighted_ngrams) caches.emplace_back(&ngram->model);
  for (const NgramFeature& ngram : ngrams)
    if (ngram.weight == 0) caches.emplace_back(&ngram.model);
  return caches;
}

void Rules::validate() const {
  size_t nodes = table.symbol.size();
  require(nodes > 0 && table.first_child.size() == nodes + 1 &&
              table.first_rule.size() == nodes + 1 && are_row_starts(table.first_child, nodes) &&
              table.first_child[0] == 1 &&
              are_row_starts(table.output_starts, table.outputs.size()) &&
              are_row_starts(table.first_rule, table.size()) && table.first_rule[0] == 0 &&
              table.first_rule[1] == 1 && table.output(RuleTable::kPassThrough).size() == 1,
          "rule arrays differ in length");
  require(table.columns.size() == weights.size() && ngrams.size() <= kMaxNgrams,
          "the weights do not fit the rules");
  for (Span<float> column : table.columns)
    require(column.size() == table.size() && all_finite(column),
            "a rule's score is missing or not a finite number");
  for (const NgramFeature& ngram : ngrams)
    require(ngram.starts.size() == table.size() + 1 &&
                are_row_starts(ngram.starts, ngram.tokens.size()) &&
                (!ngram.is_over_words() || ngram.word_ids.size() == target_words) &&
                all_within(ngram.word_ids, 0, ngram.model.vocabulary_size()),
            "a language model does not fit the rules");
  std::vector<uint8_t> gaps(nodes);  // in each node's source side
  for (size_t node = 0; node < nodes; ++node) {
    require(size_t(table.first_child[node]) > node && gaps[node] <= RuleTable::kMaxGaps,
            "the source sides are not a tree");
    for (int32_t child = table.first_child[node]; child < table.first_child[node + 1]; ++child)
      gaps[child] = gaps[node] + (table.symbol[child] == RuleTable::kGap ? 1 : 0);
    for (int32_t rule = table.first_rule[node]; rule < table.first_rule[node + 1]; ++rule)
      require(fits_vocabularies(rule, gaps[node]), "a rule points outside the vocabulary");
  }
  pruning.validate();
}

bool Rules::fits_vocabularies(int32_t rule, size_t gaps) const {
  if (!fits(table.output(rule), gaps, target_words)) return false;
  for (const NgramFeature& ngram : ngrams) {
    bool reads_outputs = ngram.is_over_words() && ngram.tokens.begin() == table.outputs.begin() &&
                         ngram.starts.begin() == table.output_starts.begin();
    if (reads_outputs) continue;  // which were just checked
    size_t limit = ngram.is_over_words() ? target_words : size_t(ngram.model.vocabulary_size());
    if (!fits(ngram.tokens_of(rule), gaps, limit)) return false;
  }
  return true;
}

Rules::Option Rules::score_rule(int32_t rule) const {
  double fixed = 0, target_estimate = 0, source_estimate = 0;
  for (size_t k = 0; k < weights.size(); ++k) fixed += weights[k] * table.columns[k][rule];
  for (const NgramFeature* ngram : weighted_ngrams) {
    double& estimate = ngram->in_source_order ? source_estimate : target_estimate;
    int32_t state = Ngram::kRoot;
    for (int32_t token : ngram->tokens_of(rule)) {
      if (token < 0)
        state = Ngram::kRoot;
      else
        estimate += ngram->weight * ngram->model.advance(state, ngram->id(token, -1));
    }
  }
  return {rule, float(fixed), float(fixed + target_estimate + source_estimate),
          float(target_estimate)};
}

Span<Rules::Option> Rules::options(int32_t node) const {
  int32_t first = table.first_rule[node], last = table.first_rule[node + 1];
  size_t kept = std::min(size_t(last - first), pruning.options);
  Option* begin = ranked_.get() + first;
  if (!is_ranked_[node].load(std::memory_order_acquire)) {
    std::lock_guard<std::mutex> lock(ranking_);
    if (!is_ranked_[node].load(std::memory_order_relaxed)) {
      for (int32_t rule = first; rule < last; ++rule) ranked_[rule] = score_rule(rule);
      std::partial_sort(begin, begin + kept, ranked_.get() + last, [](auto& a, auto& b) {
        return a.estimate != b.estimate ? a.estimate > b.estimate : a.rule < b.rule;
      });
      is_ranked_[node].store(true, std::memory_order_release);
    }
  }
  return {begin, kept};
}

}  // namespace wfst
