// An n-gram model as Python holds it.
#pragma once

#include "base/bindings.h"
#include "ngram/ngram.h"

namespace wfst {

// A validated model that keeps its arrays alive. Copies share the arrays.
struct OwnedNgram {
  OwnedNgram(Ints word, Ints next_state, Ints first_child, Ints suffix, Floats log_prob,
             Floats backoff)
      : ints{word, next_state, first_child, suffix},
        floats{log_prob, backoff},
        model{span(word),   span(next_state), span(first_child),
              span(suffix), span(log_prob),   span(backoff)} {
    model.validate();
  }
  std::array<Ints, 4> ints;
  std::array<Floats, 2> floats;
  Ngram model;
};

}  // namespace wfst
