// What the searches of all translation systems take and give.
//
// A score is a weighted sum of features, most of them natural log probabilities, so higher is
// better; lattice costs count against it. An estimate is a score worked out without context. The
// excess of a state or arc is how much worse than the best path the best one through it is, by
// estimates. Each validate() throws std::invalid_argument.
#pragma once

#include <array>

#include "base/trellis.h"
#include "lattice/paths.h"

namespace wfst {

// One lattice in the model's terms, as a view. A word id is a source word of the model, from 1; or
// kEpsilon; or unknown_id(i) for the i-th word that the model does not know, which passes through.
struct SearchInput {
  static int32_t unknown_id(int32_t index) { return -2 - index; }
  static int32_t unknown_index(int32_t id) { return -2 - id; }

  WeighedLattice lattice;
  // By unknown word: the target word spelt like it, or Ngram::kUnknown.
  Span<int32_t> unknown_as_target;
  // By label, or empty. Where a rule writes this target word for the label, as it does for a class
  // of numbers, the token keeps the label. -1 for none.
  Span<int32_t> carried;

  bool carries(int32_t label, int32_t word) const {
    return carried.size() > 0 && carried[label] == word;
  }

  // Takes the sizes of the model's vocabularies.
  void validate(size_t source_words, size_t target_words) const {
    int32_t lowest = unknown_id(int32_t(unknown_as_target.size()) - 1);
    Span<int32_t> words = lattice.word_ids;
    require(all_within(words, lowest, source_words) &&
                std::find(words.begin(), words.end(), 0) == words.end() &&
                all_within(unknown_as_target, 0, target_words) &&
                (carried.size() == 0 || carried.size() == words.size()),
            "a lattice word points outside the vocabulary");
  }
};

struct Pruning {
  Beam beam;            // of each stack or cell
  double lattice_beam;  // the greatest excess that is searched
  size_t options;       // translations tried for a word or phrase, whatever the context

  void validate() const {
    require(beam.width > 0 && beam.size > 0 && options > 0 && lattice_beam > 0,
            "the beam is empty");
  }

  // A place far from the best path gets less effort.
  Beam beam_at(double excess) const {
    constexpr double kNarrowing = 0.75;  // the share of the width lost at the lattice beam's edge
    if (beam.width == kInfinity || excess > lattice_beam) return beam;
    return {beam.width * (1 - kNarrowing * excess / lattice_beam), beam.size};
  }

  // The same, and its size narrows with its width, unless that is meant to have no limit.
  Beam smaller_beam_at(double excess) const {
    Beam at = beam_at(excess);
    if (at.width < beam.width && at.size < INT32_MAX)
      at.size = size_t(std::ceil(double(at.size) * at.width / beam.width));
    return at;
  }
};

struct NBestOptions {
  size_t count;    // at least 1
  bool by_source;  // entries may differ in their source words alone, and not only in their target

  // These fold a word into the hash that tells entries apart. The two sides fill separate halves of
  // it, so that how they interleave does not matter.
  uint64_t with_target(uint64_t hash, int32_t word) const {
    if (!by_source) return mix(hash, uint32_t(word));
    return pack(int32_t(mix(uint32_t(high_half(hash)), uint32_t(word))), low_half(hash));
  }
  uint64_t with_source(uint64_t hash, int32_t label) const {
    if (!by_source) return hash;
    return pack(high_half(hash), int32_t(mix(uint32_t(low_half(hash)), uint32_t(label))));
  }
};

// One word of a translation.
struct Token {
  int32_t word;   // in the target vocabulary; Ngram::kUnknown if it is not there
  int32_t label;  // the lattice label that was passed through or carried, or -1
  int32_t slot;   // in the joint system, its place among the outputs of all tuples; else -1
};

// A whole translation. It owns its memory.
struct Hypothesis {
  std::vector<Token> tokens;
  std::vector<int32_t> source;   // lattice labels, without epsilons
  std::vector<int32_t> rules;    // the tuples or rules that it used
  std::vector<double> features;  // unweighted: the model's, then the lattice's costs negated
  double score = 0;

  // Makes room at once, since an N-best list builds many of these.
  void reserve(size_t feature_count, size_t rule_count) {
    constexpr size_t kUsualWords = 4;  // of a rule, at most
    features.reserve(feature_count);
    rules.reserve(rule_count);
    source.reserve(kUsualWords * rule_count);
    tokens.reserve(kUsualWords * rule_count);
  }

  // `features` must have its full length before these are called.
  void add_arc_cost(const WeighedLattice& lattice, size_t arc) {
    add_cost(lattice.arc_cost[arc],
             lattice.costs.slice(arc * lattice.width, (arc + 1) * lattice.width));
  }
  void add_final_cost(const WeighedLattice& lattice, size_t state) {
    add_cost(lattice.final_cost[state],
             lattice.finals.slice(state * lattice.width, (state + 1) * lattice.width));
  }

 private:
  void add_cost(double cost, Span<double> parts) {
    score -= cost;
    double* lattice_features = features.data() + features.size() - parts.size();
    for (size_t k = 0; k < parts.size(); ++k) lattice_features[k] -= parts[k];
  }
};

}  // namespace wfst
