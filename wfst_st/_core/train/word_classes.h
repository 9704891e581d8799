// Word classes by the exchange algorithm (Kneser and Ney 1993).
#pragma once

#include "base/arrays.h"

namespace wfst {

// Moves each of `words` in turn to the class, from `first_class` up, that makes the bigrams
// likeliest under a class bigram model. Stops after `sweeps` rounds, or one in which nothing moves.
//
// `bigrams` are rows of two word ids and a positive count, with no pair twice. `start` has the
// class of each word of the vocabulary, and so has the result. No class is used above the highest
// in `start`, which must be below 4096. Any thread may call it. Throws std::invalid_argument.
std::vector<int32_t> exchange_classes(Span<int32_t> bigrams, Span<int32_t> start,
                                      Span<int32_t> words, int32_t first_class, int32_t sweeps);

}  // namespace wfst
