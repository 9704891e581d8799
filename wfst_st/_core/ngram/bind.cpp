// Bindings for n-gram look-up and rescoring.
#include "ngram/bind.h"

#include "lattice/bind.h"
#include "ngram/rescore.h"

namespace wfst {
namespace {

std::vector<double> log_probs(const OwnedNgram& self, const std::vector<int32_t>& words,
                              bool from_start) {
  require(all_within(Span<int32_t>(words), 0, self.model.vocabulary_size()), "no such word");
  int32_t state = from_start ? self.model.start() : Ngram::kRoot;
  std::vector<double> result;
  for (int32_t word : words) result.push_back(self.model.advance(state, word));
  return result;
}

nb::tuple compose_ngram(const LatticeArrays& arrays, const OwnedNgram& lm, double word_penalty,
                        double lm_scale, double beam, size_t limit) {
  Composition result = without_gil(
      [&] { return compose(weigh(arrays), lm.model, word_penalty, lm_scale, beam, limit); });
  return nb::make_tuple(to_numpy(std::move(result.ends), 2), to_numpy(std::move(result.old_arcs)),
                        to_numpy(std::move(result.arc_costs)),
                        to_numpy(std::move(result.old_states)),
                        to_numpy(std::move(result.end_costs)));
}

}  // namespace

void bind_ngram(nb::module_& m) {
  nb::class_<OwnedNgram>(m, "Ngram")
      .def(nb::init<Ints, Ints, Ints, Ints, Floats, Floats>())
      .def("log_probs", &log_probs);
  m.def("ngram_uses", [](const OwnedNgram& owned, Ints words) {
    NgramUses uses = ngram_uses(owned.model, span(words));
    return nb::make_tuple(to_numpy(std::move(uses.parameters)),
                          to_numpy(std::move(uses.sentences)));
  });
  nb::exception<TooLarge>(m, "TooLargeError");
  m.def("compose_ngram", &compose_ngram);
}

}  // namespace wfst
