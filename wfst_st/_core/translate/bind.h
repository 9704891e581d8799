// What the bindings of all translation searches share.
#pragma once

#include <unordered_set>

#include "lattice/bind.h"
#include "ngram/bind.h"
#include "translate/translation.h"

namespace wfst {

using Strings = std::vector<std::string>;
// A lattice; its words; `unknown_as_target` and `carried`, as in SearchInput; and by label, or else
// empty, how a token that has the label is to be spelt, if not as usual.
using Request =
    std::tuple<LatticeArrays, Strings, std::vector<int32_t>, std::vector<int32_t>, Strings>;
// The width and size of the beam, the lattice beam, and the number of options.
using PruningLimits = std::tuple<double, size_t, double, size_t>;

inline Pruning pruning_of(const PruningLimits& limits) {
  const auto& [width, size, lattice_beam, options] = limits;
  return {{width, size}, lattice_beam, options};
}

// The N-best list of one lattice, spelt out.
struct Translations {
  std::vector<std::string> texts, sources;
  std::vector<double> numbers;  // for each, its score and then its features
  std::vector<int32_t> rules;   // those that each used, and after each a -1
  std::string failure;          // why the search gave up; empty if it did not

  Translations() = default;
  // Drops repeats and, unless `keep_all`, what is beyond the count. `words` are the lattice's.
  Translations(const std::vector<Hypothesis>& hypotheses, const Strings& words,
               const Strings& spellings, const Strings& target_words, NBestOptions nbest,
               bool keep_all) {
    std::unordered_set<std::string> seen;
    for (const Hypothesis& hypothesis : hypotheses) {
      if (texts.size() == nbest.count && !keep_all) break;
      std::string text, source;
      for (const Token& token : hypothesis.tokens) {
        bool has_label = token.label >= 0;
        if (has_label && !spellings.empty() && !spellings[token.label].empty())
          append(text, spellings[token.label]);
        else if (has_label && token.word == Ngram::kUnknown)
          append(text, words[token.label]);
        else
          append(text, target_words[token.word]);
      }
      for (int32_t label : hypothesis.source) append(source, words[label]);
      if (hypotheses.size() > 1) {
        bool is_new = seen.insert(nbest.by_source ? text + '\n' + source : text).second;
        if (!is_new) continue;
      }
      texts.push_back(std::move(text));
      sources.push_back(std::move(source));
      numbers.push_back(hypothesis.score);
      numbers.insert(numbers.end(), hypothesis.features.begin(), hypothesis.features.end());
      rules.insert(rules.end(), hypothesis.rules.begin(), hypothesis.rules.end());
      rules.push_back(-1);
    }
  }

 private:
  static void append(std::string& text, const std::string& word) {
    if (!text.empty()) text += ' ';
    text += word;
  }
};

// Runs `search(input)` on each request, without the GIL. Many lattices go to a call, so that
// threads seldom wait for it. A std::overflow_error fails one request; any other exception fails
// the call.
template <class Search>
nb::list translate_all(const std::vector<Request>& requests,
                       const std::vector<std::string>& target_words, NBestOptions nbest,
                       bool keep_all, Search search) {
  require(nbest.count > 0, "the list is empty");
  std::vector<Translations> results(requests.size());
  {
    nb::gil_scoped_release released;
    for (size_t i = 0; i < requests.size(); ++i) {
      const auto& [arrays, words, unknown_as_target, carried, spellings] = requests[i];
      try {
        SearchInput input{weigh(arrays), unknown_as_target, carried};
        require(words.size() == input.lattice.word_ids.size() &&
                    (spellings.empty() || spellings.size() == words.size()),
                "lattice arrays differ in length");
        results[i] = Translations(search(input), words, spellings, target_words, nbest, keep_all);
      } catch (const std::overflow_error& error) {
        results[i].failure = error.what();
      }
    }
  }
  nb::list list;
  for (Translations& result : results) {
    size_t columns = result.texts.empty() ? 1 : result.numbers.size() / result.texts.size();
    list.append(nb::make_tuple(result.texts, result.sources,
                               to_numpy(std::move(result.numbers), columns),
                               to_numpy(std::move(result.rules)), result.failure));
  }
  return list;
}

}  // namespace wfst
