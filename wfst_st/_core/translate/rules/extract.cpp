#include "translate/rules/extract.h"

#include <array>

#include "base/hash.h"

namespace wfst {
namespace {

constexpr int32_t kLooseWords = 2;  // unlinked target words that a phrase may take at either end

constexpr size_t kLinkWidth = 3;  // a sentence, a source position and a target position

// Positions in a sentence pair. As in the literature, f is of the source and e of the target.
struct PhrasePair {
  int32_t f_begin, f_end, e_begin, e_end;
};

// Lists the rules of one sentence pair after another.
class Extractor {
 public:
  std::vector<int32_t> source, target;  // of the rule at hand, as in ExtractedRules
  int32_t gaps = 0;
  bool is_ahead = false;  // it is translated before some earlier source word
  bool is_late = false;   // it is translated after some later one

  Extractor(const AlignedCorpus& corpus, ExtractionLimits limits)
      : corpus_(corpus), limits_(limits) {}

  // Calls `visit()` for each occurrence of each rule, with the fields above set.
  template <class Visit>
  void each_rule(Visit visit) {
    size_t link = 0;
    for (size_t sentence = 0; sentence + 1 < corpus_.source_starts.size(); ++sentence) {
      size_t first = link;
      while (link < corpus_.links.size() && size_t(corpus_.links[link]) == sentence)
        link += kLinkWidth;
      read(sentence, corpus_.links.slice(first, link));
      find_phrases();
      for (const PhrasePair& phrase : phrases_) {
        note_order(phrase);
        if (phrase.f_end - phrase.f_begin <= limits_.phrase_words) each_loose_phrase(phrase, visit);
        if (phrase.f_end - phrase.f_begin <= limits_.span && is_tight(phrase))
          each_gapped(phrase, visit);
      }
      each_leftover_word(visit);
    }
    require(link == corpus_.links.size(), "links are out of order");
  }

 private:
  // The lowest and highest of some positions.
  struct Range {
    int32_t low = INT32_MAX, high = -1;
    void add(Range other) { *this = {std::min(low, other.low), std::max(high, other.high)}; }
    bool empty() const { return high < 0; }
  };

  void read(size_t sentence, Span<int32_t> links) {
    links_ = links;
    places_.clear();
    f_offset_ = int32_t(corpus_.source_starts[sentence]);
    e_offset_ = int32_t(corpus_.target_starts[sentence]);
    f_size_ = int32_t(corpus_.source_starts[sentence + 1]) - f_offset_;
    e_size_ = int32_t(corpus_.target_starts[sentence + 1]) - e_offset_;
    of_source_.assign(f_size_, {});
    of_target_.assign(e_size_, {});
    for (size_t i = 0; i < links.size(); i += kLinkWidth) {
      int32_t f = links[i + 1], e = links[i + 2];
      require(f >= 0 && f < f_size_ && e >= 0 && e < e_size_, "a link leaves its sentence");
      of_source_[f].add({e, e});
      of_target_[e].add({f, f});
    }
    before_.assign(f_size_ + 1, {});
    after_.assign(f_size_ + 1, {});
    for (int32_t f = 0; f < f_size_; ++f) {
      before_[f + 1] = before_[f];
      before_[f + 1].add(of_source_[f]);
    }
    for (int32_t f = f_size_; f-- > 0;) {
      after_[f] = after_[f + 1];
      after_[f].add(of_source_[f]);
    }
  }

  // The source spans that no link leaves, each with its smallest target span.
  void find_phrases() {
    phrases_.clear();
    has_phrase_.assign(f_size_, false);
    int32_t longest = std::max(limits_.phrase_words, limits_.span);
    for (int32_t begin = 0; begin < f_size_; ++begin) {
      Range range;
      for (int32_t end = begin + 1; end <= std::min(f_size_, begin + longest); ++end) {
        range.add(of_source_[end - 1]);
        if (range.empty() || range.high - range.low >= longest + kLooseWords) continue;
        Range back;
        for (int32_t e = range.low; e <= range.high; ++e) back.add(of_target_[e]);
        if (back.low < begin || back.high >= end) continue;
        phrases_.push_back({begin, end, range.low, range.high + 1});
        if (end == begin + 1) has_phrase_[begin] = true;
      }
    }
  }

  // Whether its first and last source words are linked.
  bool is_tight(const PhrasePair& phrase) const {
    return !of_source_[phrase.f_begin].empty() && !of_source_[phrase.f_end - 1].empty();
  }

  void note_order(const PhrasePair& phrase) {
    is_ahead = before_[phrase.f_begin].high >= phrase.e_end;
    is_late = after_[phrase.f_end].low < phrase.e_begin;
  }

