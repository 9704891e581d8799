#include "train/envelope.h"

#include <cfloat>
#include <cstring>

namespace wfst {
namespace {

// Compilers do not vectorise a search for the greatest float by themselves.
constexpr int32_t kLanes = 4;
using Lanes = float __attribute__((vector_size(kLanes * sizeof(float))));
using LaneInts = int32_t __attribute__((vector_size(kLanes * sizeof(int32_t))));

// As points (slope, score), the lines of the envelope are the upper convex hull.
class HullFinder {
 public:
  HullFinder(Span<float> scores, Span<float> slopes, float reach)
      : scores_(scores), slopes_(slopes), reach_(reach) {}

  // The entries on one list's hull, by rising slope. They last until the next call.
  const std::vector<int32_t>& hull(int32_t first, int32_t last) {
    find_candidates(first, last);
    std::sort(candidates_.begin(), candidates_.end(), [&](int32_t a, int32_t b) {
      if (slopes_[a] != slopes_[b]) return slopes_[a] < slopes_[b];
      return scores_[a] != scores_[b] ? scores_[a] > scores_[b] : a < b;
    });
    hull_.clear();
    for (int32_t point : candidates_) {
      if (!hull_.empty() && slopes_[hull_.back()] == slopes_[point]) continue;
      while (hull_.size() > 1 && height_over(hull_[hull_.size() - 2], point, hull_.back()) <= 0)
        hull_.pop_back();
      hull_.push_back(point);
    }
    return hull_;
  }

 private:
  // The winners at both ends and in the middle bound the envelope from below. Another line that
  // wins anywhere must beat them where two of them cross.
  void find_candidates(int32_t first, int32_t last) {
    candidates_.clear();
    if (last - first < kLanes) {
      for (int32_t i = first; i < last; ++i) candidates_.push_back(i);
      return;
    }
    int32_t left = winner(first, last, -reach_), top = winner(first, last, 0),
            right = winner(first, last, reach_);
    candidates_ = {left, top, right};
    float early = crossing(left, top, -reach_), late = crossing(top, right, reach_);
    float to_beat_early = height(top, early), to_beat_late = height(top, late);
    each_block(first, last, [&](int32_t at, Lanes scores, Lanes slopes) {
      LaneInts wins =
          (scores + early * slopes > to_beat_early) | (scores + late * slopes > to_beat_late);
      uint64_t halves[2];
      std::memcpy(halves, &wins, sizeof wins);
      if ((halves[0] | halves[1]) == 0) return;
      for (int32_t lane = 0; lane < kLanes; ++lane)
        if (wins[lane]) candidates_.push_back(at + lane);
    });
  }

  // The last block overlaps the one before it, unless the list divides evenly.
  template <class Visit>
  void each_block(int32_t first, int32_t last, Visit visit) const {
    for (int32_t next = first; next < last; next += kLanes) {
      int32_t at = std::min(next, last - kLanes);
      Lanes scores, slopes;
      std::memcpy(&scores, &scores_[at], sizeof scores);
      std::memcpy(&slopes, &slopes_[at], sizeof slopes);
      visit(at, scores, slopes);
    }
  }

  int32_t winner(int32_t first, int32_t last, float step) const {
    Lanes best = Lanes{} - FLT_MAX;
    LaneInts block = LaneInts{} + first;  // where each lane had its best
    each_block(first, last, [&](int32_t at, Lanes scores, Lanes slopes) {
      Lanes heights = scores + step * slopes;
      block = heights > best ? LaneInts{} + at : block;
      best = heights > best ? heights : best;
    });
    int32_t chosen = 0;
    for (int32_t lane = 1; lane < kLanes; ++lane) {
      bool is_earlier = block[lane] + lane < block[chosen] + chosen;
      if (best[lane] > best[chosen] || (best[lane] == best[chosen] && is_earlier)) chosen = lane;
    }
    return block[chosen] + chosen;
  }

  float height(int32_t entry, float step) const { return scores_[entry] + step * slopes_[entry]; }

  float crossing(int32_t loser, int32_t winner, float if_parallel) const {
    float closing = slopes_[winner] - slopes_[loser];
    return closing > 0 ? (scores_[loser] - scores_[winner]) / closing : if_parallel;
  }

  // A cross product, which is positive if `point` lies above the chord.
  double height_over(int32_t left, int32_t right, int32_t point) const {
    return (double(slopes_[right]) - slopes_[left]) * (double(scores_[point]) - scores_[left]) -
           (double(scores_[right]) - scores_[left]) * (double(slopes_[point]) - slopes_[left]);
  }

  Span<float> scores_, slopes_;
  float reach_;
  std::vector<int32_t> candidates_, hull_;
};

}  // namespace

Envelope upper_envelope(Span<float> scores, Span<float> slopes, Span<int64_t> list_starts,
                        float reach) {
  require(scores.size() == slopes.size() && are_row_starts(list_starts, scores.size()),
          "N-best arrays differ in length");
  Envelope envelope;
  HullFinder finder(scores, slopes, reach);
  for (size_t list = 0; list + 1 < list_starts.size(); ++list) {
    auto first = int32_t(list_starts[list]), last = int32_t(list_starts[list + 1]);
    require(first < last, "an N-best list is empty");
    const std::vector<int32_t>& hull = finder.hull(first, last);
    envelope.leftmost.push_back(hull[0]);
    for (size_t i = 1; i < hull.size(); ++i) {
      int32_t loser = hull[i - 1], winner = hull[i];
      envelope.steps.push_back((double(scores[loser]) - scores[winner]) /
                               (double(slopes[winner]) - slopes[loser]));
      envelope.losers.push_back(loser);
      envelope.winners.push_back(winner);
    }
  }
  return envelope;
}

}  // namespace wfst
