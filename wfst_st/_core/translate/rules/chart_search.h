// Chart search over a lattice with synchronous rules, glue rules and cube pruning (Chiang 2007).
//
// Scores are as in translate/translation.h. The rules must outlive the search, which does not
// change once built.
#pragma once

#include "translate/rules/rules.h"

namespace wfst {

class ChartSearch {
 public:
  // A rule with gaps spans at most `max_words` source words. `glue_weight` is added for each
  // item that glue joins on, and their count is the search's one feature of its own.
  ChartSearch(const Rules& rules, int32_t max_words, double glue_weight);

  // The best translations, best first; none if the lattice has no path. Threads may call it at
  // once, each with its own caches. Throws std::invalid_argument if the input does not fit the
  // rules, and std::overflow_error if the search grows too large.
  std::vector<Hypothesis> decode(const SearchInput& input, NBestOptions nbest,
                                 NgramCaches& caches) const;

 private:
  class Run;
  const Rules& rules_;
  int32_t max_words_;
  double glue_weight_;
  // For each weighted n-gram model, by state: whether a longer history ends with it.
  std::vector<std::vector<bool>> extends_left_;
};

}  // namespace wfst
