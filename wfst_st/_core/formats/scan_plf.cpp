// PLF as Moses, cdec, Joshua and Python's repr write it.
#include "formats/numbers.h"
#include "formats/scan.h"

namespace wfst {
namespace {

class PlfScanner {
 public:
  PlfScanner(std::string_view text, bool probabilities, double zero_cost)
      : text_(text), probabilities_(probabilities), zero_cost_(zero_cost) {}

  PlfLattice run() {
    int32_t nodes = 0;
    expect('(', "'(' to open the lattice");
    while (!accept(')')) {
      expect('(', "'(' to open a node, or ')' to close the lattice");
      while (!accept(')')) {
        scan_arc(nodes);
        accept(',');
      }
      accept(',');
      ++nodes;
    }
    skip_spaces();
    if (at_ < text_.size()) fail("the end of the line");
    if (highest_target_ > nodes)
      throw ScanError{"a jump that ends inside the lattice", highest_target_at_};
    arcs_.push_back({nodes, kFinal, 0});

    RawLattice& lattice = result_.lattice;
    lattice.start = 0;
    lattice.width = result_.cost_names.size();
    lattice.costs.assign(arcs_.size() * lattice.width, 0);
    for (const Cost& cost : costs_)
      lattice.costs[cost.arc * lattice.width + cost.column] = cost.value;
    lattice.frame_starts.assign(arcs_.size() + 1, 0);
    lattice.arcs = std::move(arcs_);
    return std::move(result_);
  }

 private:
  // Costs are laid out at the end, since a later arc may name a new kind.
  struct Cost {
    size_t arc, column;
    double value;
  };
  static constexpr size_t kMaxCostNames = 32;

  void scan_arc(int32_t node) {
    expect('(', "'(' to open an arc, or ')' to close the node");
    int32_t label = result_.lattice.label_of(scan_quoted());
    expect(',', "',' after the word");
    size_t unnamed = 0;
    while (true) {  // scores, until the number before ')' turns out to be the jump
      if (accept('{')) {
        scan_named_scores();
        expect(',', "',' and the jump");
        continue;
      }
      std::string_view field = scan_unquoted();
      size_t field_at = at_ - field.size();
      bool comma = accept(',');
      if (accept(')')) return end_arc(node, label, field, field_at);
      if (!comma) fail("',' or ')' after the number");
      if (size_t equals = field.rfind('='); equals != field.npos) {
        add_cost(field.substr(0, equals), -number(field.substr(equals + 1), field_at));
      } else {
        double cost = unnamed_cost(field, field_at);
        ++unnamed;
        add_cost(unnamed == 1 ? "graph" : "score" + std::to_string(unnamed), cost);
      }
    }
  }

  void end_arc(int32_t node, int32_t label, std::string_view field, size_t field_at) {
    int32_t jump;
    if (!parse_index(field, jump) || jump < 1 || jump > INT32_MAX - 1 - node)
      throw ScanError{"a jump of 1 or more (a lattice has no cycles)", field_at};
    if (node + jump > highest_target_) {
      highest_target_ = node + jump;
      highest_target_at_ = field_at;
    }
    arcs_.push_back({node, node + jump, label});
  }

  void scan_named_scores() {
    while (!accept('}')) {
      std::string name = scan_quoted();
      expect(':', "':' after the score's name");
      std::string_view field = scan_unquoted();
      add_cost(name, -number(field, at_ - field.size()));
      accept(',');
    }
  }

  double unnamed_cost(std::string_view field, size_t field_at) {
    double score = number(field, field_at);
    result_.lowest = std::min(result_.lowest, score);
    result_.highest = std::max(result_.highest, score);
    if (!probabilities_) return -score;
    return score > 0 ? -std::log(score) : zero_cost_;
  }

  double number(std::string_view field, size_t field_at) const {
    double value;
    if (!parse_number(field, value) || !is_cost(value)) throw ScanError{"a finite score", field_at};
    return value;
  }

  void add_cost(std::string_view name, double value) {
    auto& names = result_.cost_names;
    size_t column = std::find(names.begin(), names.end(), name) - names.begin();
    if (column == kMaxCostNames) fail("at most 32 kinds of score");
    if (column == names.size()) names.emplace_back(name);
    costs_.push_back({arcs_.size(), column, value + 0.0});  // adding zero turns -0 into 0
  }

  std::string scan_quoted() {
    accept('u');  // as Python 2 wrote them
    char quote = '\'';
    if (!accept(quote)) {
      quote = '"';
      expect(quote, "a word in quotes");
    }
    std::string word;
    for (; at_ < text_.size() && text_[at_] != quote; ++at_) {
      if (text_[at_] == '\\' && at_ + 1 < text_.size()) ++at_;
      word += text_[at_];
    }
    expect(quote, "the closing quote");
    return word;
  }

  std::string_view scan_unquoted() {
    skip_spaces();
    size_t from = at_;
    for (; at_ < text_.size(); ++at_) {
      char c = text_[at_];
      if (c == ',' || c == ')' || c == '}' || c == '(' || is_space(c)) break;
    }
    if (at_ == from) fail("a number");
    return text_.substr(from, at_ - from);
  }

  static bool is_space(char c) { return c == ' ' || c == '\t' || c == '\r' || c == '\n'; }

  void skip_spaces() {
    while (at_ < text_.size() && is_space(text_[at_])) ++at_;
  }

  bool accept(char c) {
    skip_spaces();
    if (at_ >= text_.size() || text_[at_] != c) return false;
    ++at_;
    return true;
  }

  void expect(char c, const char* what) {
    if (!accept(c)) fail(what);
  }

  [[noreturn]] void fail(const char* expected) const { throw ScanError{expected, at_}; }

  std::string_view text_;
  bool probabilities_;
  double zero_cost_;
  size_t at_ = 0;
  int32_t highest_target_ = 0;  // checked once the number of nodes is known
  size_t highest_target_at_ = 0;
  std::vector<Arc> arcs_;
  std::vector<Cost> costs_;
  PlfLattice result_;
};

}  // namespace

PlfLattice scan_plf(std::string_view text, bool probabilities, double zero_cost) {
  return PlfScanner(text, probabilities, zero_cost).run();
}

}  // namespace wfst
