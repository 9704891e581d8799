#include "aligner.h"

#include <cmath>
#include <map>
#include <numeric>

namespace wfst {
namespace {

int64_t fixed_point(double count) { return int64_t(count * kCountUnit + 0.5); }

// Posteriors of one direction for one sentence pair: `length` words, each explained by one of
// `states` words or by the null word. A null word remembers the position before it.
class Posteriors {
 public:
  explicit Posteriors(const Direction& model)
      : model_(model), buckets_(int32_t(model.jumps.size() / 3)) {}

  // `pair_of(t, i)` is the word pair of explained word t and state i.
  template <class PairOf>
  void compute(Span<int32_t> explained, size_t states, PairOf pair_of, int64_t* jump_counts) {
    length_ = explained.size();
    states_ = states;
    link_.resize(length_ * states);
    null_.resize(length_);
    for (size_t t = 0; t < length_; ++t) {
      null_[t] = model_.null_prob * model_.emit_null[explained[t]];
      for (size_t i = 0; i < states; ++i)
        link_[t * states + i] = (1 - model_.null_prob) * model_.emit[pair_of(t, i)];
    }
    if (buckets_)
      forward_backward(jump_counts);
    else
      normalize_rows();
  }

  double link(size_t t, size_t i) const { return link_[t * states_ + i]; }

 private:
  void normalize_rows() {
    for (size_t t = 0; t < length_; ++t) {
      double* row = &link_[t * states_];
      double total = std::accumulate(row, row + states_, null_[t] * states_);
      for (size_t i = 0; i < states_; ++i) row[i] /= total;
    }
  }

  // Positions count from 1: 0 is before the sentence and states + 1 after it.
  int32_t bucket(size_t from, size_t to) const {
    int32_t reach = buckets_ / 2, kind = to > states_ ? 2 : from > 0;
    return kind * buckets_ + reach + std::clamp(int32_t(to) - int32_t(from), -reach, reach);
  }

  // A row for each position, with the probability of each state and then the weight of ending.
  const std::vector<double>& transitions() {
    std::vector<double>& table = transitions_[states_];
    if (!table.empty()) return table;
    std::vector<int32_t> sharing;
    for (size_t from = 0; from <= states_; ++from) {
      sharing.assign(model_.jumps.size(), 0);
      for (size_t to = 1; to <= states_; ++to) ++sharing[bucket(from, to)];
      double total = 0;
      for (size_t b = 0; b < sharing.size(); ++b) total += sharing[b] ? model_.jumps[b] : 0;
      for (size_t to = 1; to <= states_; ++to)
        table.push_back(model_.jumps[bucket(from, to)] / sharing[bucket(from, to)] / total);
      int32_t exit = bucket(from, states_ + 1), far = int32_t(states_) + 2 - buckets_ / 2;
      table.push_back(model_.jumps[exit] / (exit == 3 * buckets_ - 1 ? far : 1));
    }
    return table;
  }

  void forward_backward(int64_t* jump_counts) {
    const std::vector<double>& move = transitions();
    size_t width = states_ + 1;
    // at_[t] is where the alignment stands before word t; entered_[t] is word t taking a state.
    at_.assign((length_ + 1) * width, 0);
    entered_.assign(length_ * states_, 0);
    scale_.resize(length_);
    at_[0] = 1;
    for (size_t t = 0; t < length_; ++t) {
      const double* before = &at_[t * width];
      double *after = &at_[(t + 1) * width], *entered = &entered_[t * states_];
      for (size_t from = 0; from < width; ++from)
        for (size_t i = 0; i < states_; ++i) entered[i] += before[from] * move[from * width + i];
      double total = null_[t];
      for (size_t i = 0; i < states_; ++i) total += entered[i] *= link_[t * states_ + i];
      scale_[t] = 1 / total;
      for (size_t from = 0; from < width; ++from) after[from] = before[from] * null_[t] * scale_[t];
      for (size_t i = 0; i < states_; ++i) after[i + 1] += entered[i] *= scale_[t];
    }
    moves_.assign(width * width, 0);
    rest_.resize(width);
    onward_.resize(states_);
    double ending = 0;
    for (size_t from = 0; from < width; ++from)
      ending += at_[length_ * width + from] * move[from * width + states_];
    for (size_t from = 0; from < width; ++from) {
      rest_[from] = move[from * width + states_] / ending;
      moves_[from * width + states_] = at_[length_ * width + from] / ending;
    }
    for (size_t t = length_; t-- > 0;) {
      for (size_t i = 0; i < states_; ++i) {
        onward_[i] = link_[t * states_ + i] * rest_[i + 1] * scale_[t];
        link_[t * states_ + i] = entered_[t * states_ + i] * rest_[i + 1];
      }
      for (size_t from = 0; from < width; ++from) {
        double total = rest_[from] * null_[t] * scale_[t], here = at_[t * width + from];
        for (size_t i = 0; i < states_; ++i) total += move[from * width + i] * onward_[i];
        for (size_t i = 0; i < states_; ++i) moves_[from * width + i] += here * onward_[i];
        rest_[from] = total;
      }
    }
    if (!jump_counts) return;
    for (size_t from = 0; from < width; ++from)
      for (size_t i = 0; i < width; ++i)
        jump_counts[bucket(from, i + 1)] +=
            fixed_point(moves_[from * width + i] * move[from * width + i]);
  }

