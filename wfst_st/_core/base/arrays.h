// Views of flat arrays, and the checks that are made on them.
//
// Arrays are checked once on the way in, so that the loops need no bounds checks. A ragged table is
// one array of items and one of row starts: row i is items[starts[i]] up to items[starts[i + 1]].
// Every range in this module leaves out its upper end.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <vector>

namespace wfst {

// A read-only view, usually of a NumPy array. It owns nothing and checks no bounds: the memory must
// outlive it, and a vector must not grow under it.
template <class T>
class Span {
 public:
  Span() = default;
  Span(const T* data, size_t size) : data_(data), size_(size) {}
  Span(const std::vector<T>& values) : data_(values.data()), size_(values.size()) {}
  const T& operator[](size_t i) const { return data_[i]; }
  const T* begin() const { return data_; }
  const T* end() const { return data_ + size_; }
  size_t size() const { return size_; }
  Span slice(size_t from, size_t to) const { return {data_ + from, to - from}; }

 private:
  const T* data_ = nullptr;
  size_t size_ = 0;
};

// Throws std::invalid_argument, which Python sees as ValueError.
inline void require(bool holds, const char* message) {
  if (!holds) throw std::invalid_argument(message);
}

// These check whole models as they load. They have no early exit, so that they can be vectorised.

// Whether low <= value < high for every value.
template <class T>
bool all_within(Span<T> values, int64_t low, int64_t high) {
  if (values.size() == 0) return true;
  T least = values[0], most = values[0];
  for (T value : values) {
    least = std::min(least, value);
    most = std::max(most, value);
  }
  return least >= low && most < high;
}

inline bool all_finite(Span<float> values) {
  int faults = 0;
  for (float value : values) faults |= !(std::abs(value) <= std::numeric_limits<float>::max());
  return !faults;
}

// Whether `starts` cuts an array of `total` items into consecutive rows.
template <class T>
bool are_row_starts(Span<T> starts, size_t total) {
  int faults = 0;
  for (size_t i = 1; i < starts.size(); ++i) faults |= starts[i] < starts[i - 1];
  return !faults && starts.size() > 0 && starts[0] >= 0 &&
         size_t(starts[starts.size() - 1]) == total;
}

// Groups the numbers below `items` by `key_of(item)`, which must be below `keys`, keeping their
// order. This is how arcs are listed by state.
class Buckets {
 public:
  template <class KeyOf>
  Buckets(size_t keys, size_t items, KeyOf key_of) : starts_(keys + 2), items_(items) {
    // A counting sort. Counting two places up lets starts_[key + 1] serve as the write position,
    // and leaves it at the start of the next key.
    for (size_t i = 0; i < items; ++i) ++starts_[key_of(i) + 2];
    for (size_t k = 2; k < starts_.size(); ++k) starts_[k] += starts_[k - 1];
    for (size_t i = 0; i < items; ++i) {
      int32_t& position = starts_[key_of(i) + 1];
      items_[position++] = int32_t(i);
    }
  }

  Span<int32_t> operator[](size_t key) const {
    return Span<int32_t>(items_).slice(starts_[key], starts_[key + 1]);
  }

 private:
  std::vector<int32_t> starts_, items_;
};

}  // namespace wfst
