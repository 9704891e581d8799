#include "understand/crf.h"

#include <cmath>
#include <numeric>

#include "base/hash.h"

namespace wfst {

void CrfShape::validate(size_t weights, size_t transitions) const {
  require(tags > 0 && tags < kMaxTags && parts_of_tag.size() % tags == 0 &&
              part.size() == weights && transitions == (tags + 1) * (tags + 1) &&
              are_row_starts(first_weight, weights) && all_within(part, 0, parts) &&
              all_within(parts_of_tag, 0, parts),
          "the tagger's arrays do not fit together");
}

void Sequences::validate(const CrfShape& shape) const {
  require(are_row_starts(first_feature, features.size()) &&
              are_row_starts(first_position, first_feature.size() - 1) &&
              all_within(features, 0, shape.first_weight.size() - 1),
          "the features do not fit the tagger");
}

namespace {

// A tag is dropped at a position if it scores this far below the best there, or has less than this
// share of the forward probability.
constexpr float kScoreBeam = 25;
constexpr float kMinForwardShare = 1e-5f;

// Training skips a position whose right tag has an error below the first, and a weight whose
// gradient is below the second.
constexpr float kMinPositionError = 1e-3f;
constexpr float kMinGradient = 1e-4f;
constexpr float kInitialSquaredGradient = 0.1f;
constexpr int32_t kDropoutLevels = 1 << 16;

// Forward-backward over one sequence, keeping at each position only the tags that are likely.
// With a trained model that is a handful, however many tags there are.
class Chain {
 public:
  explicit Chain(const CrfShape& shape) : shape_(shape), tags_(shape.tags), by_part_(shape.parts) {}

  // Writes each tag's score at a position with these features.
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

  // Calls visit(position, tag before, tag, posterior), from the boundary after the end backwards.
  // `potentials` are the transitions' exponentials. Returns the log of the total.
  template <class Visit>
  double run(const float* scores, size_t length, const float* potentials, Visit visit) {
    double log_total = forward(scores, length, potentials);
    live_.back().backward = 1;
    for (size_t t = length + 1; t-- > 0;) {
      for (size_t i = starts_[t]; i < starts_[t + 1]; ++i) {
        LiveTag& from = live_[i];
        for (size_t j = starts_[t + 1]; j < starts_[t + 2]; ++j) {
          const LiveTag& to = live_[j];
          float onward = potentials[from.tag * (tags_ + 1) + to.tag] * to.emit * to.backward;
          from.backward += onward;
          visit(t, from.tag, to.tag, from.forward * onward);
        }
      }
    }
    return log_total;
  }

 private:
  // Probabilities are scaled so that the forward ones of a position sum to 1 before pruning.
  struct LiveTag {
    int32_t tag;
    float forward, emit, backward;
  };

  double forward(const float* scores, size_t length, const float* potentials) {
    live_.assign(1, {int32_t(tags_), 1, 0, 0});
    starts_ = {0, 1};
    double log_total = 0;
    for (size_t t = 0; t <= length; ++t) {
      entering_.assign(tags_ + 1, 0);
      for (size_t i = starts_[t]; i < starts_[t + 1]; ++i) {
        const float* row = potentials + live_[i].tag * (tags_ + 1);
        float before = live_[i].forward;
        for (size_t tag = 0; tag <= tags_; ++tag) entering_[tag] += before * row[tag];
      }
      log_total += t < length ? keep_likely(scores + t * tags_) : keep_boundary();
      starts_.push_back(live_.size());
    }
    return log_total;
  }

