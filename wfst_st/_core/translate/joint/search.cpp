#include "translate/joint/search.h"

namespace wfst {

JointSearch::JointSearch(const Ngram& tr, const Ngram* lm, Span<int32_t> lm_words, TupleTable table,
                         Weights weights, std::vector<double> tuple_weights, Pruning pruning)
    : tr_(tr),
      lm_(lm),
      lm_words_(lm_words),
      table_(table),
      weights_(weights),
      tuple_weights_(std::move(tuple_weights)),
      pruning_(pruning) {
  validate();
  score_tuples();
  rank_options();
}

void JointSearch::score_tuples() {
  size_t width = tuple_weights_.size();
  for (int32_t tuple = 0; tuple < tr_.vocabulary_size(); ++tuple) {
    double fixed = 0, lm_log_prob = 0;
    for (size_t k = 0; k < width; ++k)
      fixed += tuple_weights_[k] * table_.features[tuple * width + k];
    if (lm_) {
      int32_t state = Ngram::kRoot;
      for (int32_t word : output(tuple)) lm_log_prob += lm_->advance(state, lm_words_[word]);
    }
    auto lm_estimate = float(weights_[kTargetModel] * lm_log_prob);
    double unigram_score = weights_[kJointModel] * tr_.log_prob[Ngram::unigram(tuple)];
    auto estimate = float(unigram_score + fixed + lm_estimate);
    require(std::isfinite(estimate), "a tuple's score is not a finite number");
    scores_.push_back({float(fixed), lm_estimate});
    ranked_.push_back({tuple, estimate});
  }
}

void JointSearch::rank_options() {
  auto is_better = [](const Option& a, const Option& b) {
    return a.estimate != b.estimate ? a.estimate > b.estimate : a.tuple < b.tuple;
  };
  for (size_t word = 1; word + 1 < table_.first_tuple.size(); ++word) {
    auto first = ranked_.begin() + table_.first_tuple[word];
    auto last = ranked_.begin() + table_.first_tuple[word + 1];
    std::partial_sort(first, first + std::min(size_t(last - first), pruning_.options), last,
                      is_better);
  }
}

void JointSearch::validate() const {
  size_t tuples = tr_.vocabulary_size();
  const auto& first = table_.first_tuple;
  require(are_row_starts(first, tuples) && first.size() > 1 && first[1] == Ngram::kReserved &&
              std::adjacent_find(first.begin(), first.end()) == first.end(),
          "tuples are not grouped by source word");
  require(table_.output_starts.size() == tuples + 1 &&
              are_row_starts(table_.output_starts, table_.outputs.size()) &&
              table_.features.size() == tuples * tuple_weights_.size(),
          "tuple arrays differ in length");
  require(lm_words_.size() > 0 && all_within(table_.outputs, 0, lm_words_.size()) &&
              (!lm_ || all_within(lm_words_, 0, lm_->vocabulary_size())),
          "a tuple points outside the vocabulary");
  pruning_.validate();
}

// The search of one lattice. A hypothesis is a lattice state, a state of Tr and one of the target
// model; the hypotheses of a lattice state form one stack. A step is a lattice arc and a tuple, but
// the last is a final state.
class JointSearch::Run {
 public:
  Run(const JointSearch& search, const SearchInput& input, NBestOptions nbest, Trellis& trellis,
      Caches& caches)
      : search_(search),
        input_(input),
        lattice_(input.lattice),
        nbest_(nbest),
        trellis_(trellis),
        tr_(caches.tr),
        lm_(caches.lm) {}

  std::vector<Hypothesis> decode() {
    size_t count = nbest_.count;
    estimate_paths();
    int32_t lm_start = search_.lm_ ? search_.lm_->start() : Ngram::kRoot;
    stacks_ = {
        trellis_.restart(pack(search_.tr_.start(), lm_start), /*keep_alternatives=*/count > 1)};
    Buckets incoming = lattice_.incoming();
    for (int32_t state = 1; state < lattice_.states(); ++state) fill_stack(incoming[state]);
    Trellis::Stack goal = finish();
    std::vector<Hypothesis> hypotheses;
    if (goal.empty()) return hypotheses;
    auto hash = [this](uint64_t rest, Step step) { return hash_output(rest, step); };
    for (const auto& path : trellis_.best_paths(goal.begin, count, hash))
      hypotheses.push_back(replay(path));
    return hypotheses;
  }

 private:
  static constexpr int32_t kNoTuple = -1;
  static constexpr size_t kChildCacheBits = 8;

  // Scores each arc by its word's best tuple out of context, to tell which paths are hopeless.
  void estimate_paths() {
    arc_estimates_ = lattice_.arc_cost;
    for (size_t a = 0; a < arc_estimates_.size(); ++a) {
      int32_t word = lattice_.word(int32_t(a));
      if (word == kEpsilon) continue;
      int32_t best = word < 0 ? Ngram::kUnknown : search_.table_.first_tuple[word];
      arc_estimates_[a] -= search_.ranked_[best].estimate;
    }
    distances_ = distances(lattice_, arc_estimates_, Semiring::kTropical);
  }

