// Bindings for word alignment, word classes and tuning.
#include "base/bindings.h"
#include "train/aligner.h"
#include "train/bleu.h"
#include "train/envelope.h"
#include "train/symmetrize.h"
#include "train/word_classes.h"

namespace wfst {
namespace {

struct OwnedAligner {
  OwnedAligner(Ints source, Longs source_starts, Ints target, Longs target_starts)
      : words{source, target},
        starts{source_starts, target_starts},
        aligner({span(source), span(source_starts)}, {span(target), span(target_starts)}) {}
  std::array<Ints, 2> words;
  std::array<Longs, 2> starts;
  Aligner aligner;
};

using ModelArrays = std::array<std::tuple<Floats, Floats, Doubles, double>, 2>;

Directions directions(const ModelArrays& arrays) {
  Directions model;
  for (int side : {0, 1}) {
    const auto& [emit, emit_null, jumps, null_prob] = arrays[side];
    model[side] = {span(emit), span(emit_null), span(jumps), null_prob};
  }
  return model;
}

void bind_alignment(nb::module_& m) {
  m.attr("COUNT_UNIT") = kCountUnit;
  nb::class_<OwnedAligner>(m, "Aligner")
      .def(nb::init<Ints, Longs, Ints, Longs>())
      .def("pairs", [](const OwnedAligner& self) { return to_numpy(self.aligner.pairs()); })
      .def("expect",
           [](const OwnedAligner& self, const ModelArrays& model, size_t first, size_t last) {
             auto counts =
                 without_gil([&] { return self.aligner.expect(directions(model), first, last); });
             nb::list arrays;
             for (auto* part : {&counts.pairs, &counts.nulls[0], &counts.nulls[1], &counts.jumps[0],
                                &counts.jumps[1]})
               arrays.append(to_numpy(std::move(*part)));
             return arrays;
           })
      .def("posteriors",
           [](const OwnedAligner& self, const ModelArrays& model, size_t first, size_t last) {
             return to_numpy(self.aligner.posteriors(directions(model), first, last), 2);
           })
      .def("links", [](const OwnedAligner& self, const ModelArrays& model, double threshold,
                       size_t first, size_t last) {
        auto links = without_gil(
            [&] { return self.aligner.links(directions(model), threshold, first, last); });
        return to_numpy(std::move(links), 3);
      });
  m.def("grow_diag_final_and", [](Input<uint8_t> votes) {
    require(votes.ndim() == 2, "votes must be a matrix");
    auto linked =
        grow_diag_final_and(span(votes), int32_t(votes.shape(0)), int32_t(votes.shape(1)));
    return to_numpy(std::move(linked), votes.shape(1));
  });
}

}  // namespace

void bind_train(nb::module_& m) {
  bind_alignment(m);
  m.def("bleu_statistics", [](const std::vector<std::string_view>& hypotheses,
                              const std::vector<std::string_view>& references) {
    return to_numpy(bleu_statistics(hypotheses, references), kBleuWidth);
  });
  m.def("expected_statistics",
        [](const std::vector<std::string_view>& hypotheses, Doubles probabilities) {
          return to_numpy(expected_statistics(hypotheses, span(probabilities)), kBleuWidth);
        });
  m.def("exchange_classes",
        [](Ints bigrams, Ints start, Ints words, int32_t first_class, int32_t sweeps) {
          return to_numpy(without_gil([&] {
            return exchange_classes(span(bigrams), span(start), span(words), first_class, sweeps);
          }));
        });
  m.def("upper_envelope", [](Floats scores, Floats slopes, Longs list_starts, float reach) {
    Envelope envelope = without_gil(
        [&] { return upper_envelope(span(scores), span(slopes), span(list_starts), reach); });
    return nb::make_tuple(to_numpy(std::move(envelope.leftmost)),
                          to_numpy(std::move(envelope.steps)), to_numpy(std::move(envelope.losers)),
                          to_numpy(std::move(envelope.winners)));
  });
}

}  // namespace wfst
