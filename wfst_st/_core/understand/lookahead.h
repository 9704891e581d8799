// For each state of a network, what may come after its epsilon arcs: a label, or the end.
//
// Labels are hashed into a few bits, so a state may seem to lead to a label that it does not, but
// never the reverse. The network must be valid, and is needed only during construction.
#pragma once

#include <bitset>

#include "understand/network.h"

namespace wfst {

class Lookahead {
 public:
  static constexpr size_t kBits = 256, kEnd = kBits - 1;
  using Labels = std::bitset<kBits>;

  static size_t bit_of(int32_t label) { return size_t(label) % kEnd; }

  explicit Lookahead(const Network& network) : by_state_(network.first_arc.size() - 1) {
    by_state_[network.final].set(kEnd);
    // Epsilon arcs go to higher states, which are done by then.
    for (size_t state = by_state_.size(); state-- > 0;)
      for (int32_t a = network.first_arc[state]; a < network.first_arc[state + 1]; ++a) {
        if (network.label[a] == kEpsilon)
          by_state_[state] |= by_state_[network.target[a]];
        else
          by_state_[state].set(bit_of(network.label[a]));
      }
  }

  bool may_reach(int32_t state, const Labels& wanted) const {
    return (by_state_[state] & wanted).any();
  }

 private:
  std::vector<Labels> by_state_;
};

}  // namespace wfst
