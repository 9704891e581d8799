// Phrase-based search directly over a lattice. One phrase at a time may be skipped, and is then
// put after some of those that follow it (Matusov, Kanthak and Ney 2006, section 3.3).
//
// Rules with gaps are never matched. Scores are as in translate/translation.h.
#pragma once

#include "translate/rules/rules.h"

namespace wfst {

enum SkipFeature {
  kSkips,         // how many phrases were skipped
  kSkipDistance,  // the source words of those, and of the phrases that went ahead of them
  kSkipModel,     // the log probability of each phrase's role
  kSkipFeatureCount
};

struct Skipping {
  // A phrase stays in order, goes ahead of a skipped one, or is skipped.
  enum Role { kInOrder, kAhead, kSkipped, kRoleCount };

  int32_t window;         // how many source words may go ahead of a skipped phrase; 0 for monotone
  Span<float> log_probs;  // of each role, for each rule; may be empty
  std::array<double, kSkipFeatureCount> weights;
};

// The best translations, best first; none if the lattice has no path. Threads may call it at once,
// each with its own trellis and caches. Throws std::invalid_argument if the input does not fit the
// rules, and std::overflow_error if the search grows too large.
// With `may_hurry` and no skips, a lattice that has more than one path is pruned harder.
std::vector<Hypothesis> search_phrases(const Rules& rules, const Skipping& skipping, bool may_hurry,
                                       const SearchInput& input, NBestOptions nbest,
                                       Trellis& trellis, NgramCaches& caches);

}  // namespace wfst