  // How much worse than the best path is the best one with this arc. Written as two exact
  // differences, it is zero along the best path however large the costs are.
  double excess(int32_t a) const {
    const Arc& arc = lattice_.arcs[a];
    return excess_[arc.source] + ((distances_.backward[arc.target] + arc_estimates_[a]) -
                                  distances_.backward[arc.source]);
  }

  void fill_stack(Span<int32_t> arcs) {
    double least_excess = kInfinity;
    arc_order_.clear();
    for (int32_t a : arcs) {
      Trellis::Stack from = stacks_[lattice_.arcs[a].source];
      if (from.empty() || excess(a) > search_.pruning_.lattice_beam) continue;
      least_excess = std::min(least_excess, excess(a));
      arc_order_.emplace_back(arc_estimates_[a] - trellis_[from.begin].score, a);
    }
    excess_.push_back(least_excess);
    std::sort(arc_order_.begin(), arc_order_.end());  // a good start raises the floor early
    trellis_.open(search_.pruning_.smaller_beam_at(least_excess));
    for (auto [cost, a] : arc_order_) {
      Trellis::Stack from = stacks_[lattice_.arcs[a].source];
      // Backing off forgets the history, so a poorer hypothesis mostly repeats a better one's work.
      for (int32_t node = from.begin; node < from.end; ++node) {
        size_t rank = node - from.begin;
        extend(node, a, search_.pruning_.options / (1 + rank));
      }
    }
    stacks_.push_back(trellis_.close());
  }

  // Back-off is exact: a tuple takes its score from the longest history that has it.
  void extend(int32_t node, int32_t arc, size_t options) {
    const Ngram& tr = search_.tr_;
    uint64_t state = trellis_[node].state;
    double score = trellis_[node].score - lattice_.arc_cost[arc];
    int32_t word = lattice_.word(arc);
    if (word == kEpsilon) {
      trellis_.add(state, score, node, {arc, kNoTuple});
      return;
    }
    int32_t first = word < 0 ? Ngram::kUnknown : search_.table_.first_tuple[word];
    int32_t last = word < 0 ? first + 1 : search_.table_.first_tuple[word + 1];
    double weight = search_.weights_[kJointModel];
    matched_.clear();
    for (int32_t history = high_half(state); history != Ngram::kRoot;
         history = tr.suffix[history]) {
      size_t matched_by_longer = matched_.size();
      int32_t end = tr.first_child[history + 1];
      for (int32_t child = first_child_from(history, first); child < end && tr.word[child] < last;
           ++child) {
        if (was_matched(tr.word[child], matched_by_longer)) continue;
        matched_.push_back(tr.word[child]);
        try_tuple(node, arc, child, score + weight * tr.log_prob[child]);
      }
      score += weight * tr.backoff[history];
    }
    score += search_.weights_[kJointMisses];
    last = first + int32_t(std::min(size_t(last - first), options));
    for (int32_t rank = first; rank < last; ++rank) {
      auto [tuple, estimate] = search_.ranked_[rank];
      int32_t unigram = Ngram::unigram(tuple);
      if (score + estimate < trellis_.floor()) break;
      if (!was_matched(tuple, matched_.size()))
        try_tuple(node, arc, unigram, score + weight * tr.log_prob[unigram]);
    }
  }

  // Among the first so many of matched_. It has no early exit, so that it can be vectorised.
  bool was_matched(int32_t tuple, size_t among) const {
    bool found = false;
    for (size_t i = 0; i < among; ++i) found |= matched_[i] == tuple;
    return found;
  }

  // Hypotheses share their shorter histories, so most of these searches are repeats.
  int32_t first_child_from(int32_t history, int32_t tuple) {
    uint64_t key = pack(history, tuple);
    auto& [known, child] = recent_children_[(key * kGoldenRatio) >> (64 - kChildCacheBits)];
    if (known != key) {
      known = key;
      child = search_.tr_.lower_bound(history, tuple);
    }
    return child;
  }

  // The target model's score out of context decides whether its true one is looked up.
  void try_tuple(int32_t node, int32_t arc, int32_t ngram, double score) {
    int32_t tuple = search_.tr_.word[ngram];
    score += search_.scores_[tuple].fixed;
    if (score + search_.scores_[tuple].lm_estimate < trellis_.floor()) return;
    int32_t lm_state = low_half(trellis_[node].state);
    if (search_.lm_) {
      double log_prob = 0;
      for (int32_t word : output({arc, tuple}))
        log_prob += lm_.advance(lm_state, search_.lm_words_[word]);
      score += search_.weights_[kTargetModel] * log_prob;
    }
    trellis_.add(pack(search_.tr_.next_state[ngram], lm_state), score, node, {arc, tuple});
  }

