// The limits that every search shares.
#pragma once

#include <cstddef>
#include <limits>
#include <stdexcept>

namespace wfst {

// The cost of what cannot happen, and the width of a beam that prunes nothing.
constexpr double kInfinity = std::numeric_limits<double>::infinity();

// Ends a search before it exhausts memory. The std::overflow_error is the failure of one input:
// the model is unharmed, and the caller may go on to the next.
inline void check_search_size(size_t size, size_t limit) {
  if (size >= limit) throw std::overflow_error("the search space is too large");
}

}  // namespace wfst
