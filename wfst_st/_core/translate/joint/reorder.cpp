#include "translate/joint/reorder.h"

namespace wfst {
namespace {

// A state of the permutation automaton: every unit before `frontier` is used, but for `skipped`.
struct Coverage {
  int32_t frontier = 0;
  int32_t last = -1;                          // the unit used last
  int32_t gaps = 0;                           // how many are skipped
  std::array<int32_t, kMaxWindow> skipped{};  // rising

  // The unit that has `rank` unused ones before it.
  int32_t unused(int32_t rank) const {
    return rank < gaps ? skipped[rank] : frontier + rank - gaps;
  }

  Coverage after(int32_t rank) const {
    Coverage next = *this;
    next.last = unused(rank);
    if (rank < gaps) {
      for (int32_t i = rank; i + 1 < gaps; ++i) next.skipped[i] = skipped[i + 1];
      --next.gaps;
    } else {
      for (int32_t unit = frontier; unit < next.last; ++unit) next.skipped[next.gaps++] = unit;
      next.frontier = next.last + 1;
    }
    return next;
  }

  uint64_t hash() const {
    uint64_t hash = mix(0, pack(frontier, last));
    for (int32_t i = 0; i < gaps; ++i) hash = mix(hash, skipped[i]);
    return hash;
  }
};

Orientations::Kind orientation_of(int32_t from, int32_t to) {
  if (to == from + 1) return Orientations::kInOrder;
  if (to == from - 1) return Orientations::kSwapped;
  return to > from ? Orientations::kFurtherOn : Orientations::kFurtherBack;
}

}  // namespace

// The permutations of one translation. A stack holds the hypotheses with as many units used. A
// hypothesis is a coverage and a state of the language model, and a step's arc is the unit it
// takes.
class Reorderer::Run {
 public:
  Run(const Reorderer& reorderer, const Hypothesis& original, Trellis& trellis)
      : reorderer_(reorderer), original_(original), trellis_(trellis) {
    for (size_t i = 0; i < original.tokens.size(); ++i)
      if (i == 0 || !is_learnt() ||
          reorderer_.orientations_.starts_unit[Orientations::row_of(original.tokens[i])])
        unit_starts_.push_back(i);
    units_ = int32_t(unit_starts_.size());
    unit_starts_.push_back(original.tokens.size());
    for (int32_t unit = 0; unit < units_; ++unit) {
      int32_t state = Ngram::kRoot;
      double estimate = reorderer_.weights_[kReorderModel] * advance(state, unit);
      estimates_.push_back(estimate + best_orientation_score(unit));
    }
  }

  void permute(size_t count, std::vector<Hypothesis>& results) {
    Trellis::Stack stack = trellis_.restart(pack(intern({}), reorderer_.lm_.start()), count > 1);
    for (int32_t used = 0; used < units_; ++used) {
      trellis_.open(reorderer_.limits_.beam);
      for (int32_t node = stack.begin; node < stack.end; ++node) extend(node);
      stack = trellis_.close();
    }
    trellis_.open({});
    for (int32_t node = stack.begin; node < stack.end; ++node) {
      uint64_t state = trellis_[node].state;
      double end = reorderer_.weights_[kReorderModel] * reorderer_.lm_.finish(low_half(state)) +
                   orientation_score(coverages_[high_half(state)].last, units_);
      trellis_.add(0, trellis_[node].score + end, node, {units_, 0});
    }
    auto hash_output = [&](uint64_t hash, Step step) {
      if (step.arc == units_) return hash;
      for (size_t i = unit_starts_[step.arc + 1]; i-- > unit_starts_[step.arc];)
        hash = mix(hash, pack(original_.tokens[i].word, original_.tokens[i].label));
      return hash;
    };
    Trellis::Stack goal = trellis_.close();
    for (const auto& path : trellis_.best_paths(goal.begin, count, hash_output))
      results.push_back(replay(path));
  }

 private:
  int32_t intern(const Coverage& coverage) {
    int32_t index = coverage_index_.intern(coverage.hash());
    if (size_t(index) == coverages_.size()) coverages_.push_back(coverage);
    return index;
  }

  double advance(int32_t& state, int32_t unit) const {
    double log_prob = 0;
    for (size_t i = unit_starts_[unit]; i < unit_starts_[unit + 1]; ++i)
      log_prob += reorderer_.lm_.advance(state, reorderer_.lm_words_[original_.tokens[i].word]);
    return log_prob;
  }

  double jump_score(int32_t from, int32_t to) const {
    int32_t distance = std::abs(to - from - 1);
    if (distance == 0) return 0;
    return reorderer_.weights_[kReorderJumps] + reorderer_.weights_[kReorderDistance] * distance;
  }

  bool is_learnt() const { return reorderer_.orientations_.starts_unit.size() > 0; }

  const float* log_probs(int32_t unit) const {
    size_t row = Orientations::row_of(original_.tokens[unit_starts_[unit]]);
    return &reorderer_.orientations_.log_probs[row * 2 * Orientations::kKinds];
  }

