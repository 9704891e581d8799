// The states and arcs of OpenFst's binary vector format, with Kaldi's weight types.
#include <cstring>

#include "base/hash.h"
#include "formats/scan.h"

namespace wfst {
namespace {

class BinaryScanner {
 public:
  BinaryScanner(std::string_view data, size_t& offset, WeightLayout layout)
      : data_(data), at_(offset), layout_(layout) {}

  RawLattice run(int64_t start, int64_t states) {
    size_t began_at = at_;
    int32_t state = 0;
    for (; states < 0 ? at_ < data_.size() : state < states; ++state) scan_state(state);
    if (highest_target_ >= state)
      throw ScanError{"an arc to a state that exists", highest_target_at_};
    if (start < -1 || start >= state) throw ScanError{"a start state that exists", began_at};
    lattice_.start = int32_t(start);
    for (uint64_t label : labels_.keys()) lattice_.words.push_back(std::to_string(label));
    return layout_.frames_on_input ? merge_frame_chains(lattice_, "0") : std::move(lattice_);
  }

 private:
  void scan_state(int32_t state) {
    double costs[2];
    if (scan_weight(costs)) lattice_.add({state, kFinal, 0}, costs);
    auto arcs = read<int64_t>();
    if (arcs < 0) throw ScanError{"a count of arcs", at_ - sizeof arcs};
    for (int64_t a = 0; a < arcs; ++a) scan_arc(state);
  }

  void scan_arc(int32_t source) {
    size_t arc_at = at_;
    auto input = read<int32_t>();
    auto output = read<int32_t>();
    if (input < 0 || output < 0) throw ScanError{"labels of 0 or more", arc_at};
    if (layout_.frames_on_input && input != 0) lattice_.frames.push_back(input);
    double costs[2];
    if (!scan_weight(costs)) throw ScanError{"a finite weight on an arc", arc_at};
    size_t target_at = at_;
    auto target = read<int32_t>();
    if (target < 0) throw ScanError{"a state number", target_at};
    if (target > highest_target_) {
      highest_target_ = target;
      highest_target_at_ = target_at;
    }
    lattice_.add({source, target, labels_.intern(output)}, costs);
  }

  // False for the infinite weight, which marks a state as not final.
  bool scan_weight(double* costs) {
    size_t weight_at = at_;
    auto cost = [&] { return layout_.float_bytes == 4 ? read<float>() : read<double>(); };
    costs[0] = cost();
    costs[1] = layout_.costs == 2 ? cost() : 0;
    bool infinite = costs[0] == kInfinity && (layout_.costs == 1 || costs[1] == kInfinity);
    if (!infinite && !(is_cost(costs[0]) && is_cost(costs[1])))
      throw ScanError{"finite costs", weight_at};
    int32_t frames = layout_.has_frames ? read<int32_t>() : 0;
    if (frames < 0) throw ScanError{"a count of transition ids", at_ - sizeof frames};
    for (int32_t i = 0; i < frames; ++i) {
      auto frame = read<int32_t>();
      if (frame < 0 || frame == INT32_MAX) throw ScanError{"a transition id", at_ - sizeof frame};
      if (!infinite) lattice_.frames.push_back(frame);
    }
    return !infinite;
  }

  template <class T>
  T read() {
    if (data_.size() - at_ < sizeof(T)) throw ScanError{"more states and arcs", data_.size()};
    T value;
    std::memcpy(&value, data_.data() + at_, sizeof value);
    at_ += sizeof value;
    return value;
  }

  std::string_view data_;
  size_t& at_;
  WeightLayout layout_;
  RawLattice lattice_;
  KeyIndex labels_;
  int32_t highest_target_ = -1;  // checked once the number of states is known
  size_t highest_target_at_ = 0;
};

}  // namespace

RawLattice scan_binary(std::string_view data, size_t& offset, int64_t start, int64_t states,
                       WeightLayout layout) {
  require(offset <= data.size() && data.size() < size_t(INT32_MAX), "offset outside the data");
  return BinaryScanner(data, offset, layout).run(start, states);
}

}  // namespace wfst
