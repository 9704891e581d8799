// Checks that the words of a translation and of its source bear one another out.
//
// A word has two groups of witnesses, which are words of the other language. A group's cost is due
// if the other sentence has none of it; see wfst_st/translate/wording/witnesses.py. Threads may
// share one Witnesses.
#include <string_view>
#include <unordered_map>

#include "translate/bind.h"

namespace wfst {
namespace {

constexpr int32_t kGroups = 2;  // of each word

// One language's words; each group's start among the witnesses, and one more; those; and the costs.
using SideArrays = std::tuple<Strings, Ints, Ints, Floats>;

class Side {
 public:
  Side(const SideArrays& arrays, size_t other_words)
      : words_(std::get<0>(arrays)),
        starts_(std::get<1>(arrays)),
        witnesses_(std::get<2>(arrays)),
        costs_(std::get<3>(arrays)) {
    require(costs_.size() == kGroups * words_.size() && starts_.size() == costs_.size() + 1 &&
                are_row_starts(span(starts_), witnesses_.size()) &&
                all_within(span(witnesses_), 0, other_words),
            "the witnesses do not fit the vocabularies");
    ids_.reserve(words_.size());
    for (size_t id = 0; id < words_.size(); ++id) ids_.emplace(words_[id], int32_t(id));
  }
  Side(const Side&) = delete;  // ids_ points into words_

  // The distinct words of the text that it knows, sorted.
  void read(std::string_view text, std::vector<int32_t>& ids) const {
    ids.clear();
    for (size_t start = 0; start < text.size();) {
      size_t end = std::min(text.find(' ', start), text.size());
      auto found = ids_.find(text.substr(start, end - start));
      if (found != ids_.end()) ids.push_back(found->second);
      start = end + 1;
    }
    std::sort(ids.begin(), ids.end());
    ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
  }

  double cost(const std::vector<int32_t>& own, const std::vector<int32_t>& other) const {
    Span<int32_t> starts = span(starts_);
    auto is_there = [&](int32_t id) { return std::binary_search(other.begin(), other.end(), id); };
    double total = 0;
    for (int32_t id : own) {
      for (int32_t group = kGroups * id; group < kGroups * (id + 1); ++group) {
        Span<int32_t> members = span(witnesses_).slice(starts[group], starts[group + 1]);
        if (std::none_of(members.begin(), members.end(), is_there)) total += span(costs_)[group];
      }
    }
    return total;
  }

 private:
  Strings words_;
  Ints starts_, witnesses_;
  Floats costs_;
  std::unordered_map<std::string_view, int32_t> ids_;
};

class Witnesses {
 public:
  Witnesses(const SideArrays& source, const SideArrays& target)
      : source_(source, std::get<0>(target).size()), target_(target, std::get<0>(source).size()) {}

  std::vector<double> costs(const Strings& sources, const Strings& texts) const {
    require(sources.size() == texts.size(), "each translation needs its source");
    std::vector<double> costs;
    std::vector<int32_t> source, target;
    for (size_t i = 0; i < texts.size(); ++i) {
      source_.read(sources[i], source);
      target_.read(texts[i], target);
      costs.push_back(source_.cost(source, target) + target_.cost(target, source));
    }
    return costs;
  }

 private:
  Side source_, target_;
};

}  // namespace

void bind_witnesses(nb::module_& m) {
  nb::class_<Witnesses>(m, "Witnesses")
      .def(nb::init<const SideArrays&, const SideArrays&>())
      .def("costs", &Witnesses::costs);
}

}  // namespace wfst
