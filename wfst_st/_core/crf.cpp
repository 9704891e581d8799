#include "crf.h"

#include <cmath>
#include <numeric>

namespace wfst {

void CrfShape::validate(size_t weights, size_t transitions) const {
  require(tags > 0 && tags < 0x7FFF && parts_of_tag.size() % tags == 0 && part.size() == weights &&
              transitions == (tags + 1) * (tags + 1) && are_row_starts(first_weight, weights) &&
              all_within(part, 0, parts) && all_within(parts_of_tag, 0, parts),
          "the tagger's arrays do not fit together");
}

void Sequences::validate(const CrfShape& shape) const {
  require(are_row_starts(first_feature, features.size()) &&
              are_row_starts(first_position, first_feature.size() - 1) &&
              all_within(features, 0, shape.first_weight.size() - 1),
          "the features do not fit the tagger");
}

namespace {

// Forward-backward over one sequence, keeping at each position only the tags that are in the
// running. Soon that is a handful, however many tags there are.
class Chain {
 public:
  explicit Chain(const CrfShape& shape) : shape_(shape), tags_(shape.tags), by_part_(shape.parts) {}

  void score(Span<int32_t> features, const float* weights, float scale, float* by_tag) {
    std::fill(by_part_.begin(), by_part_.end(), 0);
    for (int32_t feature : features)
      for (int64_t w = shape_.first_weight[feature]; w < shape_.first_weight[feature + 1]; ++w)
        by_part_[shape_.part[w]] += weights[w];
    for (size_t tag = 0; tag < tags_; ++tag) {
      by_tag[tag] = 0;
      for (int32_t part : parts(tag)) by_tag[tag] += scale * by_part_[part];
    }
  }

  Span<int32_t> parts(size_t tag) const {
    size_t width = shape_.parts_of_tag.size() / tags_;
    return shape_.parts_of_tag.slice(tag * width, (tag + 1) * width);
  }

  // Calls link(position, tag before, tag, posterior), from the boundary after the end backwards.
  // `moves` are the transitions' exponentials. Returns the log of the total.
  template <class Link>
  double run(const float* scores, size_t length, const float* moves, Link link) {
    live_.assign(1, {int32_t(tags_), 1, 0, 0});
    starts_ = {0, 1};
    double log_total = 0;
    for (size_t t = 0; t <= length; ++t) {
      entering_.assign(tags_ + 1, 0);
      for (size_t i = starts_[t]; i < starts_[t + 1]; ++i) {
        const float* row = moves + live_[i].tag * (tags_ + 1);
        float forward = live_[i].forward;
        for (size_t tag = 0; tag <= tags_; ++tag) entering_[tag] += forward * row[tag];
      }
      log_total += t < length ? keep_likely(scores + t * tags_) : keep_boundary();
      starts_.push_back(live_.size());
    }
    live_.back().backward = 1;
    for (size_t t = length + 1; t-- > 0;) {
      for (size_t i = starts_[t]; i < starts_[t + 1]; ++i) {
        for (size_t j = starts_[t + 1]; j < starts_[t + 2]; ++j) {
          float onward =
              moves[live_[i].tag * (tags_ + 1) + live_[j].tag] * live_[j].emit * live_[j].backward;
          live_[i].backward += onward;
          link(t, live_[i].tag, live_[j].tag, live_[i].forward * onward);
        }
      }
    }
    return log_total;
  }

 private:
  struct Live {
    int32_t tag;
    float forward, emit, backward;
  };

  double keep_likely(const float* scores) {
    float top = *std::max_element(scores, scores + tags_), total = 0;
    emit_.resize(tags_);
    for (size_t tag = 0; tag < tags_; ++tag) {
      emit_[tag] = scores[tag] > top - 25 ? std::exp(scores[tag] - top) : 0;
      total += entering_[tag] *= emit_[tag];
    }
    for (size_t tag = 0; tag < tags_; ++tag)
      if (entering_[tag] > 1e-5f * total)
        live_.push_back({int32_t(tag), entering_[tag] / total, emit_[tag] / total, 0});
    return top + std::log(total);
  }

  double keep_boundary() {
    live_.push_back({int32_t(tags_), 1, 1 / entering_[tags_], 0});
    return std::log(entering_[tags_]);
  }

  const CrfShape& shape_;
  size_t tags_;
  std::vector<float> by_part_, entering_, emit_;
  std::vector<Live> live_;
  std::vector<size_t> starts_;
};

Span<int32_t> features_at(const Sequences& sequences, int64_t position) {
  return sequences.features.slice(sequences.first_feature[position],
                                  sequences.first_feature[position + 1]);
}

class Trainer {
 public:
  Trainer(const CrfShape& shape, const Sequences& sequences, Span<int32_t> gold,
          CrfTraining training)
      : shape_(shape),
        sequences_(sequences),
        gold_(gold),
        training_(training),
        chain_(shape),
        first_transition_(shape.part.size()),
        moves_((shape.tags + 1) * (shape.tags + 1), 1),
        weights_(first_transition_ + moves_.size()),
        squares_(weights_.size(), 0.1f),
        by_part_(shape.parts),
        random_(training.seed) {}

