// Two passes, so that the arcs that the beam drops are never stored: forward to find the pairs of
// lattice state and history with their best costs, and backward to keep the arcs.
#include "ngram/rescore.h"

namespace wfst {
namespace {

constexpr double kMaxScale = 1e40;
// Relative. A path's cost is summed in another order on the way back, and must stay in the beam.
constexpr double kRoundingSlack = 1e-9;

class Composer {
 public:
  Composer(const WeighedLattice& lattice, const Ngram& model, double word_penalty, double lm_scale,
           size_t limit)
      : lattice_(lattice),
        model_(model),
        word_penalty_(word_penalty),
        lm_scale_(lm_scale),
        limit_(limit),
        outgoing_(lattice.outgoing()),
        pairs_at_(lattice.states()) {}

  // Gives the cost of the best path.
  double forward() {
    double best = kInfinity;
    reach(0, model_.start(), 0);
    for (int32_t state = 0; state < lattice_.states(); ++state)
      for (int32_t pair : pairs_at_[state]) {
        double so_far = pairs_[pair].forward;
        best = std::min(best, so_far + ending(state, pair).total);
        for (int32_t a : outgoing_[state]) {
          Transition step = follow(a, pair);
          reach(lattice_.arcs[a].target, step.history, so_far + step.total);
        }
      }
    return best;
  }

  // Keeps the arcs of the paths that cost no more than `ceiling`.
  void backward(double ceiling) {
    auto within = [&](double cost) { return cost < kInfinity && cost <= ceiling; };
    std::vector<char> alive(lattice_.states());
    for (int32_t state = lattice_.states(); state-- > 0;)
      for (size_t i = pairs_at_[state].size(); i-- > 0;) {
        int32_t from = pairs_at_[state][i];
        Pair& pair = pairs_[from];
        if (Transition end = ending(state, from); within(pair.forward + end.total)) {
          pair.backward = end.total;
          pair.end_cost = end.lm_cost;
        }
        for (size_t k = outgoing_[state].size(); k-- > 0;) {
          int32_t a = outgoing_[state][k], target = lattice_.arcs[a].target;
          if (!alive[target]) continue;
          Transition step = follow(a, from);
          int32_t to = index_.find(pack(target, step.history));
          double onward = step.total + pairs_[to].backward;
          if (!within(pair.forward + onward)) continue;
          pair.backward = std::min(pair.backward, onward);
          if (kept_.size() >= limit_) throw TooLarge("arcs");
          kept_.push_back({from, to, a, step.lm_cost});
        }
        if (pair.backward < kInfinity) alive[state] = true;
      }
    std::reverse(kept_.begin(), kept_.end());
  }

  Composition result() const {
    // At the beam's very edge, rounding can keep an arc and drop those that lead to it.
    std::vector<char> reached(pairs_.size());
    reached[0] = true;
    for (const KeptArc& arc : kept_)
      if (reached[arc.from]) reached[arc.to] = true;
    Composition out;
    std::vector<int32_t> number(pairs_.size());
    for (int32_t state = 0; state < lattice_.states(); ++state)
      for (int32_t pair : pairs_at_[state]) {
        if (!reached[pair]) continue;
        number[pair] = int32_t(out.old_states.size());
        out.old_states.push_back(state);
        out.end_costs.push_back(pairs_[pair].end_cost);
      }
    for (const KeptArc& arc : kept_) {
      if (!reached[arc.from]) continue;
      out.ends.insert(out.ends.end(), {number[arc.from], number[arc.to]});
      out.old_arcs.push_back(arc.old_arc);
      out.arc_costs.push_back(arc.lm_cost);
    }
    return out;
  }

 private:
  // A state of the composition: a lattice state with a state of the model.
  struct Pair {
    int32_t history;
    double forward, backward = kInfinity, end_cost = kInfinity;
  };
  struct Transition {
    int32_t history;
    double lm_cost, total;
  };
  struct KeptArc {
    int32_t from, to, old_arc;
    double lm_cost;
  };

  void reach(int32_t state, int32_t history, double cost) {
    size_t pair = index_.intern(pack(state, history));
    if (pair < pairs_.size()) {
      pairs_[pair].forward = std::min(pairs_[pair].forward, cost);
      return;
    }
    if (pair >= limit_) throw TooLarge("states");
    pairs_.push_back({history, cost});
    pairs_at_[state].push_back(int32_t(pair));
  }

  Transition follow(int32_t arc, int32_t pair) const {
    int32_t history = pairs_[pair].history, word = lattice_.word(arc);
    double lm_cost = word == kEpsilon ? 0 : word_penalty_ - model_.advance(history, word);
    return {history, lm_cost, lattice_.arc_cost[arc] + lm_scale_ * lm_cost};
  }

  Transition ending(int32_t state, int32_t pair) const {
    if (lattice_.final_cost[state] == kInfinity) return {Ngram::kRoot, kInfinity, kInfinity};
    double lm_cost = 0 - model_.finish(pairs_[pair].history);  // never -0
    return {Ngram::kRoot, lm_cost, lattice_.final_cost[state] + lm_scale_ * lm_cost};
  }

  const WeighedLattice& lattice_;
  const Ngram& model_;
  double word_penalty_, lm_scale_;
  size_t limit_;
  Buckets outgoing_;
  KeyIndex index_;  // numbers the pairs
  std::vector<Pair> pairs_;
  std::vector<std::vector<int32_t>> pairs_at_;  // by lattice state
  std::vector<KeptArc> kept_;
};

}  // namespace

Composition compose(const WeighedLattice& lattice, const Ngram& model, double word_penalty,
                    double lm_scale, double beam, size_t limit) {
  require(all_within(lattice.word_ids, kEpsilon, model.vocabulary_size()),
          "a word is outside the model");
  require(beam >= 0, "the beam is negative");
  if (!(std::abs(lm_scale) + std::abs(word_penalty) < kMaxScale))
    throw std::overflow_error("a scaled cost is too large");
  if (lattice.states() == 0) return {};
  Composer composer(lattice, model, word_penalty, lm_scale, limit);
  double best = composer.forward();
  composer.backward(best + beam + kRoundingSlack * (1 + std::abs(best)));
  return composer.result();
}

}  // namespace wfst
