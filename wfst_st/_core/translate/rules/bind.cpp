// Bindings for the phrase and hierarchical systems.
#include "translate/bind.h"

#include "translate/rules/chart_search.h"
#include "translate/rules/extract.h"
#include "translate/rules/phrase_search.h"

namespace wfst {
namespace {

// The fields of NgramFeature, in order.
using NgramFeatureArrays = std::tuple<OwnedNgram, Ints, Ints, Ints, bool, double>;

class OwnedRules {
 public:
  // `arrays` are the first five fields of RuleTable.
  OwnedRules(std::array<Ints, 5> arrays, std::vector<Floats> columns, std::vector<double> weights,
             std::vector<NgramFeatureArrays> ngrams, size_t source_words,
             std::vector<std::string> target_words_, PruningLimits pruning)
      : arrays_(arrays),
        columns_(std::move(columns)),
        ngrams_(std::move(ngrams)),
        target_words(std::move(target_words_)),
        rules(table(), ngram_views(), std::move(weights), source_words, target_words.size(),
              pruning_of(pruning)) {}

 private:
  RuleTable table() const {
    RuleTable table{span(arrays_[0]), span(arrays_[1]), span(arrays_[2]),
                    span(arrays_[3]), span(arrays_[4]), {}};
    for (const auto& column : columns_) table.columns.push_back(span(column));
    return table;
  }

  std::vector<NgramFeature> ngram_views() const {
    std::vector<NgramFeature> views;
    for (const auto& [ngram, starts, tokens, word_ids, in_source_order, weight] : ngrams_)
      views.push_back(
          {ngram.model, span(starts), span(tokens), span(word_ids), in_source_order, weight});
    return views;
  }

  std::array<Ints, 5> arrays_;
  std::vector<Floats> columns_;
  std::vector<NgramFeatureArrays> ngrams_;

 public:
  const std::vector<std::string> target_words;
  const Rules rules;
};

struct PhraseDecoder {
  PhraseDecoder(const OwnedRules& owned_, int32_t window, Floats roles_,
                std::array<double, kSkipFeatureCount> weights, bool may_hurry_)
      : owned(owned_),
        roles(roles_),
        skipping{window, span(roles), weights},
        may_hurry(may_hurry_) {
    bool has_all_roles = roles.size() == owned.rules.table.size() * Skipping::kRoleCount;
    require(roles.size() == 0 || (has_all_roles && all_finite(skipping.log_probs)),
            "the reordering model does not fit the rules");
  }

  nb::list decode(const std::vector<Request>& requests, size_t count, bool by_source,
                  bool /*explore*/) const {
    Trellis trellis;
    NBestOptions nbest{count, by_source};
    NgramCaches caches = owned.rules.new_caches();
    return translate_all(requests, owned.target_words, nbest, /*keep_all=*/false, [&](auto& input) {
      return search_phrases(owned.rules, skipping, may_hurry, input, nbest, trellis, caches);
    });
  }

  const OwnedRules& owned;
  Floats roles;
  Skipping skipping;
  bool may_hurry;
};

struct ChartDecoder {
  ChartDecoder(const OwnedRules& owned_, int32_t max_words, double glue_weight)
      : owned(owned_), search(owned.rules, max_words, glue_weight) {}

  nb::list decode(const std::vector<Request>& requests, size_t count, bool by_source,
                  bool /*explore*/) const {
    NBestOptions nbest{count, by_source};
    NgramCaches caches = owned.rules.new_caches();
    return translate_all(requests, owned.target_words, nbest, /*keep_all=*/false,
                         [&](auto& input) { return search.decode(input, nbest, caches); });
  }

  const OwnedRules& owned;
  ChartSearch search;
};

}  // namespace

void bind_rules(nb::module_& m) {
  nb::class_<OwnedRules>(m, "Rules")
      .def(nb::init<std::array<Ints, 5>, std::vector<Floats>, std::vector<double>,
                    std::vector<NgramFeatureArrays>, size_t, std::vector<std::string>,
                    PruningLimits>());
  nb::class_<PhraseDecoder>(m, "PhraseDecoder")
      .def(nb::init<const OwnedRules&, int32_t, Floats, std::array<double, kSkipFeatureCount>,
                    bool>(),
           nb::keep_alive<1, 2>())
      .def("decode", &PhraseDecoder::decode);
  nb::class_<ChartDecoder>(m, "ChartDecoder")
      .def(nb::init<const OwnedRules&, int32_t, double>(), nb::keep_alive<1, 2>())
      .def("decode", &ChartDecoder::decode);
  m.def("extract_rules", [](Ints source, Longs source_starts, Ints target, Longs target_starts,
                            Ints links, Ints tuples, std::array<int32_t, 4> limits) {
    AlignedCorpus corpus{span(source),        span(target), span(source_starts),
                         span(target_starts), span(links),  span(tuples)};
    ExtractedRules rules = without_gil(
        [&] { return extract_rules(corpus, {limits[0], limits[1], limits[2], limits[3]}); });
    return nb::make_tuple(
        to_numpy(std::move(rules.source)), to_numpy(std::move(rules.source_starts)),
        to_numpy(std::move(rules.target)), to_numpy(std::move(rules.target_starts)),
        to_numpy(std::move(rules.counts), ExtractedRules::kColumns));
  });
}

}  // namespace wfst
