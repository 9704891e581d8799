#include "analysis/phone_alignment.h"

namespace wfst {
namespace {

// The high half of a cost is the edit cost. The low half counts inner gaps, and so breaks ties
// without the tied paths ever being listed.
constexpr int64_t kSubstitution = int64_t(4) << 32;
constexpr int64_t kOuterGap = int64_t(3) << 32;
constexpr int64_t kInnerGap = kOuterGap + 1;
constexpr size_t kMaxCells = size_t(1) << 30;

// Which sides a step takes a token from.
enum Move : uint8_t { kBoth, kReference, kHypothesis };

bool can_substitute(int32_t a, int32_t b) {
  constexpr int32_t kKindMask = 3, kBoundary = 0;
  int32_t kind = a & kKindMask;
  return kind != kBoundary && kind == (b & kKindMask);
}

// Of a gap after `position` tokens of a side that has `length`.
int64_t gap_cost(size_t position, size_t length) {
  return position > 0 && position < length ? kInnerGap : kOuterGap;
}

std::vector<int32_t> trace_back(const std::vector<Move>& moves, size_t rows, size_t columns) {
  std::vector<int32_t> pairs;
  for (size_t i = rows, j = columns; i > 0 || j > 0;) {
    Move move = moves[i * (columns + 1) + j];
    if (move != kHypothesis) --i;
    if (move != kReference) --j;
    pairs.push_back(move == kReference ? -1 : int32_t(j));
    pairs.push_back(move == kHypothesis ? -1 : int32_t(i));
  }
  std::reverse(pairs.begin(), pairs.end());  // which also turns each pair round
  return pairs;
}

}  // namespace

std::vector<int32_t> align_phones(Span<int32_t> reference, Span<int32_t> hypothesis) {
  size_t rows = reference.size(), columns = hypothesis.size();
  require((rows + 1) * (columns + 1) < kMaxCells, "the spans are too long");
  std::vector<Move> moves((rows + 1) * (columns + 1));
  std::vector<int64_t> above(columns + 1), row(columns + 1);
  for (size_t i = 0; i <= rows; ++i) {
    for (size_t j = 0; j <= columns; ++j) {
      int64_t best = i == 0 && j == 0 ? 0 : INT64_MAX;
      auto consider = [&](int64_t cost, Move move) {
        if (cost >= best) return;
        best = cost;
        moves[i * (columns + 1) + j] = move;
      };
      if (i > 0 && j > 0) {
        if (reference[i - 1] == hypothesis[j - 1])
          consider(above[j - 1], kBoth);
        else if (can_substitute(reference[i - 1], hypothesis[j - 1]))
          consider(above[j - 1] + kSubstitution, kBoth);
      }
      if (i > 0) consider(above[j] + gap_cost(j, columns), kReference);
      if (j > 0) consider(row[j - 1] + gap_cost(i, rows), kHypothesis);
      row[j] = best;
    }
    std::swap(above, row);
  }
  return trace_back(moves, rows, columns);
}

}  // namespace wfst
