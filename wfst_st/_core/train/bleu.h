// BLEU's sufficient statistics, for every entry of an N-best list.
//
// Texts are already tokenised, with spaces between words, and may be empty. N-grams are compared
// by their hashes. Any thread may call these functions. They throw std::invalid_argument.
#pragma once

#include <string_view>

#include "base/arrays.h"

namespace wfst {

constexpr size_t kBleuOrder = 4;
// A row is laid out as sacreBLEU's: the two lengths, the matches of each order, and the totals.
constexpr size_t kHypothesisLength = 0, kReferenceLength = 1, kFirstMatch = 2;
constexpr size_t kFirstTotal = kFirstMatch + kBleuOrder;
constexpr size_t kBleuWidth = kFirstTotal + kBleuOrder;

// A row for each hypothesis of one segment, with the closest reference length. There must be a
// reference.
std::vector<int32_t> bleu_statistics(const std::vector<std::string_view>& hypotheses,
                                     const std::vector<std::string_view>& references);

// The same counts for each hypothesis, as expected if the reference is drawn from among them.
// `probabilities` are plain, not logs, and should sum to 1.
std::vector<double> expected_statistics(const std::vector<std::string_view>& hypotheses,
                                        Span<double> probabilities);

}  // namespace wfst
