// Paths through a lattice alone, with no model.
#include <cmath>

#include "lattice.h"
#include "trellis.h"

namespace wfst {

WeighedLattice::WeighedLattice(Span<Arc> arcs_, Span<double> costs_, Span<double> finals_,
                               Span<double> scales, Span<int32_t> word_ids_)
    : arcs(arcs_), costs(costs_), finals(finals_), word_ids(word_ids_), width(scales.size()) {
  require(width > 0 && costs.size() == arcs.size() * width && finals.size() % width == 0,
          "lattice arrays differ in length");
  auto weigh = [&](const double* row) {
    double total = 0;
    for (size_t k = 0; k < width; ++k) total += scales[k] * row[k];
    // Far below overflow, so that no sum along a path is infinite or not a number.
    if (!(std::abs(total) < 1e100)) throw std::overflow_error("a scaled cost is too large");
    return total;
  };
  for (size_t at = 0; at < finals.size(); at += width)
    final_cost.push_back(finals[at] == kInfinity ? kInfinity : weigh(&finals[at]));
  arc_cost.reserve(arcs.size());
  for (size_t a = 0; a < arcs.size(); ++a) {
    const Arc& arc = arcs[a];
    require(arc.source >= (a ? arcs[a - 1].source : 0) && arc.source < arc.target &&
                arc.target < states() && arc.label >= 0 && size_t(arc.label) < word_ids.size(),
            "lattice arcs are not sorted");
    arc_cost.push_back(weigh(&costs[a * width]));
  }
}

Distances distances(const WeighedLattice& lattice, Span<double> arc_cost, bool sum) {
  auto merge = [sum](double& into, double cost) {
    double low = std::min(into, cost), high = std::max(into, cost);
    into = sum && high < kInfinity ? low - std::log1p(std::exp(low - high)) : low;
  };
  Distances d{std::vector<double>(lattice.states(), kInfinity), lattice.final_cost};
  if (lattice.states()) d.forward[0] = 0;
  for (size_t a = 0; a < lattice.arcs.size(); ++a)
    merge(d.forward[lattice.arcs[a].target], d.forward[lattice.arcs[a].source] + arc_cost[a]);
  for (size_t a = lattice.arcs.size(); a-- > 0;)
    merge(d.backward[lattice.arcs[a].source], d.backward[lattice.arcs[a].target] + arc_cost[a]);
  return d;
}

std::vector<std::vector<int32_t>> cheapest_paths(const WeighedLattice& lattice, size_t count) {
  Trellis trellis;
  std::vector<Trellis::Stack> stacks{trellis.restart(0, count > 1)};
  auto extend = [&](int32_t state, double cost, int32_t arc) {
    int32_t node = stacks[state].begin;
    if (!stacks[state].empty()) trellis.add(0, trellis[node].score - cost, node, {arc, 0});
  };
  Buckets incoming = lattice.incoming();
  for (int32_t state = 1; state < lattice.states(); ++state) {
    trellis.open({});
    for (int32_t a : incoming[state]) extend(lattice.arcs[a].source, lattice.arc_cost[a], a);
    stacks.push_back(trellis.close());
  }
  trellis.open({});
  for (int32_t state = 0; state < lattice.states(); ++state)
    if (lattice.final_cost[state] < kInfinity) extend(state, lattice.final_cost[state], kFinal);
  Trellis::Stack goal = trellis.close();
  if (goal.empty()) return {};
  auto hash_word = [&](uint64_t hash, Step step) {
    bool silent = step.arc == kFinal || lattice.word(step.arc) == kEpsilon;
    return silent ? hash : mix(hash, lattice.word(step.arc));
  };
  std::vector<std::vector<int32_t>> paths;
  for (const auto& steps : trellis.best_paths(goal.begin, count, hash_word)) {
    auto& path = paths.emplace_back();
    for (size_t i = 0; i + 1 < steps.size(); ++i) path.push_back(steps[i].arc);
  }
  return paths;
}

namespace {

// Edit distance between a lattice and a sentence, over paths with at most `limit` errors.
class EditSearch {
 public:
  EditSearch(const WeighedLattice& lattice, Span<int32_t> reference)
      : lattice_(lattice), reference_(reference), incoming_(lattice.incoming()) {
    for (double cost : lattice.final_cost)
      words_left_.push_back(cost < kInfinity ? Range{0, 0} : Range{INT32_MAX - 1, 0});
    for (size_t a = lattice.arcs.size(); a-- > 0;) {
      Range &here = words_left_[lattice.arcs[a].source], next = words_left_[lattice.arcs[a].target];
      int32_t word = lattice.word(int32_t(a)) != kEpsilon;
      here = {std::min(here.least, next.least + word), std::max(here.most, next.most + word)};
    }
  }

