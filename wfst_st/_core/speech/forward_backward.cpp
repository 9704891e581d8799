#include "speech/forward_backward.h"

#include <functional>

#include "base/limits.h"

namespace wfst {
namespace {

constexpr double kNegligibleLogProb = -20;

double log_add(double a, double b) {
  double high = std::max(a, b);
  double difference = std::min(a, b) - high;
  return difference > kNegligibleLogProb ? high + std::log1p(std::exp(difference)) : high;
}

}  // namespace

double forward_backward(Span<float> scores, size_t width, Span<int32_t> columns,
                        Span<int32_t> starts, int32_t reach, double weight, double* occupancies) {
  auto frames = int32_t(width > 0 ? scores.size() / width : 0);
  size_t states = columns.size();
  require(
      states > 0 && starts.size() == states && starts[0] == 0 && reach >= 0 &&
          all_within(starts, 0, frames) && all_within(columns, 0, width) &&
          std::adjacent_find(starts.begin(), starts.end(), std::greater_equal<>()) == starts.end(),
      "the states do not fit the frames");

  // The tables hold only the band of frames that each state can take.
  auto first = [&](size_t s) { return std::max(starts[s] - reach, 0); };
  auto end = [&](size_t s) {
    return s + 1 < states ? std::min(starts[s + 1] + reach, frames) : frames;
  };
  std::vector<size_t> offset{0};
  for (size_t s = 0; s < states; ++s) offset.push_back(offset.back() + size_t(end(s) - first(s)));
  auto cell = [&](size_t s, int32_t t) { return offset[s] + t - first(s); };
  // The state before 0 wraps round, and so is outside too.
  auto at = [&](const std::vector<double>& table, size_t s, int32_t t) {
    bool is_inside = s < states && t >= first(s) && t < end(s);
    return is_inside ? table[cell(s, t)] : -kInfinity;
  };
  auto score = [&](size_t s, int32_t t) { return scores[t * width + columns[s]]; };

  std::vector<double> forward(offset.back());
  for (size_t s = 0; s < states; ++s)
    for (int32_t t = first(s); t < end(s); ++t) {
      bool is_start = s == 0 && t == 0;
      double before = is_start ? 0 : log_add(at(forward, s, t - 1), at(forward, s - 1, t - 1));
      forward[cell(s, t)] = score(s, t) + before;
    }
  double total = at(forward, states - 1, frames - 1);
  if (!occupancies) return total;

  std::vector<double> backward(offset.back());  // with the frame's own score
  for (size_t s = states; s-- > 0;)
    for (int32_t t = end(s); t-- > first(s);) {
      bool is_end = s + 1 == states && t + 1 == frames;
      double after = is_end ? 0 : log_add(at(backward, s, t + 1), at(backward, s + 1, t + 1));
      backward[cell(s, t)] = after + score(s, t);
      double log_posterior = at(forward, s, t) + after - total;
      if (log_posterior > kNegligibleLogProb)
        occupancies[t * width + columns[s]] += weight * std::exp(log_posterior);
    }
  return total;
}

}  // namespace wfst
