// The path closest to a reference: edit distance between a lattice and a sentence.
#include <optional>
#include <unordered_map>

#include "lattice/paths.h"

namespace wfst {

namespace {

constexpr size_t kFirstErrorLimit = 8;
constexpr size_t kCellsAtOnce = 1 << 19;
constexpr size_t kMaxCells = 60'000'000;

// The table has a row for each lattice state and a column for each position in the reference. Only
// cells that can still end within a limit on errors are filled, and a row is dropped once its arcs
// are followed. To find the path, halves of the table are filled again, the later one first.
class EditSearch {
 public:
  EditSearch(const WeighedLattice& lattice, Span<int32_t> reference)
      : lattice_(lattice), reference_(reference), incoming_(lattice.incoming()) {
    for (double cost : lattice.final_cost)
      words_left_.push_back(cost < kInfinity ? Range{0, 0} : Range{INT32_MAX - 1, 0});
    last_target_.assign(lattice.states(), 0);
    for (size_t a = lattice.arcs.size(); a-- > 0;) {
      auto source = lattice.arcs[a].source, target = lattice.arcs[a].target;
      Range& here = words_left_[source];
      Range next = words_left_[target];
      int32_t word = lattice.word(int32_t(a)) == kEpsilon ? 0 : 1;
      here = {std::min(here.least, next.least + word), std::max(here.most, next.most + word)};
      last_target_[source] = std::max(last_target_[source], target);
    }
  }

  // Gives nothing if every path has more than `limit` errors.
  std::optional<OraclePath> run(int32_t limit) {
    limit_ = limit;
    scratch_.assign(reference_.size() + 2, Cell{});
    cells_before_ = {0};
    Rows rows;
    Cell best;
    size_t held = 0;
    for (int32_t state = 0; state < lattice_.states(); ++state) {
      const Row& row = fill_row(state, rows);
      cells_before_.push_back(cells_before_.back() + row.size());
      check_search_size(held += row.size(), kMaxCells);
      if (!row.empty() && size_t(row.back().position) == reference_.size()) {
        Cell total = row.back();
        total.cost += lattice_.final_cost[state];
        if (total.cost < kInfinity && total.beats(best)) {
          best = total;
          cursor_ = {state, total.position};
        }
      }
      held -= drop_used_rows(state, rows);
    }
    if (best.errors > limit) return std::nullopt;
    OraclePath path{{}, best.errors};
    trace_back(0, cursor_.state + 1, {}, path.arcs);
    std::reverse(path.arcs.begin(), path.arcs.end());
    return path;
  }

 private:
  struct Range {
    int32_t least, most;
  };
  struct Cell {
    int32_t errors = INT32_MAX;
    int32_t position = 0;  // how many reference words are used
    int32_t from = -1;     // the position of the cell before; -1 at the start
    int32_t arc = -1;      // that led here; -1 for a deletion
    double cost = 0;
    bool beats(const Cell& other) const {
      return errors != other.errors ? errors < other.errors : cost < other.cost;
    }
  };
  struct Place {
    int32_t state, position;
  };
  using Row = std::vector<Cell>;                  // by rising position
  using Rows = std::unordered_map<int32_t, Row>;  // by state

  // Moves the cursor back through the states from `begin` to `end`. `rows` lead into `begin`.
  void trace_back(int32_t begin, int32_t end, Rows rows, std::vector<int32_t>& arcs) {
    if (cursor_.state < begin) return;
    if (end - begin > 1 && cells_before_[end] - cells_before_[begin] > kCellsAtOnce) {
      int32_t middle = begin + (end - begin) / 2;
      Rows later = rows;
      for (int32_t state = begin; state < middle; ++state) {
        fill_row(state, later);
        drop_used_rows(state, later);
      }
      trace_back(middle, end, std::move(later), arcs);
      trace_back(begin, middle, std::move(rows), arcs);
      return;
    }
    for (int32_t state = begin; state <= cursor_.state; ++state) fill_row(state, rows);
    while (cursor_.state >= begin) {
      const Row& row = rows[cursor_.state];
      const Cell& cell = *std::partition_point(
          row.begin(), row.end(), [&](const Cell& c) { return c.position < cursor_.position; });
      cursor_.position = cell.from;
      if (cell.from < 0) cursor_.state = -1;
      if (cell.arc < 0) continue;
      arcs.push_back(cell.arc);
      cursor_.state = lattice_.arcs[cell.arc].source;
    }
  }

  // Those that no state after this one needs. Gives the number of their cells.
  size_t drop_used_rows(int32_t state, Rows& rows) const {
    size_t cells = 0;
    for (int32_t a : incoming_[state]) {
      auto row = rows.find(lattice_.arcs[a].source);
      if (row == rows.end() || last_target_[row->first] != state) continue;
      cells += row->second.size();
      rows.erase(row);
    }
    return cells;
  }

  const Row& fill_row(int32_t state, Rows& rows) {
    auto length = int32_t(reference_.size());
    int32_t low = length + 1, high = -1;  // the first and last positions of scratch_ in use
    auto offer = [&](const Cell& cell) {
      if (cell.errors > limit_ || cell.position > length) return;
      if (!cell.beats(scratch_[cell.position])) return;
      scratch_[cell.position] = cell;
      low = std::min(low, cell.position);
      high = std::max(high, cell.position);
    };
    if (state == 0) offer({0, 0, -1, -1, 0});
    for (int32_t a : incoming_[state]) {
      int32_t word = lattice_.word(a);
      for (const Cell& cell : rows[lattice_.arcs[a].source]) {
        double cost = cell.cost + lattice_.arc_cost[a];
        int32_t at = cell.position;
        if (word == kEpsilon) {
          offer({cell.errors, at, at, a, cost});
          continue;
        }
        offer({cell.errors + 1, at, at, a, cost});  // an insertion
        if (at < length)
          offer({cell.errors + (word == reference_[at] ? 0 : 1), at + 1, at, a, cost});
      }
    }
    Row& row = rows[state];
    row.reserve(std::max(high - low + 2, 0));
    for (int32_t position = low; position <= high; ++position) {
      Cell cell = scratch_[position];
      if (cell.errors > limit_) continue;
      scratch_[position] = {};
      // Too many words left in the lattice, or too few, are errors still to come.
      int32_t left = length - position;
      int32_t errors_to_come =
          std::max(words_left_[state].least - left, left - words_left_[state].most);
      if (errors_to_come > limit_ - cell.errors) continue;
      offer({cell.errors + 1, position + 1, position, -1, cell.cost});  // a deletion
      row.push_back(cell);
    }
    return row;
  }

  const WeighedLattice& lattice_;
  Span<int32_t> reference_;
  Buckets incoming_;
  std::vector<Range> words_left_;     // on the paths from each state
  std::vector<int32_t> last_target_;  // by state, of its arcs
  std::vector<size_t> cells_before_;  // by state
  std::vector<Cell> scratch_;         // the row being filled, by position
  int32_t limit_ = 0;                 // on errors
  Place cursor_{};                    // how far back the path has been traced
};

}  // namespace

OraclePath closest_path(const WeighedLattice& lattice, Span<int32_t> reference) {
  EditSearch search(lattice, reference);
  // Doubling the limit keeps long, nearly right lattices close to linear time.
  size_t most_errors = lattice.states() + reference.size();
  for (size_t limit = kFirstErrorLimit;; limit *= 2) {
    if (auto path = search.run(int32_t(limit))) return std::move(*path);
    if (limit >= most_errors) return {{}, int32_t(reference.size())};
  }
}

}  // namespace wfst
