// Bindings for the joint system.
#include "translate/bind.h"

#include "translate/joint/reorder.h"
#include "translate/joint/search.h"

namespace wfst {
namespace {

struct OwnedReorderer {
  OwnedReorderer(const OwnedNgram& lm_, Ints lm_words_, Input<uint8_t> starts_unit_,
                 Floats log_probs_, Weights weights, bool local, int32_t window, size_t candidates,
                 double beam, size_t stack)
      : lm(lm_),
        lm_words(lm_words_),
        starts_unit(starts_unit_),
        log_probs(log_probs_),
        reorderer(lm.model, span(lm_words), {span(starts_unit), span(log_probs)}, weights,
                  {local, window, candidates, {beam, stack}}) {}
  OwnedNgram lm;
  Ints lm_words;
  Input<uint8_t> starts_unit;
  Floats log_probs;
  Reorderer reorderer;
};

class JointDecoder {
 public:
  // `tuples` are first_tuple, output_starts and outputs.
  JointDecoder(const OwnedNgram& tr, std::optional<OwnedNgram> lm, Ints lm_words,
               std::array<Ints, 3> tuples, Floats features, std::vector<std::string> target_words,
               Weights weights, std::vector<double> tuple_weights, PruningLimits pruning,
               std::optional<OwnedReorderer> reordering)
      : tr_(tr),
        lm_(std::move(lm)),
        lm_words_(lm_words),
        tuples_(tuples),
        features_(features),
        target_words_(std::move(target_words)),
        reordering_(std::move(reordering)),
        search_(tr_.model, lm_ ? &lm_->model : nullptr, span(lm_words),
                {span(tuples[0]), span(tuples[1]), span(tuples[2]), span(features)}, weights,
                std::move(tuple_weights), pruning_of(pruning)) {
    require(lm_words.size() == target_words_.size() &&
                (!reordering_ || reordering_->lm_words.size() == target_words_.size()),
            "the target vocabulary does not fit the language model");
    size_t rows = reordering_ ? reordering_->starts_unit.size() : 0;
    size_t slots = tuples[2].size();
    require(rows == 0 || rows == slots + 1, "the orientations do not fit the tuples");
  }

  nb::list decode(const std::vector<Request>& requests, size_t count, bool by_source,
                  bool explore) const {
    Trellis trellis;
    JointSearch::Caches caches = search_.new_caches();
    NBestOptions nbest{count, by_source};
    auto search = [&](const SearchInput& input) {
      return reordering_ ? reordered(input, nbest, explore, trellis, caches)
                         : search_.decode(input, nbest, trellis, caches);
    };
    return translate_all(requests, target_words_, nbest, /*keep_all=*/explore, search);
  }

 private:
  // Reordering looks at only a few translations. To tune the other features we need more: with
  // `explore`, they follow the list, each in its best order.
  std::vector<Hypothesis> reordered(const SearchInput& input, NBestOptions nbest, bool explore,
                                    Trellis& trellis, JointSearch::Caches& caches) const {
    const Reorderer& reorderer = reordering_->reorderer;
    size_t count = nbest.count;
    nbest.count = std::max(reorderer.candidates(), explore ? count : 0);
    auto found = search_.decode(input, nbest, trellis, caches);
    Span<Hypothesis> all(found);
    size_t candidates = std::min(reorderer.candidates(), found.size());
    auto results = reorderer.reorder(all.slice(0, candidates), count, trellis);
    if (!explore) return results;
    results.resize(std::min(results.size(), count));
    for (Hypothesis& hypothesis : reorderer.reorder(all.slice(candidates, all.size()), 1, trellis))
      results.push_back(std::move(hypothesis));
    return results;
  }

  OwnedNgram tr_;
  std::optional<OwnedNgram> lm_;
  Ints lm_words_;
  std::array<Ints, 3> tuples_;
  Floats features_;
  std::vector<std::string> target_words_;
  std::optional<OwnedReorderer> reordering_;
  JointSearch search_;
};

}  // namespace

void bind_joint(nb::module_& m) {
  m.attr("PATH_FEATURES") = std::vector<std::string>(kFeatureNames, kFeatureNames + kFeatureCount);
  m.attr("MAX_WINDOW") = kMaxWindow;
  nb::class_<OwnedReorderer>(m, "Reorderer")
      .def(nb::init<const OwnedNgram&, Ints, Input<uint8_t>, Floats, Weights, bool, int32_t, size_t,
                    double, size_t>());
  nb::class_<JointDecoder>(m, "JointDecoder")
      .def(nb::init<const OwnedNgram&, std::optional<OwnedNgram>, Ints, std::array<Ints, 3>, Floats,
                    std::vector<std::string>, Weights, std::vector<double>, PruningLimits,
                    std::optional<OwnedReorderer>>(),
           nb::arg("tr"), nb::arg("lm").none(), nb::arg("lm_words"), nb::arg("tuples"),
           nb::arg("features"), nb::arg("target_words"), nb::arg("weights"),
           nb::arg("tuple_weights"), nb::arg("pruning"), nb::arg("reordering").none())
      .def("decode", &JointDecoder::decode);
}

}  // namespace wfst
