// Extracts phrase pairs (Koehn, Och and Marcu 2003) and rules with gaps (Chiang 2007).
//
// The corpus is a view, needed only during the call, and the result owns its memory. Any thread may
// call extract_rules(). A malformed corpus throws std::invalid_argument.
#pragma once

#include "base/arrays.h"

namespace wfst {

struct AlignedCorpus {
  Span<int32_t> source, target;                // word ids
  Span<int64_t> source_starts, target_starts;  // by sentence, and one more
  Span<int32_t> links;   // rows of sentence, source position and target position, by sentence
  Span<int32_t> tuples;  // by source token: an id for what it produces
};

struct ExtractionLimits {
  int32_t phrase_words;  // on the source side of a pair without gaps
  int32_t span;          // of a phrase that gaps are cut from; 0 for no gaps
  int32_t symbols;       // words and gaps on the source side of a rule with gaps
  int32_t least_count;   // of a rule with gaps
};

// Each rule is given by one place where it occurs: positions in the corpus, or -1 - n for gap n.
struct ExtractedRules {
  enum Column {
    kCount,        // how often it was seen
    kSourceCount,  // how often its source side was
    kSourceRules,  // and in how many distinct rules
    kTargetCount,  // likewise its target side
    kTargetRules,
    kAheadCount,  // how often it was translated before an earlier word, and was not also late
    kLateCount,   // how often it was translated after a later word
    kColumns
  };
  std::vector<int32_t> source, target;
  std::vector<int64_t> source_starts{0}, target_starts{0};  // by rule, and one more
  std::vector<int32_t> counts;                              // a row for each rule
};

ExtractedRules extract_rules(const AlignedCorpus& corpus, ExtractionLimits limits);

}  // namespace wfst