  // Makes the rule at hand from a phrase, with a gap for each of `holes`.
  void spell(const PhrasePair& phrase, std::initializer_list<PhrasePair> holes) {
    auto side = [&](auto& out, int32_t offset, int32_t PhrasePair::* begin,
                    int32_t PhrasePair::* end) {
      out.clear();
      for (int32_t at = phrase.*begin; at < phrase.*end;) {
        auto hole = std::find_if(holes.begin(), holes.end(),
                                 [&](auto& hypothesis) { return hypothesis.*begin == at; });
        if (hole == holes.end()) {
          out.push_back(offset + at);
          ++at;
        } else {
          out.push_back(-1 - int32_t(hole - holes.begin()));
          at = (*hole).*end;
        }
      }
    };
    side(source, f_offset_, &PhrasePair::f_begin, &PhrasePair::f_end);
    side(target, e_offset_, &PhrasePair::e_begin, &PhrasePair::e_end);
    gaps = int32_t(holes.size());
  }

  // The phrase, and each widening of it by unlinked target words.
  template <class Visit>
  void each_loose_phrase(const PhrasePair& phrase, Visit visit) {
    for (int32_t begin = phrase.e_begin; begin >= std::max(0, phrase.e_begin - kLooseWords);
         --begin) {
      if (begin < phrase.e_begin && !of_target_[begin].empty()) break;
      for (int32_t end = phrase.e_end; end <= std::min(e_size_, phrase.e_end + kLooseWords);
           ++end) {
        if (end > phrase.e_end && !of_target_[end - 1].empty()) break;
        spell({phrase.f_begin, phrase.f_end, begin, end}, {});
        visit();
      }
    }
  }

  // Gaps are tight phrases, never side by side in the source, and leave a linked word.
  template <class Visit>
  void each_gapped(const PhrasePair& phrase, Visit visit) {
    gap_candidates_.clear();
    auto first = std::partition_point(phrases_.begin(), phrases_.end(), [&](const PhrasePair& b) {
      return b.f_begin < phrase.f_begin;
    });
    for (auto hole = first; hole != phrases_.end() && hole->f_begin < phrase.f_end; ++hole)
      if (hole->f_end <= phrase.f_end && is_tight(*hole)) gap_candidates_.push_back(*hole);
    auto offer = [&](std::initializer_list<PhrasePair> holes) {
      int32_t symbols = phrase.f_end - phrase.f_begin;
      for (const PhrasePair& hole : holes) symbols -= hole.f_end - hole.f_begin - 1;
      if (symbols > limits_.symbols) return;
      spell(phrase, holes);
      auto is_linked = [&](int32_t f) { return f >= 0 && !of_source_[f - f_offset_].empty(); };
      if (std::any_of(source.begin(), source.end(), is_linked) && is_new_place()) visit();
    };
    for (size_t a = 0; a < gap_candidates_.size(); ++a) {
      offer({gap_candidates_[a]});
      for (size_t b = a + 1; b < gap_candidates_.size(); ++b)
        if (gap_candidates_[b].f_begin > gap_candidates_[a].f_end)
          offer({gap_candidates_[a], gap_candidates_[b]});
    }
  }

  // The same words with wider or narrower gaps at the ends count once.
  bool is_new_place() {
    uint64_t hash = 1;
    for (const auto* side : {&source, &target})
      for (int32_t at : *side) hash = mix(hash, uint32_t(at));
    return places_.insert(hash);
  }

  // A word that is no phrase by itself still gets a rule: to the words it is linked to, or none.
  template <class Visit>
  void each_leftover_word(Visit visit) {
    for (int32_t f = 0; f < f_size_; ++f) {
      if (has_phrase_[f]) continue;
      source = {f_offset_ + f};
      target.clear();
      for (size_t i = 0; i < links_.size(); i += kLinkWidth)
        if (links_[i + 1] == f) target.push_back(e_offset_ + links_[i + 2]);
      std::sort(target.begin(), target.end());
      target.erase(std::unique(target.begin(), target.end()), target.end());
      gaps = 0;
      is_ahead = false;
      is_late = false;
      if (!target.empty()) note_order({f, f + 1, of_source_[f].low, of_source_[f].high + 1});
      visit();
    }
  }

  const AlignedCorpus& corpus_;
  ExtractionLimits limits_;
  // Of the sentence pair at hand:
  Span<int32_t> links_;
  int32_t f_offset_ = 0, e_offset_ = 0;  // where it starts in the corpus
  int32_t f_size_ = 0, e_size_ = 0;
  std::vector<Range> of_source_, of_target_;  // by position: what it is linked to
  std::vector<Range> before_, after_;  // by f: what the words before it are linked to; from it on
  std::vector<PhrasePair> phrases_, gap_candidates_;
  std::vector<bool> has_phrase_;  // by f: whether the word is a phrase by itself
  KeyIndex places_;               // of the rules with gaps so far
};

uint64_t hash_of(const std::vector<int32_t>& positions, Span<int32_t> tokens) {
  uint64_t hash = 1;
  for (int32_t at : positions) hash = mix(hash, uint32_t(at < 0 ? at : tokens[at]));
  return hash;
}

// How often each source side, or each target side, is seen.
class SideCounts {
 public:
  struct Counts {
    int32_t occurrences = 0, rules = 0;
  };

