// A weighted table of phrases or hierarchical rules, as both of their searches see it.
//
// RuleTable and NgramFeature are views, whose arrays must outlive the Rules made from them. Scores
// and estimates are as in translate/translation.h. A gap is a nonterminal. Threads may share one
// Rules, each with its own NgramCaches.
#pragma once

#include <atomic>
#include <memory>
#include <mutex>

#include "ngram/ngram.h"
#include "translate/translation.h"

namespace wfst {

// Source sides form a trie, and rules are sorted by node; see wfst_st/translate/rules/table.py.
struct RuleTable {
  static constexpr int32_t kRoot = 0;         // a node
  static constexpr int32_t kGap = 0;          // a source symbol; words count from 1
  static constexpr int32_t kPassThrough = 0;  // the root's one rule, for unknown words
  static constexpr size_t kMaxGaps = 2;

  // Among target words and other tokens, a negative one stands for a gap of the source side.
  static constexpr int32_t gap_token(int32_t number) { return -1 - number; }
  static size_t gap_number(int32_t token) { return -1 - token; }

  Span<int32_t> first_child;         // by node, and one more; children are sorted by symbol
  Span<int32_t> symbol;              // by node
  Span<int32_t> first_rule;          // by node, and one more
  Span<int32_t> output_starts;       // by rule, and one more
  Span<int32_t> outputs;             // target words and gaps
  std::vector<Span<float>> columns;  // the value of each feature, by rule

  size_t size() const { return output_starts.size() - 1; }
  Span<int32_t> output(int32_t rule) const {
    return outputs.slice(output_starts[rule], output_starts[rule + 1]);
  }
  bool has_rules(int32_t node) const { return first_rule[node] < first_rule[node + 1]; }
  bool has_children(int32_t node) const { return first_child[node] < first_child[node + 1]; }
  // The node after one more symbol, or -1.
  int32_t child(int32_t node, int32_t wanted) const {
    const int32_t* last = symbol.begin() + first_child[node + 1];
    const int32_t* at = std::lower_bound(symbol.begin() + first_child[node], last, wanted);
    return at != last && *at == wanted ? int32_t(at - symbol.begin()) : -1;
  }
};

// An n-gram model over tokens that each rule yields: its words, their classes, or tuples.
struct NgramFeature {
  Ngram model;
  Span<int32_t> starts;    // by rule, and one more
  Span<int32_t> tokens;    // a negative one is a gap
  Span<int32_t> word_ids;  // if not empty, tokens are target words and this gives the model's ids
  bool in_source_order;    // whether it reads a skipped phrase where that stood, not where it goes
  double weight;

  bool is_over_words() const { return word_ids.size() > 0; }
  Span<int32_t> tokens_of(int32_t rule) const {
    return tokens.slice(starts[rule], starts[rule + 1]);
  }
  // The model's id of a token. If the rule passes a word through, `passed_word` is the target word
  // spelt like it; otherwise it is -1.
  int32_t id(int32_t token, int32_t passed_word) const {
    if (!is_over_words()) return token;
    return word_ids[passed_word >= 0 ? passed_word : token];
  }
};

constexpr size_t kMaxNgrams = 6;

// One for each of a Rules' n-gram features: first those in `weighted_ngrams`, in that order.
using NgramCaches = std::vector<NgramCache>;

class Rules {
 public:
  // A rule with its scores.
  struct Option {
    int32_t rule;
    float fixed;            // the weighted features of the rule alone
    float estimate;         // that and all n-gram features, without context
    float target_estimate;  // the part of the estimate for those in target order
  };

  // Each source word must have a rule of its own. Throws std::invalid_argument.
  Rules(RuleTable table, std::vector<NgramFeature> ngrams, std::vector<double> weights,
        size_t source_words, size_t target_words, Pruning pruning);

  // The most promising rules of a source side, best first. They last as long as the Rules.
  Span<Option> options(int32_t node) const;

  // The node of a lattice word by itself. That of an unknown word is the root.
  int32_t node_of(int32_t word) const { return word < 0 ? RuleTable::kRoot : word_nodes_[word]; }

  NgramCaches new_caches() const;

  const RuleTable table;
  const std::vector<NgramFeature> ngrams;
  const std::vector<double> weights;        // of the table's columns
  const size_t source_words, target_words;  // the sizes of the vocabularies
  const Pruning pruning;
  std::vector<const NgramFeature*> weighted_ngrams;  // the searches pass over those of weight 0
  std::vector<size_t> cache_numbers;                 // by n-gram feature
  double context_margin = 0;  // what context is assumed to add, at most, to a rule's estimate

 private:
  void validate() const;
  bool fits_vocabularies(int32_t rule, size_t gaps) const;
  Option score_rule(int32_t rule) const;

  std::vector<int32_t> word_nodes_;  // by source word
  // Ranking waits until a node is needed, since most of a table never is.
  mutable std::unique_ptr<Option[]> ranked_;          // laid out as the rules are
  mutable std::vector<std::atomic<bool>> is_ranked_;  // by node
  mutable std::mutex ranking_;
};

}  // namespace wfst
