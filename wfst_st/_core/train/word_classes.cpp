#include "train/word_classes.h"

#include <cmath>

namespace wfst {
namespace {

constexpr int32_t kMaxClasses = 4096;  // the counts of class pairs are a square table
constexpr int64_t kTabulatedCounts = 1 << 16;
constexpr double kMinGain = 1e-6;  // so that rounding alone moves no word

// The log likelihood is the sum of n log n over class pairs, less twice that over classes. A side
// is a place in a bigram: 0 for the first word and 1 for the second.
class Exchange {
 public:
  std::vector<int32_t> classes;

  Exchange(Span<int32_t> bigrams, Span<int32_t> start)
      : classes(start.begin(), start.end()),
        bigrams_(bigrams),
        class_count_(*std::max_element(start.begin(), start.end()) + 1),
        by_word_{by_column(0), by_column(1)},
        totals_(class_count_) {
    n_log_n_.push_back(0);
    for (int64_t n = 1; n < kTabulatedCounts; ++n) n_log_n_.push_back(n * std::log(double(n)));
    for (auto& pairs : pairs_) pairs.resize(class_count_ * class_count_);
    for (size_t i = 0; i < bigrams.size(); i += 3) {
      add(0, classes[bigrams[i]], classes[bigrams[i + 1]], bigrams[i + 2]);
      totals_[classes[bigrams[i]]] += bigrams[i + 2];
    }
  }

  // Whether the word changed its class.
  bool move(int32_t word, int32_t first_class) {
    gather(word);
    size_t old = classes[word];
    add_word(old, -1);
    find_gains(first_class);
    size_t best = old;
    for (size_t c = first_class; c < class_count_; ++c)
      if (gains_[c] > gains_[best] + kMinGain) best = c;
    add_word(best, 1);
    classes[word] = int32_t(best);
    return best != old;
  }

 private:
  // What the log likelihood gains if the gathered word, now in no class, joins each.
  void find_gains(int32_t first_class) {
    gains_.assign(class_count_, 0);
    for (size_t side : {0, 1})
      for (size_t other : neighbours_[side]) {
        const int64_t* row = &pairs_[1 - side][other * class_count_];
        for (size_t c = first_class; c < class_count_; ++c)
          if (c != other) gains_[c] += growth(row[c], word_counts_[side][other]);
      }
    for (size_t c = first_class; c < class_count_; ++c)
      gains_[c] += growth(pairs_[0][c * class_count_ + c],
                          word_counts_[0][c] + word_counts_[1][c] + word_repeats_) -
                   2 * growth(totals_[c], word_total_);
  }
  Buckets by_column(size_t column) const {
    return Buckets(classes.size(), bigrams_.size() / 3,
                   [&](size_t row) { return bigrams_[3 * row + column]; });
  }

  double n_log_n(int64_t n) const {
    return size_t(n) < n_log_n_.size() ? n_log_n_[n] : n * std::log(double(n));
  }
  double growth(int64_t n, int64_t more) const { return n_log_n(n + more) - n_log_n(n); }

  // Counts the bigram that has class `own` on `side`, and class `other` on the other.
  void add(size_t side, size_t own, size_t other, int64_t count) {
    pairs_[side][own * class_count_ + other] += count;
    pairs_[1 - side][other * class_count_ + own] += count;
  }

  // How often the word comes before each class, after each, and next to itself.
  void gather(int32_t word) {
    word_repeats_ = 0;
    word_total_ = 0;
    for (size_t side : {0, 1}) {
      word_counts_[side].assign(class_count_, 0);
      neighbours_[side].clear();
      for (size_t row : by_word_[side][word]) {
        int32_t other = bigrams_[3 * row + 1 - side];
        int32_t count = bigrams_[3 * row + 2];
        if (side == 0) word_total_ += count;
        if (other == word) {
          word_repeats_ = count;
          continue;
        }
        if (word_counts_[side][classes[other]] == 0) neighbours_[side].push_back(classes[other]);
        word_counts_[side][classes[other]] += count;
      }
    }
  }

  // Puts the gathered word's counts into a class, or with a sign of -1 takes them out.
  void add_word(size_t own, int64_t sign) {
    for (size_t side : {0, 1})
      for (size_t other : neighbours_[side])
        add(side, own, other, sign * word_counts_[side][other]);
    add(0, own, own, sign * word_repeats_);
    totals_[own] += sign * word_total_;
  }

  Span<int32_t> bigrams_;
  size_t class_count_;
  Buckets by_word_[2];             // by side: the bigrams that have each word there
  std::vector<int64_t> pairs_[2];  // counts of class pairs, and their transpose
  std::vector<int64_t> totals_;    // by class
  std::vector<double> n_log_n_;
  // Of the word being moved:
  std::vector<int64_t> word_counts_[2];  // by its side, and the class on the other
  std::vector<size_t> neighbours_[2];    // the classes for which that is not 0
  int64_t word_repeats_ = 0, word_total_ = 0;
  std::vector<double> gains_;  // by class
};

}  // namespace

std::vector<int32_t> exchange_classes(Span<int32_t> bigrams, Span<int32_t> start,
                                      Span<int32_t> words, int32_t first_class, int32_t sweeps) {
  require(start.size() > 0 && all_within(start, 0, kMaxClasses) &&
              all_within(words, 0, start.size()) && bigrams.size() % 3 == 0 && first_class >= 0,
          "class arrays are malformed");
  for (size_t i = 0; i < bigrams.size(); i += 3)
    require(all_within(bigrams.slice(i, i + 2), 0, start.size()) && bigrams[i + 2] > 0,
            "a bigram points outside the vocabulary");
  Exchange exchange(bigrams, start);
  for (int32_t sweep = 0; sweep < sweeps; ++sweep) {
    bool moved = false;
    for (int32_t word : words)
      if (exchange.move(word, first_class)) moved = true;
    if (!moved) break;
  }
  return exchange.classes;
}

}  // namespace wfst