  // The log probabilities of this step: into the one unit, and out of the other.
  std::pair<double, double> step_log_probs(int32_t from, int32_t to) const {
    if (!is_learnt()) return {0, 0};
    size_t kind = orientation_of(from, to);
    return {to < units_ ? log_probs(to)[kind] : 0,
            from >= 0 ? log_probs(from)[Orientations::kKinds + kind] : 0};
  }

  double orientation_score(int32_t from, int32_t to) const {
    auto [into, out] = step_log_probs(from, to);
    return reorderer_.weights_[kReorderInto] * into + reorderer_.weights_[kReorderOutOf] * out;
  }

  double best_orientation_score(int32_t unit) const {
    if (!is_learnt()) return 0;
    const float* into = log_probs(unit);
    const float* out = into + Orientations::kKinds;
    return reorderer_.weights_[kReorderInto] * *std::max_element(into, out) +
           reorderer_.weights_[kReorderOutOf] * *std::max_element(out, out + Orientations::kKinds);
  }

  // The jump to the first unused unit, or to the end, is charged as soon as it is foreseen.
  double future_jump_score(const Coverage& coverage) const {
    return jump_score(coverage.last, coverage.unused(0));
  }

  // Each unit's score out of context is taken off. That changes all whole paths alike, and lets
  // hypotheses that have used different words be compared.
  void extend(int32_t node) {
    uint64_t state = trellis_[node].state;
    Coverage coverage = coverages_[high_half(state)];
    double score = trellis_[node].score - future_jump_score(coverage);
    for (int32_t rank = 0; rank < reorderer_.limits_.window; ++rank) {
      int32_t unit = coverage.unused(rank);
      if (unit >= units_) break;
      if (reorderer_.limits_.local && unit - coverage.unused(0) >= reorderer_.limits_.window) break;
      Coverage next = coverage.after(rank);
      int32_t lm_state = low_half(state);
      double total = score + jump_score(coverage.last, unit) +
                     orientation_score(coverage.last, unit) + future_jump_score(next) +
                     reorderer_.weights_[kReorderModel] * advance(lm_state, unit) -
                     estimates_[unit];
      if (total >= trellis_.floor())
        trellis_.add(pack(intern(next), lm_state), total, node, {unit, 0});
    }
  }

  Hypothesis replay(const std::vector<Step>& path) const {
    Hypothesis hypothesis = original_;
    hypothesis.tokens.clear();
    int32_t state = reorderer_.lm_.start(), last = -1;
    for (Step step : path) {
      int32_t unit = step.arc;
      int32_t distance = std::abs(unit - last - 1);
      if (distance > 0) hypothesis.features[kReorderJumps] += 1;
      hypothesis.features[kReorderDistance] += distance;
      auto [into, out] = step_log_probs(last, unit);
      hypothesis.features[kReorderInto] += into;
      hypothesis.features[kReorderOutOf] += out;
      last = unit;
      if (unit == units_) break;
      hypothesis.features[kReorderModel] += advance(state, unit);
      hypothesis.tokens.insert(hypothesis.tokens.end(),
                               original_.tokens.begin() + unit_starts_[unit],
                               original_.tokens.begin() + unit_starts_[unit + 1]);
    }
    // As a gain over the search's own target model, it leaves the balance of lengths alone.
    hypothesis.features[kReorderModel] +=
        reorderer_.lm_.finish(state) - hypothesis.features[kTargetModel];
    for (Feature k : {kReorderModel, kReorderJumps, kReorderDistance, kReorderInto, kReorderOutOf})
      hypothesis.score += reorderer_.weights_[k] * hypothesis.features[k];
    return hypothesis;
  }

  const Reorderer& reorderer_;
  const Hypothesis& original_;
  Trellis& trellis_;
  int32_t units_;                    // how many; as a unit, the end of the sentence
  std::vector<size_t> unit_starts_;  // among the tokens, and one more
  std::vector<double> estimates_;    // by unit
  KeyIndex coverage_index_;
  std::vector<Coverage> coverages_;
};

Reorderer::Reorderer(const Ngram& lm, Span<int32_t> lm_words, Orientations orientations,
                     Weights weights, PermutationLimits limits)
    : lm_(lm),
      lm_words_(lm_words),
      orientations_(orientations),
      weights_(weights),
      limits_(limits) {
  require(limits.window >= 1 && limits.window <= kMaxWindow, "the window is out of range");
  require(limits.candidates > 0 && limits.beam.size > 0 && limits.beam.width > 0,
          "the beam is empty");
  require(
      orientations.log_probs.size() == orientations.starts_unit.size() * 2 * Orientations::kKinds &&
          all_finite(orientations.log_probs),
      "the orientations are malformed");
  require(all_within(lm_words, 0, lm.vocabulary_size()), "a word points outside the vocabulary");
}

std::vector<Hypothesis> Reorderer::reorder(Span<Hypothesis> candidates, size_t count,
                                           Trellis& trellis) const {
  std::vector<Hypothesis> results;
  for (const Hypothesis& candidate : candidates)
    Run(*this, candidate, trellis).permute(count, results);
  std::stable_sort(results.begin(), results.end(),
                   [](const Hypothesis& a, const Hypothesis& b) { return a.score > b.score; });
  return results;
}

}  // namespace wfst