  std::vector<float> run() {
    std::vector<size_t> order(sequences_.first_position.size() - 1);
    std::iota(order.begin(), order.end(), 0);
    std::vector<float> mean(weights_.size());
    int32_t averaged = (training_.epochs + 1) / 2;
    for (int32_t left = training_.epochs; left > 0; --left) {
      for (size_t i = order.size(); i > 1; --i) std::swap(order[i - 1], order[random() % i]);
      for (size_t sequence : order) learn(sequence);
      if (left > averaged) continue;
      for (size_t w = 0; w < mean.size(); ++w) mean[w] += weights_[w] / averaged;
    }
    return mean;
  }

 private:
  uint64_t random() { return mix(mix(++random_, 1), 2); }  // the same in every standard library

  void step(size_t w, float gradient) {
    squares_[w] += gradient * gradient;
    weights_[w] += float(training_.rate) * gradient / std::sqrt(squares_[w]);
  }

  void learn(size_t sequence) {
    int64_t first = sequences_.first_position[sequence];
    size_t length = sequences_.first_position[sequence + 1] - first, tags = shape_.tags;
    scores_.resize(length * tags);
    kept_.resize(std::max(kept_.size(), length));
    for (size_t t = 0; t < length; ++t) {
      kept_[t].clear();
      for (int32_t feature : features_at(sequences_, first + t))
        if ((random() & 0xFFFF) >= training_.dropout * 0x10000) kept_[t].push_back(feature);
      chain_.score(kept_[t], weights_.data(), float(1 / (1 - training_.dropout)),
                   &scores_[t * tags]);
      scores_[t * tags + gold_[first + t]] -= float(training_.margin);
    }
    errors_.assign(length * tags, 0);
    links_.clear();
    link_errors_.clear();
    auto count = [&](size_t t, int32_t from, int32_t to, float error) {
      if (t < length) errors_[t * tags + to] += error;
      if (std::abs(error) < 1e-4f) return;
      size_t index = links_.intern(from * (tags + 1) + to);
      link_errors_.resize(links_.size());
      link_errors_[index] += error;
    };
    chain_.run(scores_.data(), length, moves_.data(),
               [&](size_t t, int32_t from, int32_t to, float posterior) {
                 count(t, from, to, -posterior);
               });
    for (size_t t = 0; t <= length; ++t)
      count(t, t ? gold_[first + t - 1] : int32_t(tags),
            t < length ? gold_[first + t] : int32_t(tags), 1);
    for (size_t i = 0; i < links_.size(); ++i) {
      size_t link = links_.keys()[i];
      step(first_transition_ + link, link_errors_[i]);
      moves_[link] = std::exp(weights_[first_transition_ + link]);
    }
    for (size_t t = 0; t < length; ++t)
      if (errors_[t * tags + gold_[first + t]] > kNegligible) update(kept_[t], &errors_[t * tags]);
  }

  void update(Span<int32_t> features, const float* errors) {
    std::fill(by_part_.begin(), by_part_.end(), 0);
    for (size_t tag = 0; tag < shape_.tags; ++tag)
      for (int32_t part : chain_.parts(tag)) by_part_[part] += errors[tag];
    for (int32_t feature : features)
      for (int64_t w = shape_.first_weight[feature]; w < shape_.first_weight[feature + 1]; ++w)
        if (float error = by_part_[shape_.part[w]]; std::abs(error) > 1e-4f) step(w, error);
  }

  static constexpr float kNegligible = 1e-3f;
  const CrfShape& shape_;
  const Sequences& sequences_;
  Span<int32_t> gold_;
  CrfTraining training_;
  Chain chain_;
  size_t first_transition_;
  std::vector<float> moves_, weights_, squares_, by_part_, scores_, errors_, link_errors_;
  std::vector<std::vector<int32_t>> kept_;
  KeyIndex links_;
  uint64_t random_;
};

}  // namespace

CrfScores score_sequences(const CrfShape& shape, Span<float> weights, Span<float> transitions,
                          const Sequences& sequences) {
  sequences.validate(shape);
  size_t tags = shape.tags, count = sequences.first_position.size() - 1;
  CrfScores result;
  result.scores.resize((sequences.first_feature.size() - 1) * tags);
  result.highest.resize(count * tags);
  std::vector<float> moves, posteriors;
  for (float transition : transitions) moves.push_back(std::exp(transition));
  Chain chain(shape);
  for (size_t s = 0; s < count; ++s) {
    int64_t first = sequences.first_position[s];
    size_t length = sequences.first_position[s + 1] - first;
    float *scores = result.scores.data() + first * tags, *highest = &result.highest[s * tags];
    for (size_t t = 0; t < length; ++t)
      chain.score(features_at(sequences, first + t), weights.begin(), 1, scores + t * tags);
    posteriors.assign(length * tags, 0);
    result.log_totals.push_back(chain.run(
        scores, length, moves.data(), [&](size_t t, int32_t, int32_t tag, float posterior) {
          if (t < length)
            highest[tag] = std::max(highest[tag], posteriors[t * tags + tag] += posterior);
        }));
  }
  return result;
}

std::vector<float> train_crf(const CrfShape& shape, const Sequences& sequences, Span<int32_t> tags,
                             CrfTraining training) {
  sequences.validate(shape);
  require(tags.size() + 1 == sequences.first_feature.size() && all_within(tags, 0, shape.tags) &&
              training.dropout >= 0 && training.dropout < 1,
          "the tags do not fit the tagger");
  return Trainer(shape, sequences, tags, training).run();
}

}  // namespace wfst