  const Direction& model_;
  int32_t buckets_;
  size_t length_ = 0, states_ = 0;
  std::vector<double> link_, null_, at_, entered_, scale_, rest_, onward_, moves_;
  std::map<size_t, std::vector<double>> transitions_;
};

}  // namespace

// Walks sentence pairs, giving the posteriors of both directions for each.
class Aligner::Pass {
 public:
  Pass(const Aligner& aligner, const Directions& model, size_t first, size_t last)
      : a_(aligner), forward_(model[0]), backward_(model[1]) {
    require(first <= last && last <= a_.source_.size(), "sentences outside the corpus");
    for (int side : {0, 1})
      require(model[side].emit.size() == a_.pairs_.size() &&
                  model[side].emit_null.size() >= size_t(a_.explained_vocabulary_[side]) &&
                  (model[side].jumps.size() == 0 || model[side].jumps.size() % 6 == 3),
              "the model does not fit the corpus");
  }

  // False if a side is empty.
  bool visit(size_t sentence, int64_t* forward_jumps = nullptr, int64_t* backward_jumps = nullptr) {
    source = a_.source_[sentence];
    target = a_.target_[sentence];
    size_t columns = target.size();
    if (source.size() == 0 || columns == 0) return false;
    cells.clear();
    for (int32_t f : source)
      for (int32_t e : target) cells.push_back(a_.pairs_.find(pack(f, e)));
    forward_.compute(
        target, source.size(), [&](size_t e, size_t f) { return cells[f * columns + e]; },
        forward_jumps);
    backward_.compute(
        source, columns, [&](size_t f, size_t e) { return cells[f * columns + e]; },
        backward_jumps);
    return true;
  }

  double forward(size_t f, size_t e) const { return forward_.link(e, f); }
  double backward(size_t f, size_t e) const { return backward_.link(f, e); }

  Span<int32_t> source, target;
  std::vector<int32_t> cells;

