// Bindings for parsing and tagging.
#include "lattice/bind.h"

#include <cmath>

#include "understand/crf.h"
#include "understand/network_search.h"

namespace wfst {
namespace {

// A lattice, what each of its labels matches, the markers' scores, and the tags' or none.
using Request = std::tuple<LatticeArrays, Matches, Floats, std::optional<Floats>>;

class NetworkDecoder {
 public:
  // `arcs` are first_arc, label, target and marker.
  NetworkDecoder(std::array<Ints, 4> arcs, Floats cost, int32_t start, int32_t final,
                 Ints tag_after_marker, Ints tag_after_word, Floats transitions)
      : ints_{arcs[0], arcs[1], arcs[2], arcs[3], tag_after_marker, tag_after_word},
        floats_{cost, transitions},
        network_{span(arcs[0]), span(arcs[1]), span(arcs[2]), span(arcs[3]),
                 span(cost),    start,         final},
        tagging_{span(tag_after_marker), span(tag_after_word), span(transitions)} {
    network_.validate(tag_after_marker.size());
    lookahead_.emplace(network_);
    size_t tags = tag_after_word.size();
    require(tags < kMaxTags && transitions.size() == (tags + 1) * (tags + 1) &&
                all_within(tagging_.tag_after_marker, -1, tags) &&
                all_within(tagging_.tag_after_word, 0, tags),
            "the tagger does not fit the network");
  }

  // For each request, None if its search space is too large, or else its paths.
  nb::list decode(const std::vector<Request>& requests, size_t count, std::array<double, 3> weights,
                  double beam, size_t stack, Input<uint8_t> distinguishes, bool trace) const {
    std::vector<std::optional<std::vector<NetworkPath>>> results(requests.size());
    without_gil([&] {
      Trellis trellis;
      for (size_t i = 0; i < requests.size(); ++i) {
        const auto& [arrays, matches, marker_scores, tag_scores] = requests[i];
        try {
          NetworkRequest request{weigh(arrays), matches, span(marker_scores),
                                 tag_scores ? span(*tag_scores) : Span<float>(),
                                 span(distinguishes)};
          results[i] = search_network(network_, *lookahead_, tagging_,
                                      {weights[0], weights[1], weights[2]}, {beam, stack}, request,
                                      count, trellis);
        } catch (const std::overflow_error&) {
          results[i] = std::nullopt;
        }
      }
    });
    nb::list lists;
    for (const auto& paths : results) {
      if (!paths) {
        lists.append(nb::none());
        continue;
      }
      nb::list list;
      for (const NetworkPath& path : *paths)
        list.append(nb::make_tuple(trace ? path.network_arcs : path.lattice_arcs, path.markers,
                                   path.network, path.tagger));
      lists.append(list);
    }
    return lists;
  }

  double summed(const Matches& words) const { return sum_network_paths(network_, words); }

 private:
  std::array<Ints, 6> ints_;
  std::array<Floats, 2> floats_;
  Network network_;
  std::optional<Lookahead> lookahead_;  // once the network is known to be valid
  Tagging tagging_;
};

using ShapeArrays = std::tuple<Longs, Ints, Ints>;
using SequenceArrays = std::tuple<Ints, Longs, Longs>;

CrfShape shape_of(const ShapeArrays& arrays) {
  const auto& [first_weight, part, parts_of_tag] = arrays;
  require(parts_of_tag.ndim() == 2 && parts_of_tag.size() > 0, "the tagger has no tags");
  return {span(first_weight), span(part), span(parts_of_tag), parts_of_tag.shape(0),
          parts_of_tag.size()};
}

Sequences sequences_of(const SequenceArrays& arrays) {
  const auto& [features, first_feature, first_position] = arrays;
  return {span(features), span(first_feature), span(first_position)};
}

constexpr float kMaxCrfWeight = 40;  // so that exp stays finite

// Knows features by their hashes, and passes over those that it was not trained with.
class OwnedCrf {
 public:
  OwnedCrf(Input<uint64_t> hashes, ShapeArrays arrays, Floats weights, Floats transitions)
      : arrays_(arrays), weights_(weights), transitions_(transitions), shape_(shape_of(arrays_)) {
    shape_.validate(weights.size(), transitions.size());
    auto usable = [](float weight) { return std::abs(weight) < kMaxCrfWeight; };
    for (Span<float> values : {span(weights), span(transitions)})
      require(std::all_of(values.begin(), values.end(), usable), "a tagger's weight is not usable");
    for (uint64_t hash : span(hashes)) features_.intern(hash);
    require(features_.size() + 1 == shape_.first_weight.size(),
            "the features do not fit their weights");
  }

  nb::tuple score(Input<uint64_t> hashes, Longs first_hash, Longs first_position) const {
    require(are_row_starts(span(first_hash), hashes.size()), "the features are malformed");
    CrfScores result = without_gil([&] {
      std::vector<int32_t> known;
      std::vector<int64_t> first_known{0};
      for (size_t position = 0; position + 1 < first_hash.size(); ++position) {
        for (uint64_t hash :
             span(hashes).slice(first_hash.data()[position], first_hash.data()[position + 1]))
          if (int32_t feature = features_.find(hash); feature >= 0) known.push_back(feature);
        first_known.push_back(int64_t(known.size()));
      }
      return score_sequences(shape_, span(weights_), span(transitions_),
                             {known, first_known, span(first_position)});
    });
    return nb::make_tuple(to_numpy(std::move(result.scores), shape_.tags),
                          to_numpy(std::move(result.highest_posteriors), shape_.tags),
                          to_numpy(std::move(result.log_totals)));
  }

 private:
  ShapeArrays arrays_;
  Floats weights_, transitions_;
  CrfShape shape_;
  KeyIndex features_;
};

}  // namespace

void bind_understand(nb::module_& m) {
  nb::class_<NetworkDecoder>(m, "NetworkDecoder")
      .def(nb::init<std::array<Ints, 4>, Floats, int32_t, int32_t, Ints, Ints, Floats>())
      .def("decode", &NetworkDecoder::decode)
      .def("summed", &NetworkDecoder::summed);
  nb::class_<OwnedCrf>(m, "Crf")
      .def(nb::init<Input<uint64_t>, ShapeArrays, Floats, Floats>())
      .def("score", &OwnedCrf::score);
  m.def("train_crf", [](const ShapeArrays& arrays, const SequenceArrays& sequences, Ints tags,
                        int32_t epochs, double rate, double dropout, double margin, uint64_t seed) {
    CrfShape shape = shape_of(arrays);
    shape.validate(shape.part.size(), (shape.tags + 1) * (shape.tags + 1));
    return to_numpy(without_gil([&] {
      return train_crf(shape, sequences_of(sequences), span(tags),
                       {epochs, rate, dropout, margin, seed});
    }));
  });
}

}  // namespace wfst