  Trellis::Stack finish() {
    trellis_.open({});
    for (int32_t state = 0; state < lattice_.states(); ++state) {
      if (lattice_.final_cost[state] == kInfinity) continue;
      for (int32_t node = stacks_[state].begin; node < stacks_[state].end; ++node) {
        uint64_t key = trellis_[node].state;
        double score = trellis_[node].score - lattice_.final_cost[state] +
                       search_.weights_[kJointModel] * tr_.finish(high_half(key));
        if (search_.lm_) score += search_.weights_[kTargetModel] * lm_.finish(low_half(key));
        trellis_.add(0, score, node, {state, kNoTuple});
      }
    }
    return trellis_.close();
  }

  Span<int32_t> output(Step step) const {
    if (step.choice != Ngram::kUnknown) return search_.output(step.choice);
    int32_t unknown = SearchInput::unknown_index(lattice_.word(step.arc));
    return input_.unknown_as_target.slice(unknown, unknown + 1);
  }

  uint64_t hash_output(uint64_t hash, Step step) const {
    if (step.choice == kNoTuple) return hash;
    hash = nbest_.with_source(hash, lattice_.arcs[step.arc].label);
    Span<int32_t> words = output(step);
    if (step.choice == Ngram::kUnknown && words[0] == Ngram::kUnknown)
      return nbest_.with_target(hash, lattice_.word(step.arc));
    for (size_t i = words.size(); i-- > 0;) hash = nbest_.with_target(hash, words[i]);
    return hash;
  }

  // Features are worked out only for the few paths that are returned.
  Hypothesis replay(const std::vector<Step>& path) const {
    const Ngram& tr = search_.tr_;
    size_t width = search_.tuple_weights_.size();
    Hypothesis hypothesis;
    hypothesis.reserve(kFeatureCount + width + lattice_.width, path.size());
    hypothesis.features.assign(kFeatureCount + width + lattice_.width, 0);
    double* tuple_features = &hypothesis.features[kFeatureCount];
    int32_t tr_state = tr.start(), final_state = path.back().arc;
    for (size_t i = 0; i + 1 < path.size(); ++i) {
      auto [arc, tuple] = path[i];
      hypothesis.add_arc_cost(lattice_, arc);
      if (tuple == kNoTuple) continue;
      int32_t label = lattice_.arcs[arc].label;
      hypothesis.source.push_back(label);
      hypothesis.rules.push_back(tuple);
      if (is_miss(tr_state, tuple)) hypothesis.features[kJointMisses] += 1;
      hypothesis.features[kJointModel] += tr_.advance(tr_state, tuple);
      for (size_t k = 0; k < width; ++k)
        tuple_features[k] += search_.table_.features[tuple * width + k];
      Span<int32_t> words = output(path[i]);
      int32_t slot = search_.table_.output_starts[tuple];
      for (int32_t word : words) {
        if (tuple == Ngram::kUnknown)
          hypothesis.tokens.push_back({word, label, -1});
        else
          hypothesis.tokens.push_back({word, input_.carries(label, word) ? label : -1, slot++});
      }
    }
    hypothesis.add_final_cost(lattice_, final_state);
    hypothesis.features[kJointModel] += tr_.finish(tr_state);
    if (search_.lm_) {
      int32_t state = search_.lm_->start();
      for (const Token& token : hypothesis.tokens)
        hypothesis.features[kTargetModel] += lm_.advance(state, search_.lm_words_[token.word]);
      hypothesis.features[kTargetModel] += lm_.finish(state);
    }
    for (size_t k = 0; k < kFeatureCount; ++k)
      hypothesis.score += search_.weights_[k] * hypothesis.features[k];
    for (size_t k = 0; k < width; ++k)
      hypothesis.score += search_.tuple_weights_[k] * tuple_features[k];
    return hypothesis;
  }

  // Whether Tr has to back off all the way to score `tuple`.
  bool is_miss(int32_t history, int32_t tuple) const {
    const Ngram& tr = search_.tr_;
    for (; history != Ngram::kRoot; history = tr.suffix[history])
      if (tr.child(history, tuple) >= 0) return false;
    return true;
  }

  const JointSearch& search_;
  const SearchInput& input_;
  const WeighedLattice& lattice_;
  NBestOptions nbest_;
  Trellis& trellis_;
  NgramCache& tr_;
  NgramCache& lm_;
  std::vector<double> arc_estimates_;   // as costs: the arc's own, less its best tuple's estimate
  Distances distances_;                 // by those
  std::vector<double> excess_{0};       // by lattice state, so far
  std::vector<Trellis::Stack> stacks_;  // likewise
  std::vector<std::pair<double, int32_t>> arc_order_;  // scratch for fill_stack
  std::vector<int32_t> matched_;  // the tuples that extend() has found after some history
  // The root is never looked up, so a key of 0 marks an empty entry.
  std::array<std::pair<uint64_t, int32_t>, 1 << kChildCacheBits> recent_children_{};
};

std::vector<Hypothesis> JointSearch::decode(const SearchInput& input, NBestOptions nbest,
                                            Trellis& trellis, Caches& caches) const {
  input.validate(table_.first_tuple.size() - 1, lm_words_.size());
  if (input.lattice.states() == 0) return {};
  return Run(*this, input, nbest, trellis, caches).decode();
}

}  // namespace wfst
