#include "reorder.h"

namespace wfst {
namespace {

// A state of the permutation automaton: every unit before `frontier` is used, but for `skipped`.
struct Coverage {
  int32_t frontier = 0, last = -1, gaps = 0;
  std::array<int32_t, kMaxWindow> skipped{};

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
      while (next.frontier < next.last) next.skipped[next.gaps++] = next.frontier++;
      ++next.frontier;
    }
    return next;
  }

  uint64_t hash() const {
    uint64_t hash = mix(0, pack(frontier, last));
    for (int32_t i = 0; i < gaps; ++i) hash = mix(hash, skipped[i]);
    return hash;
  }
};

}  // namespace

// The permutations of one translation. A stack holds the hypotheses with as many units used.
class Reorderer::Run {
 public:
  Run(const Reorderer& reorderer, const Hypothesis& original, Trellis& trellis)
      : r_(reorderer), original_(original), trellis_(trellis) {
    for (size_t i = 0; i < original.tokens.size(); ++i)
      if (i == 0 || !is_learnt() || r_.orientations_.starts_unit[original.tokens[i].slot + 1])
        starts_.push_back(i);
    units_ = int32_t(starts_.size());
    starts_.push_back(original.tokens.size());
    for (int32_t unit = 0; unit < units_; ++unit) {
      int32_t state = Ngram::kRoot;
      double guess = r_.weights_[kReorderModel] * advance(state, unit);
      context_free_.push_back(guess + best_orientation(unit));
    }
  }

  void permute(size_t count, std::vector<Hypothesis>& results) {
    Trellis::Stack stack = trellis_.restart(pack(number({}), r_.lm_.start()), count > 1);
    for (int32_t used = 0; used < units_; ++used) {
      trellis_.open(r_.limits_.beam);
      for (int32_t node = stack.begin; node < stack.end; ++node) extend(node);
      stack = trellis_.close();
    }
    trellis_.open({});
    for (int32_t node = stack.begin; node < stack.end; ++node) {
      uint64_t state = trellis_[node].state;
      double end = r_.weights_[kReorderModel] * r_.lm_.finish(int32_t(state)) +
                   orientation(coverages_[state >> 32].last, units_);
      trellis_.add(0, trellis_[node].score + end, node, {units_, 0});
    }
    auto hash_output = [&](uint64_t hash, Step step) {
      if (step.arc == units_) return hash;
      for (size_t i = starts_[step.arc + 1]; i-- > starts_[step.arc];)
        hash = mix(hash, pack(original_.tokens[i].word, original_.tokens[i].label));
      return hash;
    };
    for (const auto& path : trellis_.best_paths(trellis_.close().begin, count, hash_output))
      results.push_back(replay(path));
  }

 private:
  int32_t number(const Coverage& coverage) {
    int32_t index = numbers_.intern(coverage.hash());
    if (size_t(index) == coverages_.size()) coverages_.push_back(coverage);
    return index;
  }

  double advance(int32_t& state, int32_t unit) const {
    double log_prob = 0;
    for (size_t i = starts_[unit]; i < starts_[unit + 1]; ++i)
      log_prob += r_.lm_.advance(state, r_.lm_words_[original_.tokens[i].word]);
    return log_prob;
  }

  double jump(int32_t from, int32_t to) const {
    int32_t distance = std::abs(to - from - 1);
    return distance ? r_.weights_[kReorderJumps] + r_.weights_[kReorderDistance] * distance : 0;
  }

  bool is_learnt() const { return r_.orientations_.starts_unit.size() > 0; }

  const float* log_probs(int32_t unit) const {
    size_t row = original_.tokens[starts_[unit]].slot + 1;
    return &r_.orientations_.log_probs[row * 2 * Orientations::kKinds];
  }

  // The log probabilities of this step: into the one unit, and out of the other.
  std::pair<double, double> step_log_probs(int32_t from, int32_t to) const {
    if (!is_learnt()) return {0, 0};
    size_t kind = to == from + 1 ? 0 : to == from - 1 ? 1 : to > from ? 2 : 3;
    return {to < units_ ? log_probs(to)[kind] : 0,
            from >= 0 ? log_probs(from)[Orientations::kKinds + kind] : 0};
  }

  double orientation(int32_t from, int32_t to) const {
    auto [into, out] = step_log_probs(from, to);
    return r_.weights_[kReorderInto] * into + r_.weights_[kReorderOutOf] * out;
  }

  double best_orientation(int32_t unit) const {
    if (!is_learnt()) return 0;
    const float *into = log_probs(unit), *out = into + Orientations::kKinds;
    return r_.weights_[kReorderInto] * *std::max_element(into, out) +
           r_.weights_[kReorderOutOf] * *std::max_element(out, out + Orientations::kKinds);
  }

  // The jump to the first unused unit, or to the end, is charged as soon as it is owed.
  double owed(const Coverage& coverage) const { return jump(coverage.last, coverage.unused(0)); }

  // Each unit's score out of context is taken off. That changes all whole paths alike, and lets
  // hypotheses that have used different words be compared.
  void extend(int32_t node) {
    uint64_t state = trellis_[node].state;
    Coverage coverage = coverages_[state >> 32];
    double score = trellis_[node].score - owed(coverage);
    for (int32_t rank = 0; rank < r_.limits_.window; ++rank) {
      int32_t unit = coverage.unused(rank);
      if (unit >= units_ || (r_.limits_.local && unit - coverage.unused(0) >= r_.limits_.window))
        break;
      Coverage next = coverage.after(rank);
      auto lm_state = int32_t(state);
      double total = score + jump(coverage.last, unit) + orientation(coverage.last, unit) +
                     owed(next) + r_.weights_[kReorderModel] * advance(lm_state, unit) -
                     context_free_[unit];
      if (total >= trellis_.floor())
        trellis_.add(pack(number(next), lm_state), total, node, {unit, 0});
    }
  }

  Hypothesis replay(const std::vector<Step>& path) const {
    Hypothesis h = original_;
    h.tokens.clear();
    int32_t state = r_.lm_.start(), last = -1;
    for (Step step : path) {
      int32_t unit = step.arc, distance = std::abs(unit - last - 1);
      h.features[kReorderJumps] += distance > 0;
      h.features[kReorderDistance] += distance;
      auto [into, out] = step_log_probs(last, unit);
      h.features[kReorderInto] += into;
      h.features[kReorderOutOf] += out;
      last = unit;
      if (unit == units_) break;
      h.features[kReorderModel] += advance(state, unit);
      h.tokens.insert(h.tokens.end(), original_.tokens.begin() + starts_[unit],
                      original_.tokens.begin() + starts_[unit + 1]);
    }
    // As a gain over the search's own target model, it leaves the balance of lengths alone.
    h.features[kReorderModel] += r_.lm_.finish(state) - h.features[kTargetModel];
    for (Feature k : {kReorderModel, kReorderJumps, kReorderDistance, kReorderInto, kReorderOutOf})
      h.score += r_.weights_[k] * h.features[k];
    return h;
  }

  const Reorderer& r_;
  const Hypothesis& original_;
  Trellis& trellis_;
  int32_t units_;
  std::vector<size_t> starts_;
  std::vector<double> context_free_;
  KeyIndex numbers_;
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
          std::all_of(orientations.log_probs.begin(), orientations.log_probs.end(),
                      [](float value) { return std::isfinite(value); }),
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
