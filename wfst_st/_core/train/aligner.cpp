#include "train/aligner.h"

#include "train/symmetrize.h"

namespace wfst {

// Walks sentence pairs, giving the posteriors of both directions for each.
class Aligner::Pass {
 public:
  Pass(const Aligner& aligner, const Directions& model, size_t first, size_t last)
      : aligner_(aligner), forward_(model[0]), backward_(model[1]) {
    require(first <= last && last <= aligner_.source_.size(), "sentences outside the corpus");
    for (int side : {0, 1}) {
      size_t jumps = model[side].jumps.size();
      bool rows_have_odd_length = jumps % LinkPosteriors::kJumpKinds == 0 && jumps % 2 == 1;
      require(model[side].emit.size() == aligner_.pairs_.size() &&
                  model[side].emit_null.size() >= size_t(aligner_.explained_vocabulary_[side]) &&
                  (jumps == 0 || rows_have_odd_length),
              "the model does not fit the corpus");
    }
  }

  // False if a side is empty.
  bool compute(size_t sentence, int64_t* forward_jumps = nullptr,
               int64_t* backward_jumps = nullptr) {
    source = aligner_.source_[sentence];
    target = aligner_.target_[sentence];
    size_t columns = target.size();
    if (source.size() == 0 || columns == 0) return false;
    cells.clear();
    for (int32_t f : source)
      for (int32_t e : target) cells.push_back(aligner_.pairs_.find(pack(f, e)));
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

  Span<int32_t> source, target;  // of the sentence pair at hand
  std::vector<int32_t> cells;    // by source and target position: the number of their word pair

 private:
  const Aligner& aligner_;
  LinkPosteriors forward_, backward_;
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
    if (!pass.compute(s, counts.jumps[0].data(), counts.jumps[1].data())) continue;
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
    if (!pass.compute(s)) continue;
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
    if (!pass.compute(s)) continue;
    auto height = int32_t(pass.source.size()), width = int32_t(pass.target.size());
    votes.clear();
    for (int32_t f = 0; f < height; ++f)
      for (int32_t e = 0; e < width; ++e) {
        uint8_t vote = 0;
        if (pass.forward(f, e) >= threshold) vote |= kForwardVote;
        if (pass.backward(f, e) >= threshold) vote |= kBackwardVote;
        votes.push_back(vote);
      }
    std::vector<uint8_t> linked = grow_diag_final_and(votes, height, width);
    for (int32_t cell = 0; cell < height * width; ++cell)
      if (linked[cell]) rows.insert(rows.end(), {int32_t(s), cell / width, cell % width});
  }
  return rows;
}

}  // namespace wfst
