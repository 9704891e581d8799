// 64-bit keys: making them, and numbering them.
//
// The searches take two things with the same 64-bit hash to be the same, and never compare further.
// `mix` is the same on every platform; CRF training draws its random numbers from it.
#pragma once

#include "base/arrays.h"

namespace wfst {

// 2^64 over the golden ratio. The top bits of its product with a key are a cheap hash.
constexpr uint64_t kGoldenRatio = 0x9E3779B97F4A7C15ULL;

// Folds one more value into a hash. The order of the values matters.
inline uint64_t mix(uint64_t hash, uint64_t value) {
  hash = (hash ^ (value + kGoldenRatio)) * 0xD6E8FEB86659FD93ULL;
  return hash ^ (hash >> 32);
}

// Two numbers in one key, without loss.
inline uint64_t pack(int32_t high, int32_t low) {
  return uint64_t(uint32_t(high)) << 32 | uint32_t(low);
}
inline int32_t high_half(uint64_t key) { return int32_t(key >> 32); }
inline int32_t low_half(uint64_t key) { return int32_t(key); }

// Numbers keys 0, 1, 2... in the order they are first seen, so that what is known of each can be
// kept in a plain vector. Threads may share one as long as none changes it.
class KeyIndex {
 public:
  KeyIndex() : slots_(64, -1) {}

  // The key's number, or -1.
  int32_t find(uint64_t key) const { return slots_[slot_of(key)]; }

  // The key's number, which for a new key is size() before the call.
  int32_t intern(uint64_t key) {
    size_t slot = slot_of(key);
    if (slots_[slot] >= 0) return slots_[slot];
    require(keys_.size() < size_t(INT32_MAX), "too many distinct keys");
    auto index = int32_t(keys_.size());
    slots_[slot] = index;
    keys_.push_back(key);
    if (keys_.size() * 2 > slots_.size()) grow();
    return index;
  }

  // Whether the key was new.
  bool insert(uint64_t key) {
    size_t known = size();
    return size_t(intern(key)) == known;
  }

  // Takes time by the number of keys, not by the size that the table has grown to.
  void clear() {
    // Newest first: no key still present probed past a newer one.
    for (size_t i = keys_.size(); i-- > 0;) slots_[slot_of(keys_[i])] = -1;
    keys_.clear();
  }

  const std::vector<uint64_t>& keys() const { return keys_; }
  size_t size() const { return keys_.size(); }

 private:
  size_t slot_of(uint64_t key) const {
    size_t mask = slots_.size() - 1;
    size_t slot = mix(key >> 29, key) & mask;
    while (slots_[slot] >= 0 && keys_[slots_[slot]] != key) slot = (slot + 1) & mask;
    return slot;
  }

  void grow() {
    slots_.assign(slots_.size() * 2, -1);
    for (size_t i = 0; i < keys_.size(); ++i) slots_[slot_of(keys_[i])] = int32_t(i);
  }

  std::vector<int32_t> slots_;  // a key's number or -1; linear probing, a power of two long
  std::vector<uint64_t> keys_;  // by number
};

}  // namespace wfst