  void add(uint64_t hash, bool is_new_rule) {
    size_t number = index_.intern(hash);
    counts_.resize(index_.size());
    ++counts_[number].occurrences;
    if (is_new_rule) ++counts_[number].rules;
  }
  Counts operator[](uint64_t hash) const { return counts_[index_.find(hash)]; }

 private:
  KeyIndex index_;
  std::vector<Counts> counts_;
};

// Takes every occurrence twice: first to count(), and then to keep().
class RuleCounter {
 public:
  RuleCounter(const AlignedCorpus& corpus, int32_t least_count)
      : corpus_(corpus), least_count_(least_count) {}

  void count(const Extractor& rule) {
    uint64_t f = hash_of(rule.source, corpus_.source), e = hash_of(rule.target, corpus_.target);
    size_t number = index_.intern(mix(f, e));
    tallies_.resize(index_.size());
    Tally& tally = tallies_[number];
    bool is_new_rule = tally.count == 0;
    ++tally.count;
    sources_.add(f, is_new_rule);
    targets_.add(e, is_new_rule);
    uint32_t linking = linking_of(rule);
    if (tally.votes == 0) tally.linking = linking;
    tally.votes += tally.linking == linking ? 1 : -1;
  }

  void keep(const Extractor& rule, ExtractedRules& kept) {
    uint64_t f = hash_of(rule.source, corpus_.source), e = hash_of(rule.target, corpus_.target);
    Tally& tally = tallies_[index_.find(mix(f, e))];
    if (rule.gaps > 0 && tally.count < least_count_) return;
    if (tally.row < 0) {
      tally.row = int32_t(kept.source_starts.size() - 1);
      tally.votes = kNeedsPlace;
      SideCounts::Counts source = sources_[f], target = targets_[e];
      kept.counts.insert(kept.counts.end(), {tally.count, source.occurrences, source.rules,
                                             target.occurrences, target.rules, 0, 0});
      kept.source_starts.push_back(kept.source_starts.back() + int64_t(rule.source.size()));
      kept.target_starts.push_back(kept.target_starts.back() + int64_t(rule.target.size()));
      kept.source.resize(kept.source_starts.back());
      kept.target.resize(kept.target_starts.back());
    }
    size_t row = tally.row;
    int32_t* counts = &kept.counts[row * ExtractedRules::kColumns];
    if (rule.is_late)
      ++counts[ExtractedRules::kLateCount];
    else if (rule.is_ahead)
      ++counts[ExtractedRules::kAheadCount];
    if (tally.votes == kNeedsPlace && tally.linking == linking_of(rule)) {
      tally.votes = 0;
      std::copy(rule.source.begin(), rule.source.end(),
                kept.source.begin() + kept.source_starts[row]);
      std::copy(rule.target.begin(), rule.target.end(),
                kept.target.begin() + kept.target_starts[row]);
    }
  }

 private:
  // A rule is given by a place where it is linked inside in its usual way, which is chosen by Boyer
  // and Moore's majority vote.
  struct Tally {
    int32_t count = 0;
    int32_t votes = 0;  // for `linking`; in keep(), kNeedsPlace until such a place is found
    uint32_t linking = 0;
    int32_t row = -1;  // among the kept rules
  };
  static constexpr int32_t kNeedsPlace = -1;

  uint32_t linking_of(const Extractor& rule) const {
    return uint32_t(hash_of(rule.source, corpus_.tuples));
  }

  const AlignedCorpus& corpus_;
  int32_t least_count_;
  KeyIndex index_;
  std::vector<Tally> tallies_;
  SideCounts sources_, targets_;
};

}  // namespace

// The first pass counts by hashes alone, so that rules which are not kept take little memory.
ExtractedRules extract_rules(const AlignedCorpus& corpus, ExtractionLimits limits) {
  require(are_row_starts(corpus.source_starts, corpus.source.size()) &&
              are_row_starts(corpus.target_starts, corpus.target.size()) &&
              corpus.source_starts.size() == corpus.target_starts.size() &&
              corpus.tuples.size() == corpus.source.size() &&
              corpus.links.size() % kLinkWidth == 0 &&
              std::max(corpus.source.size(), corpus.target.size()) < size_t(INT32_MAX),
          "corpus arrays differ in length");
  Extractor extractor(corpus, limits);
  RuleCounter counter(corpus, limits.least_count);
  extractor.each_rule([&] { counter.count(extractor); });
  ExtractedRules kept;
  extractor.each_rule([&] { counter.keep(extractor, kept); });
  return kept;
}

}  // namespace wfst
