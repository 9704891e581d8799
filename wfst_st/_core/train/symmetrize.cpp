#include "train/symmetrize.h"

namespace wfst {

std::vector<uint8_t> grow_diag_final_and(Span<uint8_t> votes, int32_t rows, int32_t columns) {
  std::vector<uint8_t> linked(votes.size()), row_used(rows), column_used(columns);
  auto link = [&](int32_t f, int32_t e) {
    linked[f * columns + e] = true;
    row_used[f] = true;
    column_used[e] = true;
  };
  auto each_cell = [&](auto visit) {
    for (int32_t f = 0; f < rows; ++f)
      for (int32_t e = 0; e < columns; ++e) visit(f, e, votes[f * columns + e]);
  };
  each_cell([&](int32_t f, int32_t e, int vote) {
    if (vote == (kForwardVote | kBackwardVote)) link(f, e);
  });
  // Grow: a link of either direction joins if it is next to a link and has a word with none.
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
  // Final-and: so does one anywhere, if neither of its words has a link.
  for (int direction : {kForwardVote, kBackwardVote})
    each_cell([&](int32_t f, int32_t e, int vote) {
      if ((vote & direction) && !row_used[f] && !column_used[e]) link(f, e);
    });
  return linked;
}

}  // namespace wfst
