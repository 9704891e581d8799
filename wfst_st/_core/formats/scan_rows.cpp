// The text form of Kaldi lattices and of OpenFst automata.
#include <array>

#include "base/hash.h"
#include "formats/numbers.h"
#include "formats/scan.h"

namespace wfst {
namespace {

// Takes what comes before `separator` off the front of `text`.
std::string_view take_until(std::string_view& text, char separator) {
  std::string_view head = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(text.size(), head.size() + 1));
  return head;
}

// One more than the longest row has, so that too many can be told.
using Fields = std::array<std::string_view, 6>;

// Gives how many of `fields` were filled.
size_t split(std::string_view row, Fields& fields) {
  auto is_space = [](char c) { return c == ' ' || c == '\t' || c == '\r'; };
  size_t count = 0;
  for (size_t at = 0; count < fields.size();) {
    while (at < row.size() && is_space(row[at])) ++at;
    size_t from = at;
    while (at < row.size() && !is_space(row[at])) ++at;
    if (at == from) break;
    fields[count++] = row.substr(from, at - from);
  }
  return count;
}

class RowScanner {
 public:
  RowScanner(std::string_view text, RowLayout layout) : text_(text), layout_(layout) {}

  RawLattice run(std::string_view epsilon, bool must_be_whole) {
    for (std::string_view rest = text_; !rest.empty();) scan_row(take_until(rest, '\n'));
    if (must_be_whole) {
      for (const Arc& arc : lattice_.arcs)
        if (arc.target != kFinal && states_with_rows_.find(arc.target) < 0)
          throw ScanError{"a row for every state", text_.size()};
    }
    return layout_ == RowLayout::kPlain ? merge_frame_chains(lattice_, epsilon)
                                        : std::move(lattice_);
  }

 private:
  void scan_row(std::string_view row) {
    Fields fields;
    size_t count = split(row, fields);
    if (count == 0) return;
    int32_t source = scan_index(fields[0], "a state number");
    if (lattice_.start < 0) lattice_.start = source;
    states_with_rows_.intern(source);
    double costs[2] = {0, 0};
    if (count <= 2) {  // a final state
      if (count == 1 || scan_weight(fields[1], costs)) lattice_.add({source, kFinal, 0}, costs);
      return;
    }
    bool two_labels = layout_ == RowLayout::kPlain || layout_ == RowLayout::kTransducer;
    size_t word_field = two_labels ? 3 : 2;
    size_t weight_field = word_field + 1;
    if (count <= word_field || count > weight_field + 1)
      fail(two_labels ? "an arc of 4 or 5 fields, like the others"
                      : "an arc of 3 or 4 fields, like the others",
           fields[0]);
    int32_t target = scan_index(fields[1], "a state number");
    if (layout_ == RowLayout::kPlain) {
      int32_t frame = scan_index(fields[2], "a transition id");
      if (frame != 0) lattice_.frames.push_back(frame);
    }
    if (count > weight_field && !scan_weight(fields[weight_field], costs))
      fail("a finite weight on an arc", fields[weight_field]);
    lattice_.add({source, target, lattice_.label_of(fields[word_field])}, costs);
  }

  // False for the infinite weight, which marks a state as not final.
  bool scan_weight(std::string_view field, double* costs) {
    size_t commas = 0;
    const char* expected = "a weight such as 1.5";
    if (layout_ == RowLayout::kPlain) {
      commas = 1;
      expected = "a weight such as 1.5,2";
    } else if (layout_ == RowLayout::kCompact) {
      commas = 2;
      expected = "a weight such as 1.5,2,3_4 or 1.5,2,";
    }
    bool two_costs = commas > 0;
    if (size_t(std::count(field.begin(), field.end(), ',')) != commas) fail(expected, field);
    std::string_view rest = field;
    if (!parse_number(take_until(rest, ','), costs[0])) fail(expected, field);
    if (two_costs && !parse_number(take_until(rest, ','), costs[1])) fail(expected, field);
    if (costs[0] == kInfinity && (!two_costs || costs[1] == kInfinity)) return false;
    if (!is_cost(costs[0]) || !is_cost(costs[1])) fail("finite costs", field);
    while (!rest.empty())
      lattice_.frames.push_back(scan_index(take_until(rest, '_'), "a transition id"));
    return true;
  }

  int32_t scan_index(std::string_view field, const char* expected) const {
    int32_t value;
    if (!parse_index(field, value)) fail(expected, field);
    return value;
  }

  [[noreturn]] void fail(const char* expected, std::string_view field) const {
    throw ScanError{expected, size_t(field.data() - text_.data())};
  }

  std::string_view text_;
  RowLayout layout_;
  RawLattice lattice_;
  KeyIndex states_with_rows_;
};

}  // namespace

RawLattice scan_rows(std::string_view text, RowLayout layout, std::string_view epsilon,
                     bool must_be_whole) {
  return RowScanner(text, layout).run(epsilon, must_be_whole);
}

}  // namespace wfst