  bool run(int32_t limit, std::pair<std::vector<int32_t>, int32_t>& result) {
    cells_.clear();
    row_starts_ = {0};
    row_.assign(reference_.size() + 2, Cell{});
    int32_t best = -1;
    Cell best_total;
    for (int32_t state = 0; state < lattice_.states(); ++state) {
      fill_row(state, limit);
      if (row_starts_[state] == cells_.size() || lattice_.final_cost[state] == kInfinity) continue;
      Cell total = cells_.back();
      total.cost += lattice_.final_cost[state];
      if (size_t(total.position) < reference_.size() || !total.beats(best_total)) continue;
      best_total = total;
      best = int32_t(cells_.size() - 1);
    }
    if (best < 0) return false;
    result = {{}, best_total.errors};
    for (int32_t cell = best; cell >= 0; cell = cells_[cell].from)
      if (cells_[cell].arc >= 0) result.first.push_back(cells_[cell].arc);
    std::reverse(result.first.begin(), result.first.end());
    return true;
  }

 private:
  struct Range {
    int32_t least, most;
  };
  struct Cell {
    int32_t errors = INT32_MAX;
    int32_t position = 0, from = -1, arc = -1;
    double cost = 0;
    bool beats(const Cell& other) const {
      return errors != other.errors ? errors < other.errors : cost < other.cost;
    }
  };
  static constexpr size_t kMaxCells = 60'000'000;

  void fill_row(int32_t state, int32_t limit) {
    int32_t length = int32_t(reference_.size()), low = length + 1, high = -1;
    auto offer = [&](const Cell& cell) {
      if (cell.errors > limit || cell.position > length || !cell.beats(row_[cell.position])) return;
      row_[cell.position] = cell;
      low = std::min(low, cell.position);
      high = std::max(high, cell.position);
    };
    if (state == 0) offer({0, 0, -1, -1, 0});
    for (int32_t a : incoming_[state]) {
      int32_t source = lattice_.arcs[a].source, word = lattice_.word(a);
      for (auto i = int32_t(row_starts_[source]); size_t(i) < row_starts_[source + 1]; ++i) {
        const Cell& cell = cells_[i];
        double cost = cell.cost + lattice_.arc_cost[a];
        offer({cell.errors + (word != kEpsilon), cell.position, i, a, cost});
        if (word != kEpsilon && cell.position < length)
          offer({cell.errors + (word != reference_[cell.position]), cell.position + 1, i, a, cost});
      }
    }
    for (int32_t position = low; position <= high; ++position) {
      Cell cell = row_[position];
      if (cell.errors > limit) continue;
      row_[position] = {};
      // Too many words left in the lattice, or too few, are errors still to come.
      int32_t left = length - position;
      int32_t owed = std::max(words_left_[state].least - left, left - words_left_[state].most);
      if (owed > limit - cell.errors) continue;
      offer({cell.errors + 1, position + 1, int32_t(cells_.size()), -1, cell.cost});
      if (cells_.size() >= kMaxCells) throw std::overflow_error("the search space is too large");
      cells_.push_back(cell);
    }
    row_starts_.push_back(cells_.size());
  }

  const WeighedLattice& lattice_;
  Span<int32_t> reference_;
  Buckets incoming_;
  std::vector<Range> words_left_;  // on the paths from each state
  std::vector<Cell> cells_, row_;
  std::vector<size_t> row_starts_;
};

}  // namespace

std::pair<std::vector<int32_t>, int32_t> closest_path(const WeighedLattice& lattice,
                                                      Span<int32_t> reference) {
  std::pair<std::vector<int32_t>, int32_t> result{{}, int32_t(reference.size())};
  EditSearch search(lattice, reference);
  // Doubling the limit keeps long, nearly right lattices close to linear time.
  size_t most = lattice.states() + reference.size();
  for (size_t limit = 8; !search.run(int32_t(limit), result) && limit < most;) limit *= 2;
  return result;
}

}  // namespace wfst
