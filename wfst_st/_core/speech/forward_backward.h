// Forward-backward over the chain of HMM states of one hypothesis.
#pragma once

#include "base/arrays.h"

namespace wfst {

// `scores` are natural log likelihoods, a row of `width` for each frame. State s is scored by
// column columns[s] and takes one frame or more. It may start within `reach` frames of starts[s];
// the starts rise strictly from 0. Transitions are free.
//
// Gives the log likelihood of all such alignments together. `occupancies` may be null. If not, it
// is laid out as `scores`, and `weight` times the posterior probability of each column at each
// frame is added to it. Threads may share everything but that. Throws std::invalid_argument.
double forward_backward(Span<float> scores, size_t width, Span<int32_t> columns,
                        Span<int32_t> starts, int32_t reach, double weight, double* occupancies);

}  // namespace wfst
