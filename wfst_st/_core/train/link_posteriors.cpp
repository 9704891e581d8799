#include "train/link_posteriors.h"

#include <numeric>

namespace wfst {

void LinkPosteriors::normalize_rows() {
  for (size_t t = 0; t < length_; ++t) {
    double* row = &link_[t * states_];
    double total = std::accumulate(row, row + states_, null_[t] * states_);
    for (size_t i = 0; i < states_; ++i) row[i] /= total;
  }
}

// A jump's place among the weights. Positions count from 1: 0 is before the sentence and
// states + 1 after it.
int32_t LinkPosteriors::bucket(size_t from, size_t to) const {
  JumpKind kind = kInsideSentence;
  if (from == 0) kind = kIntoSentence;
  if (to > states_) kind = kOutOfSentence;
  int32_t reach = buckets_ / 2;
  return kind * buckets_ + reach + std::clamp(int32_t(to) - int32_t(from), -reach, reach);
}

// A row for each position, with the probability of each state and then the weight of ending.
const std::vector<double>& LinkPosteriors::transitions() {
  std::vector<double>& table = transitions_[states_];
  if (!table.empty()) return table;
  int32_t longest_exit = kJumpKinds * buckets_ - 1;
  int32_t sharing_longest_exit = int32_t(states_) + 2 - buckets_ / 2;
  std::vector<int32_t> sharing;  // by bucket: how many jumps from here fall in it
  for (size_t from = 0; from <= states_; ++from) {
    sharing.assign(model_.jumps.size(), 0);
    for (size_t to = 1; to <= states_; ++to) ++sharing[bucket(from, to)];
    double total = 0;
    for (size_t b = 0; b < sharing.size(); ++b)
      if (sharing[b] > 0) total += model_.jumps[b];
    for (size_t to = 1; to <= states_; ++to)
      table.push_back(model_.jumps[bucket(from, to)] / sharing[bucket(from, to)] / total);
    int32_t exit = bucket(from, states_ + 1);
    table.push_back(model_.jumps[exit] / (exit == longest_exit ? sharing_longest_exit : 1));
  }
  return table;
}

void LinkPosteriors::forward(const std::vector<double>& transition) {
  size_t width = states_ + 1;
  forward_.assign((length_ + 1) * width, 0);
  entered_.assign(length_ * states_, 0);
  scale_.resize(length_);
  forward_[0] = 1;
  for (size_t t = 0; t < length_; ++t) {
    const double* before = &forward_[t * width];
    double* after = &forward_[(t + 1) * width];
    double* entered = &entered_[t * states_];
    for (size_t from = 0; from < width; ++from)
      for (size_t i = 0; i < states_; ++i)
        entered[i] += before[from] * transition[from * width + i];
    double total = null_[t];
    for (size_t i = 0; i < states_; ++i) {
      entered[i] *= link_[t * states_ + i];
      total += entered[i];
    }
    scale_[t] = 1 / total;
    for (size_t from = 0; from < width; ++from) after[from] = before[from] * null_[t] * scale_[t];
    for (size_t i = 0; i < states_; ++i) {
      entered[i] *= scale_[t];
      after[i + 1] += entered[i];
    }
  }
}

void LinkPosteriors::backward(const std::vector<double>& transition) {
  size_t width = states_ + 1;
  jump_mass_.assign(width * width, 0);
  backward_.resize(width);
  onward_.resize(states_);
  double ending = 0;
  for (size_t from = 0; from < width; ++from)
    ending += forward_[length_ * width + from] * transition[from * width + states_];
  for (size_t from = 0; from < width; ++from) {
    backward_[from] = transition[from * width + states_] / ending;
    jump_mass_[from * width + states_] = forward_[length_ * width + from] / ending;
  }
  for (size_t t = length_; t-- > 0;) {
    for (size_t i = 0; i < states_; ++i) {
      onward_[i] = link_[t * states_ + i] * backward_[i + 1] * scale_[t];
      link_[t * states_ + i] = entered_[t * states_ + i] * backward_[i + 1];
    }
    for (size_t from = 0; from < width; ++from) {
      double total = backward_[from] * null_[t] * scale_[t];
      double here = forward_[t * width + from];
      for (size_t i = 0; i < states_; ++i) total += transition[from * width + i] * onward_[i];
      for (size_t i = 0; i < states_; ++i) jump_mass_[from * width + i] += here * onward_[i];
      backward_[from] = total;
    }
  }
}

void LinkPosteriors::forward_backward(int64_t* jump_counts) {
  const std::vector<double>& transition = transitions();
  forward(transition);
  backward(transition);
  if (!jump_counts) return;
  size_t width = states_ + 1;
  for (size_t from = 0; from < width; ++from)
    for (size_t i = 0; i < width; ++i)
      jump_counts[bucket(from, i + 1)] +=
          fixed_point(jump_mass_[from * width + i] * transition[from * width + i]);
}

}  // namespace wfst
