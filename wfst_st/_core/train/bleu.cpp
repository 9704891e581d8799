#include "train/bleu.h"

#include <array>
#include <cstdlib>
#include <functional>

#include "base/hash.h"

namespace wfst {
namespace {

// Calls visit(order - 1, hash) for each n-gram, and returns the number of words.
template <class Visit>
int32_t each_ngram(std::string_view text, Visit visit) {
  std::array<uint64_t, kBleuOrder> ending_here{};
  size_t words = 0;
  for (size_t at = 0; at < text.size();) {
    size_t end = std::min(text.find(' ', at), text.size());
    if (end > at) {
      uint64_t word = std::hash<std::string_view>()(text.substr(at, end - at));
      ++words;
      for (size_t n = std::min(words, kBleuOrder); n-- > 0;) {
        uint64_t history = n > 0 ? ending_here[n - 1] : 0;
        ending_here[n] = mix(history, word);
        visit(n, ending_here[n]);
      }
    }
    at = end + 1;
  }
  return int32_t(words);
}

}  // namespace

std::vector<int32_t> bleu_statistics(const std::vector<std::string_view>& hypotheses,
                                     const std::vector<std::string_view>& references) {
  require(!references.empty(), "no references");
  KeyIndex ngrams;
  std::vector<int32_t> allowed;  // by n-gram: its highest count in a reference
  std::vector<int32_t> used;     // by n-gram: its count so far in the text at hand
  std::vector<int32_t> lengths, rows;
  for (std::string_view reference : references) {
    used.assign(ngrams.size(), 0);
    lengths.push_back(each_ngram(reference, [&](size_t, uint64_t hash) {
      int32_t index = ngrams.intern(hash);
      used.resize(ngrams.size());
      allowed.resize(ngrams.size());
      ++used[index];
      allowed[index] = std::max(allowed[index], used[index]);
    }));
  }
  std::sort(lengths.begin(), lengths.end());  // of two as close, the shorter counts
  for (std::string_view hypothesis : hypotheses) {
    std::array<int32_t, kBleuWidth> row{};
    used.assign(ngrams.size(), 0);
    int32_t length = each_ngram(hypothesis, [&](size_t n, uint64_t hash) {
      ++row[kFirstTotal + n];
      int32_t index = ngrams.find(hash);
      if (index < 0) return;
      ++used[index];
      if (used[index] <= allowed[index]) ++row[kFirstMatch + n];
    });
    row[kHypothesisLength] = length;
    row[kReferenceLength] = *std::min_element(
        lengths.begin(), lengths.end(),
        [&](int32_t a, int32_t b) { return std::abs(a - length) < std::abs(b - length); });
    rows.insert(rows.end(), row.begin(), row.end());
  }
  return rows;
}

// An n-gram's second occurrence is an event of its own, which makes the clipping exact.
std::vector<double> expected_statistics(const std::vector<std::string_view>& hypotheses,
                                        Span<double> probabilities) {
  require(hypotheses.size() == probabilities.size(), "N-best arrays differ in length");
  KeyIndex events;
  std::vector<double> event_probabilities;
  std::vector<size_t> last_seen;                  // by event: the last hypothesis that had it
  std::vector<std::pair<size_t, int32_t>> cells;  // where each event's probability is to be added
  std::vector<double> rows(hypotheses.size() * kBleuWidth);
  double expected_length = 0;
  for (size_t i = 0; i < hypotheses.size(); ++i) {
    double* row = &rows[i * kBleuWidth];
    row[kHypothesisLength] = each_ngram(hypotheses[i], [&](size_t n, uint64_t hash) {
      size_t event = events.intern(hash);
      while (event < last_seen.size() && last_seen[event] == i) {
        hash = mix(hash, 0);
        event = events.intern(hash);
      }
      event_probabilities.resize(events.size());
      last_seen.resize(events.size());
      last_seen[event] = i;
      event_probabilities[event] += probabilities[i];
      cells.emplace_back(i * kBleuWidth + kFirstMatch + n, event);
      ++row[kFirstTotal + n];
    });
    expected_length += probabilities[i] * row[kHypothesisLength];
  }
  for (auto [cell, event] : cells) rows[cell] += event_probabilities[event];
  for (size_t i = 0; i < hypotheses.size(); ++i)
    rows[i * kBleuWidth + kReferenceLength] = expected_length;
  return rows;
}

}  // namespace wfst
