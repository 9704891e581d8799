#include "network_search.h"

#include <cmath>
#include <map>

namespace wfst {

void Network::validate(size_t markers) const {
  size_t count = label.size();
  require(target.size() == count && marker.size() == count && cost.size() == count &&
              are_row_starts(first_arc, count),
          "network arrays differ in length");
  auto states = int32_t(first_arc.size() - 1);
  require(all_within(target, 0, states) && all_within(marker, -1, markers) &&
              all_within(label, kEpsilon, INT32_MAX) && std::min(start, final) >= 0 &&
              std::max(start, final) < states,
          "an arc points outside the network");
  for (int32_t state = 0; state < states; ++state) {
    for (int32_t a = first_arc[state]; a < first_arc[state + 1]; ++a) {
      require(a == first_arc[state] || label[a - 1] <= label[a], "network arcs are out of order");
      require(label[a] == kEpsilon ? target[a] > state : marker[a] < 0, "an epsilon arc goes back");
      require(std::abs(cost[a]) < 1e9, "a network cost is not a usable number");
    }
  }
}

std::pair<int32_t, int32_t> Network::arcs(int32_t state, int32_t wanted) const {
  int32_t first = first_arc[state], end = first_arc[state + 1];
  if (wanted != kEpsilon)
    first = int32_t(std::lower_bound(label.begin() + first, label.begin() + end, wanted) -
                    label.begin());
  int32_t last = first;
  while (last < end && label[last] == wanted) ++last;
  return {first, last};
}

namespace {

// A hypothesis is a lattice state, a network state, the last word's tag and the next one's. Each
// lattice state has two stacks: what its words reach, and what epsilon arcs reach from there.
class NetworkRun {
 public:
  NetworkRun(const Network& network, const Tagging& tagging, NetworkWeights weights, Beam beam,
             const NetworkRequest& request, Trellis& trellis)
      : network_(network),
        tagging_(tagging),
        weights_(weights),
        beam_(beam),
        request_(request),
        lattice_(request.lattice),
        trellis_(trellis),
        tags_(request.tag_scores.size() ? int32_t(tagging.tag_after_word.size()) : 0) {}

  std::vector<NetworkPath> decode(size_t count) {
    stacks_ = {closure(trellis_.restart(key(network_.start, tags_, 0), count > 1))};
    Buckets incoming = lattice_.incoming();
    for (int32_t state = 1; state < lattice_.states(); ++state) {
      trellis_.open(beam_);
      for (int32_t arc : incoming[state]) extend(arc);
      stacks_.push_back(closure(trellis_.close()));
    }
    Trellis::Stack goal = finish();
    std::vector<NetworkPath> paths;
    if (goal.empty()) return paths;
    auto hash = [this](uint64_t rest, Step step) { return hash_output(rest, step); };
    for (const auto& steps : trellis_.best_paths(goal.begin, count, hash))
      paths.push_back(replay(steps));
    return paths;
  }

 private:
  static constexpr int32_t kNone = -1;
  struct Stacks {
    Trellis::Stack arrived, closed;
  };

  static uint64_t key(int32_t state, int32_t last_tag, int32_t next_tag) {
    return pack(state, last_tag << 15 | next_tag);
  }
  static int32_t state_of(uint64_t key) { return int32_t(key >> 32); }
  static int32_t last_tag(uint64_t key) { return key >> 15 & 0x7FFF; }
  static int32_t next_tag(uint64_t key) { return key & 0x7FFF; }

  int32_t tag_after(int32_t marker, int32_t tag) const {
    return tags_ && marker >= 0 && tagging_.tag_after_marker[marker] >= 0
               ? tagging_.tag_after_marker[marker]
               : tag;
  }
  double transition(int32_t from, int32_t to) const {
    return tagging_.transitions[from * (tags_ + 1) + to];
  }
  double tag_score(int32_t arc, int32_t last, int32_t tag) const {
    return transition(last, tag) + request_.tag_scores[size_t(arc) * tags_ + tag];
  }

  // Epsilon arcs go to higher states, so a node's score is settled when its turn comes. The beam
  // is wider here: what an arc costs now, the next word may repay.
  Stacks closure(Trellis::Stack arrived) {
    trellis_.open({1.25 * beam_.width});
    auto offer = [&](uint64_t state, double score, int32_t from, int32_t arc) {
      int32_t added = trellis_.add(state, score, from, {kNone, arc});
      if (added >= 0) waiting_.emplace(state, added);
    };
    for (int32_t node = arrived.begin; node < arrived.end; ++node)
      offer(trellis_[node].state, trellis_[node].score, node, kNone);
    while (!waiting_.empty()) {
      auto [here, node] = waiting_.top();
      waiting_.pop();
      if (trellis_[node].score < trellis_.floor()) continue;
      auto [first, last] = network_.arcs(state_of(here), kEpsilon);
      for (int32_t a = first; a < last; ++a) {
        int32_t marker = network_.marker[a];
        double score = trellis_[node].score - weights_.network * network_.cost[a];
        if (marker >= 0) score += request_.marker_scores[marker];
        if (score > -kInfinity)
          offer(key(network_.target[a], last_tag(here), tag_after(marker, next_tag(here))), score,
                node, a);
      }
    }
    return {arrived, trellis_.close_in_place()};
  }