  // These two add a position's live tags, and give the log of what they were divided by.
  double keep_likely(const float* scores) {
    float top = *std::max_element(scores, scores + tags_);
    float total = 0;
    emit_.resize(tags_);
    for (size_t tag = 0; tag < tags_; ++tag) {
      emit_[tag] = scores[tag] > top - kScoreBeam ? std::exp(scores[tag] - top) : 0;
      entering_[tag] *= emit_[tag];
      total += entering_[tag];
    }
    for (size_t tag = 0; tag < tags_; ++tag)
      if (entering_[tag] > kMinForwardShare * total)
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
  std::vector<LiveTag> live_;
  std::vector<size_t> starts_;  // in live_: of the boundary, each position, and the boundary again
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
        potentials_((shape.tags + 1) * (shape.tags + 1), 1),
        weights_(first_transition_ + potentials_.size()),
        squared_gradients_(weights_.size(), kInitialSquaredGradient),
        by_part_(shape.parts),
        random_(training.seed) {}

  std::vector<float> run() {
    std::vector<size_t> order(sequences_.first_position.size() - 1);
    std::iota(order.begin(), order.end(), 0);
    std::vector<float> mean(weights_.size());
    int32_t averaged_epochs = (training_.epochs + 1) / 2;
    for (int32_t epoch = 0; epoch < training_.epochs; ++epoch) {
      for (size_t i = order.size(); i > 1; --i) std::swap(order[i - 1], order[random() % i]);
      for (size_t sequence : order) learn(sequence);
      if (epoch < training_.epochs - averaged_epochs) continue;
      for (size_t w = 0; w < mean.size(); ++w) mean[w] += weights_[w] / averaged_epochs;
    }
    return mean;
  }

 private:
  uint64_t random() { return mix(mix(++random_, 1), 2); }  // the same in every standard library

  void step(size_t w, float gradient) {
    squared_gradients_[w] += gradient * gradient;
    weights_[w] += float(training_.rate) * gradient / std::sqrt(squared_gradients_[w]);
  }

  void learn(size_t sequence) {
    int64_t first = sequences_.first_position[sequence];
    Span<int32_t> gold = gold_.slice(first, sequences_.first_position[sequence + 1]);
    score_with_dropout(first, gold);
    find_errors(gold);
    for (size_t i = 0; i < transitions_seen_.size(); ++i) {
      size_t transition = transitions_seen_.keys()[i];
      step(first_transition_ + transition, transition_errors_[i]);
      potentials_[transition] = std::exp(weights_[first_transition_ + transition]);
    }
    for (size_t t = 0; t < gold.size(); ++t) {
      const float* errors = &errors_[t * shape_.tags];
      if (errors[gold[t]] > kMinPositionError) update(kept_features_[t], errors);
    }
  }

  void score_with_dropout(int64_t first_position, Span<int32_t> gold) {
    scores_.resize(gold.size() * shape_.tags);
    kept_features_.resize(std::max(kept_features_.size(), gold.size()));
    auto scale = float(1 / (1 - training_.dropout));
    for (size_t t = 0; t < gold.size(); ++t) {
      std::vector<int32_t>& kept = kept_features_[t];
      kept.clear();
      for (int32_t feature : features_at(sequences_, first_position + t))
        if (random() % kDropoutLevels >= training_.dropout * kDropoutLevels)
          kept.push_back(feature);
      float* scores = &scores_[t * shape_.tags];
      chain_.score(kept, weights_.data(), scale, scores);
      scores[gold[t]] -= float(training_.margin);
    }
  }

  // An error is a count in the right tagging less its expectation, which is the gradient.
  void find_errors(Span<int32_t> gold) {
    size_t length = gold.size(), tags = shape_.tags;
    errors_.assign(length * tags, 0);
    transitions_seen_.clear();
    transition_errors_.clear();
    auto add_error = [&](size_t t, int32_t from, int32_t to, float error) {
      if (t < length) errors_[t * tags + to] += error;
      if (std::abs(error) < kMinGradient) return;
      size_t index = transitions_seen_.intern(from * (tags + 1) + to);
      transition_errors_.resize(transitions_seen_.size());
      transition_errors_[index] += error;
    };
    chain_.run(scores_.data(), length, potentials_.data(),
               [&](size_t t, int32_t from, int32_t to, float posterior) {
                 add_error(t, from, to, -posterior);
               });
    auto boundary = int32_t(tags);
    for (size_t t = 0; t <= length; ++t) {
      int32_t from = t > 0 ? gold[t - 1] : boundary;
      int32_t to = t < length ? gold[t] : boundary;
      add_error(t, from, to, 1);
    }
  }

  void update(Span<int32_t> features, const float* errors) {
    std::fill(by_part_.begin(), by_part_.end(), 0);
    for (size_t tag = 0; tag < shape_.tags; ++tag)
      for (int32_t part : chain_.parts(tag)) by_part_[part] += errors[tag];
    for (int32_t feature : features)
      for (int64_t w = shape_.first_weight[feature]; w < shape_.first_weight[feature + 1]; ++w)
        if (float error = by_part_[shape_.part[w]]; std::abs(error) > kMinGradient) step(w, error);
  }

  const CrfShape& shape_;
  const Sequences& sequences_;
  Span<int32_t> gold_;
  CrfTraining training_;
  Chain chain_;
  size_t first_transition_;        // in weights_
  std::vector<float> potentials_;  // the exponential of each transition's weight
  std::vector<float> weights_, squared_gradients_;
  std::vector<float> by_part_;  // scratch for update
  // Of the sequence at hand:
  std::vector<float> scores_, errors_;               // by position and tag
  std::vector<std::vector<int32_t>> kept_features_;  // by position
  KeyIndex transitions_seen_;
  std::vector<float> transition_errors_;  // for each of those
  uint64_t random_;
};

}  // namespace

CrfScores score_sequences(const CrfShape& shape, Span<float> weights, Span<float> transitions,
                          const Sequences& sequences) {
  sequences.validate(shape);
  size_t tags = shape.tags, count = sequences.first_position.size() - 1;
  CrfScores result;
  result.scores.resize((sequences.first_feature.size() - 1) * tags);
  result.highest_posteriors.resize(count * tags);
  std::vector<float> potentials, posteriors;
  for (float transition : transitions) potentials.push_back(std::exp(transition));
  Chain chain(shape);
  for (size_t s = 0; s < count; ++s) {
    int64_t first = sequences.first_position[s];
    size_t length = sequences.first_position[s + 1] - first;
    float* scores = result.scores.data() + first * tags;
    float* highest = &result.highest_posteriors[s * tags];
    for (size_t t = 0; t < length; ++t)
      chain.score(features_at(sequences, first + t), weights.begin(), 1, scores + t * tags);
    posteriors.assign(length * tags, 0);
    auto add_posterior = [&](size_t t, int32_t, int32_t tag, float posterior) {
      if (t == length) return;
      posteriors[t * tags + tag] += posterior;
      highest[tag] = std::max(highest[tag], posteriors[t * tags + tag]);
    };
    result.log_totals.push_back(chain.run(scores, length, potentials.data(), add_posterior));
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