 private:
  const Aligner& a_;
  Posteriors forward_, backward_;
};

Aligner::Aligner(Sentences source, Sentences target) : source_(source), target_(target) {
  for (const Sentences& side : {source, target})
    require(are_row_starts(side.starts, side.words.size()) && all_within(side.words, 0, INT32_MAX),
            "sentences are malformed");
  require(source.size() == target.size(), "the sides differ in length");
  for (int32_t e : target.words)
    explained_vocabulary_[0] = std::max(explained_vocabulary_[0], e + 1);
  for (int32_t f : source.words)
    explained_vocabulary_[1] = std::max(explained_vocabulary_[1], f + 1);
  for (size_t s = 0; s < source.size(); ++s)
    for (int32_t f : source[s])
      for (int32_t e : target[s]) pairs_.intern(pack(f, e));
}

// Training by agreement (Liang, Taskar and Klein 2006): a link counts by the product of its two
// posteriors, and what a word loses that way goes to the null word.
ExpectedCounts Aligner::expect(const Directions& model, size_t first, size_t last) const {
  Pass pass(*this, model, first, last);
  ExpectedCounts counts;
  counts.pairs.resize(pairs_.size());
  for (int side : {0, 1}) {
    counts.nulls[side].resize(model[side].emit_null.size());
    counts.jumps[side].resize(model[side].jumps.size());
  }
  for (size_t s = first; s < last; ++s) {
    if (!pass.visit(s, counts.jumps[0].data(), counts.jumps[1].data())) continue;
    for (int32_t e : pass.target) counts.nulls[0][e] += fixed_point(1);
    for (int32_t f : pass.source) counts.nulls[1][f] += fixed_point(1);
    for (size_t f = 0, cell = 0; f < pass.source.size(); ++f) {
      for (size_t e = 0; e < pass.target.size(); ++e, ++cell) {
        int64_t agreed = fixed_point(pass.forward(f, e) * pass.backward(f, e));
        counts.pairs[pass.cells[cell]] += agreed;
        counts.nulls[0][pass.target[e]] -= agreed;
        counts.nulls[1][pass.source[f]] -= agreed;
      }
    }
  }
  return counts;
}

std::vector<float> Aligner::posteriors(const Directions& model, size_t first, size_t last) const {
  Pass pass(*this, model, first, last);
  std::vector<float> cells;
  for (size_t s = first; s < last; ++s) {
    if (!pass.visit(s)) continue;
    for (size_t f = 0; f < pass.source.size(); ++f)
      for (size_t e = 0; e < pass.target.size(); ++e)
        cells.insert(cells.end(), {float(pass.forward(f, e)), float(pass.backward(f, e))});
  }
  return cells;
}

std::vector<int32_t> Aligner::links(const Directions& model, double threshold, size_t first,
                                    size_t last) const {
  Pass pass(*this, model, first, last);
  std::vector<int32_t> rows;
  std::vector<uint8_t> votes;
  for (size_t s = first; s < last; ++s) {
    if (!pass.visit(s)) continue;
    auto height = int32_t(pass.source.size()), width = int32_t(pass.target.size());
    votes.clear();
    for (int32_t f = 0; f < height; ++f)
      for (int32_t e = 0; e < width; ++e)
        votes.push_back((pass.forward(f, e) >= threshold) + 2 * (pass.backward(f, e) >= threshold));
    std::vector<char> linked = grow_diag_final_and(votes, height, width);
    for (int32_t cell = 0; cell < height * width; ++cell)
      if (linked[cell]) rows.insert(rows.end(), {int32_t(s), cell / width, cell % width});
  }
  return rows;
}

std::vector<char> grow_diag_final_and(Span<uint8_t> votes, int32_t rows, int32_t columns) {
  std::vector<char> linked(votes.size()), row_used(rows), column_used(columns);
  auto link = [&](int32_t f, int32_t e) {
    linked[f * columns + e] = row_used[f] = column_used[e] = true;
  };
  auto each_cell = [&](auto visit) {
    for (int32_t f = 0; f < rows; ++f)
      for (int32_t e = 0; e < columns; ++e) visit(f, e, votes[f * columns + e]);
  };
  each_cell([&](int32_t f, int32_t e, int vote) {
    if (vote == 3) link(f, e);
  });
  constexpr int kNeighbours[8][2] = {{-1, 0},  {0, -1}, {1, 0},  {0, 1},
                                     {-1, -1}, {-1, 1}, {1, -1}, {1, 1}};
  for (bool grew = true; grew;) {
    grew = false;
    each_cell([&](int32_t from_f, int32_t from_e, int) {
      if (!linked[from_f * columns + from_e]) return;
      for (auto [down, across] : kNeighbours) {
        int32_t f = from_f + down, e = from_e + across;
        if (f < 0 || f >= rows || e < 0 || e >= columns || !votes[f * columns + e]) continue;
        if (row_used[f] && column_used[e]) continue;
        link(f, e);
        grew = true;
      }
    });
  }
  for (int direction : {1, 2})
    each_cell([&](int32_t f, int32_t e, int vote) {
      if ((vote & direction) && !row_used[f] && !column_used[e]) link(f, e);
    });
  return linked;
}

}  // namespace wfst
