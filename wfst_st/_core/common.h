// Small pieces that every inner loop uses.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <stdexcept>
#include <vector>

namespace wfst {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

// A read-only view of memory that Python owns.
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

// Arrays are checked once on the way in, so that the loops need no bounds checks.
inline void require(bool holds, const char* what) {
  if (!holds) throw std::invalid_argument(what);
}

template <class T>
bool all_within(Span<T> values, int64_t low, int64_t high) {
  return std::all_of(values.begin(), values.end(), [=](T v) { return v >= low && v < high; });
}

// Whether `starts` cuts an array of `total` items into consecutive rows.
template <class T>
bool are_row_starts(Span<T> starts, size_t total) {
  return starts.size() > 0 && starts[0] >= 0 && std::is_sorted(starts.begin(), starts.end()) &&
         size_t(starts[starts.size() - 1]) == total;
}

inline uint64_t mix(uint64_t hash, uint64_t value) {
  hash = (hash ^ (value + 0x9E3779B97F4A7C15ULL)) * 0xD6E8FEB86659FD93ULL;
  return hash ^ (hash >> 32);
}

inline uint64_t pack(int32_t high, int32_t low) {
  return uint64_t(uint32_t(high)) << 32 | uint32_t(low);
}

// Numbers 64-bit keys 0, 1, 2... in the order they are first seen.
class KeyIndex {
 public:
  KeyIndex() : slots_(64, -1) {}

  int32_t find(uint64_t key) const { return slots_[slot_of(key)]; }

  int32_t intern(uint64_t key) {
    size_t slot = slot_of(key);
    if (slots_[slot] >= 0) return slots_[slot];
    require(keys_.size() < size_t(INT32_MAX), "too many distinct keys");
    int32_t index = slots_[slot] = int32_t(keys_.size());
    keys_.push_back(key);
    if (keys_.size() * 2 > slots_.size()) grow();
    return index;
  }

  void clear() {
    // Newest first: no key still present probed past a newer one.
    for (size_t i = keys_.size(); i-- > 0;) slots_[slot_of(keys_[i])] = -1;
    keys_.clear();
  }

  const std::vector<uint64_t>& keys() const { return keys_; }
  size_t size() const { return keys_.size(); }

 private:
  size_t slot_of(uint64_t key) const {
    size_t mask = slots_.size() - 1, slot = mix(key >> 29, key) & mask;
    while (slots_[slot] >= 0 && keys_[slots_[slot]] != key) slot = (slot + 1) & mask;
    return slot;
  }

  void grow() {
    slots_.assign(slots_.size() * 2, -1);
    for (size_t i = 0; i < keys_.size(); ++i) slots_[slot_of(keys_[i])] = int32_t(i);
  }

  std::vector<int32_t> slots_;
  std::vector<uint64_t> keys_;
};

}  // namespace wfst