  void extend(int32_t arc) {
    const Stacks& from = stacks_[lattice_.arcs[arc].source];
    if (lattice_.word(arc) == kEpsilon) {
      for (int32_t node = from.arrived.begin; node < from.arrived.end; ++node)
        trellis_.add(trellis_[node].state, trellis_[node].score - lattice_.arc_cost[arc], node,
                     {arc, kNone});
      return;
    }
    for (int32_t node = from.closed.begin; node < from.closed.end; ++node) {
      uint64_t here = trellis_[node].state;
      double score = trellis_[node].score - lattice_.arc_cost[arc] + weights_.word;
      int32_t tag = next_tag(here);
      if (tags_) score += weights_.tagger * tag_score(arc, last_tag(here), tag);
      if (score < trellis_.floor() && weights_.network >= 0) continue;
      int32_t then = tags_ ? tagging_.tag_after_word[tag] : 0;
      for (int32_t label : request_.matches[lattice_.arcs[arc].label]) {
        auto [first, last] = network_.arcs(state_of(here), label);
        for (int32_t a = first; a < last; ++a)
          trellis_.add(key(network_.target[a], tag, then),
                       score - weights_.network * network_.cost[a], node, {arc, a});
      }
    }
  }

  Trellis::Stack finish() {
    trellis_.open({});
    for (int32_t state = 0; state < lattice_.states(); ++state) {
      if (lattice_.final_cost[state] == kInfinity) continue;
      for (int32_t node = stacks_[state].closed.begin; node < stacks_[state].closed.end; ++node) {
        uint64_t here = trellis_[node].state;
        if (state_of(here) != network_.final) continue;
        double score = trellis_[node].score - lattice_.final_cost[state];
        if (tags_) score += weights_.tagger * transition(last_tag(here), tags_);
        trellis_.add(0, score, node, {kNone, kNone});
      }
    }
    return trellis_.close();
  }

  uint64_t hash_output(uint64_t hash, Step step) const {
    if (step.choice == kNone) return hash;
    if (step.arc != kNone) return mix(hash, lattice_.word(step.arc));
    int32_t marker = network_.marker[step.choice];
    return marker >= 0 && request_.telling[marker] ? mix(hash, pack(1, marker)) : hash;
  }

  NetworkPath replay(const std::vector<Step>& steps) const {
    NetworkPath path;
    int32_t words = 0, last = tags_, next = 0;
    for (auto [arc, a] : steps) {
      if (arc != kNone) path.lattice_arcs.push_back(arc);
      if (a == kNone) continue;
      path.network_arcs.push_back(a);
      path.network -= network_.cost[a];
      if (network_.marker[a] >= 0) path.markers.emplace_back(network_.marker[a], words);
      next = tag_after(network_.marker[a], next);
      if (arc == kNone) continue;
      ++words;
      if (!tags_) continue;
      path.tagger += tag_score(arc, last, next);
      last = next;
      next = tagging_.tag_after_word[last];
    }
    if (tags_) path.tagger += transition(last, tags_);
    return path;
  }

  using Waiting = std::pair<uint64_t, int32_t>;
  const Network& network_;
  const Tagging& tagging_;
  NetworkWeights weights_;
  Beam beam_;
  const NetworkRequest& request_;
  const WeighedLattice& lattice_;
  Trellis& trellis_;
  int32_t tags_;
  std::vector<Stacks> stacks_;
  std::priority_queue<Waiting, std::vector<Waiting>, std::greater<>> waiting_;
};

}  // namespace

std::vector<NetworkPath> search_network(const Network& network, const Tagging& tagging,
                                        NetworkWeights weights, Beam beam,
                                        const NetworkRequest& request, size_t count,
                                        Trellis& trellis) {
  size_t tags = tagging.tag_after_word.size(), markers = tagging.tag_after_marker.size();
  require(count > 0 && beam.width > 0 && beam.size > 0, "the beam is empty");
  require(request.matches.size() == request.lattice.word_ids.size() &&
              request.marker_scores.size() == markers && request.telling.size() == markers &&
              (request.tag_scores.size() == 0 ||
               request.tag_scores.size() == request.lattice.arcs.size() * tags),
          "the request does not fit the network");
  if (request.lattice.states() == 0) return {};
  return NetworkRun(network, tagging, weights, beam, request, trellis).decode(count);
}

double sum_network_paths(const Network& network, const Matches& words) {
  std::map<int32_t, double> mass{{network.start, 1}}, next;
  auto follow = [&](int32_t label, std::map<int32_t, double>& into) {
    for (auto& [state, here] : mass) {  // states that epsilon arcs add are still to come
      auto [first, last] = network.arcs(state, label);
      for (int32_t a = first; a < last; ++a)
        into[network.target[a]] += here * std::exp(-double(network.cost[a]));
    }
  };
  double log_scale = 0;
  for (const auto& labels : words) {
    follow(kEpsilon, mass);
    next.clear();
    for (int32_t label : labels) follow(label, next);
    double total = 0;
    for (auto& entry : next) total += entry.second;
    if (total == 0) return -kInfinity;
    for (auto& entry : next) entry.second /= total;
    log_scale += std::log(total);
    mass.swap(next);
  }
  follow(kEpsilon, mass);
  return log_scale + std::log(mass[network.final]);
}

}  // namespace wfst
