#include "understand/network_search.h"

#include "understand/crf.h"

namespace wfst {
namespace {

// The beam is wider for epsilon arcs: what one costs now, the next word may repay.
constexpr double kClosureBeamFactor = 1.25;

// A hypothesis is a lattice state, a network state, the last word's tag and the next one's. Each
// lattice state has two stacks: what its words reach, and what epsilon arcs reach from there. A
// step is a lattice arc and a network arc, either of which may be kNone.
class NetworkRun {
 public:
  NetworkRun(const Network& network, const Lookahead& lookahead, const Tagging& tagging,
             NetworkWeights weights, Beam beam, const NetworkRequest& request, Trellis& trellis)
      : network_(network),
        lookahead_(lookahead),
        tagging_(tagging),
        weights_(weights),
        beam_(beam),
        request_(request),
        lattice_(request.lattice),
        trellis_(trellis),
        tags_(request.tag_scores.size() > 0 ? int32_t(tagging.tag_after_word.size()) : 0) {}

  std::vector<NetworkPath> decode(size_t count) {
    uint64_t start = key(network_.start, boundary_tag(), 0);
    std::vector<Lookahead::Labels> next = labels_after_states();
    stacks_ = {closure(trellis_.restart(start, /*keep_alternatives=*/count > 1), next[0])};
    Buckets incoming = lattice_.incoming();
    for (int32_t state = 1; state < lattice_.states(); ++state) {
      trellis_.open(beam_);
      for (int32_t arc : incoming[state]) extend(arc);
      stacks_.push_back(closure(trellis_.close(), next[state]));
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
    return pack(state, last_tag << kTagBits | next_tag);
  }
  static int32_t state_of(uint64_t key) { return high_half(key); }
  static int32_t last_tag(uint64_t key) { return key >> kTagBits & kMaxTags; }
  static int32_t next_tag(uint64_t key) { return key & kMaxTags; }

  bool has_tagger() const { return tags_ > 0; }
  int32_t boundary_tag() const { return tags_; }

  int32_t tag_after(int32_t marker, int32_t tag) const {
    if (!has_tagger() || marker < 0) return tag;
    int32_t marked = tagging_.tag_after_marker[marker];
    return marked >= 0 ? marked : tag;
  }
  double transition(int32_t from, int32_t to) const {
    return tagging_.transitions[from * (tags_ + 1) + to];
  }
  double tag_score(int32_t arc, int32_t last, int32_t tag) const {
    return transition(last, tag) + request_.tag_scores[size_t(arc) * tags_ + tag];
  }

  // By lattice state: the labels that its words match, and the end if it is final.
  std::vector<Lookahead::Labels> labels_after_states() const {
    std::vector<Lookahead::Labels> next(lattice_.states());
    for (const Arc& arc : lattice_.arcs)
      for (int32_t label : request_.matches[arc.label])
        next[arc.source].set(Lookahead::bit_of(label));
    for (int32_t state = 0; state < lattice_.states(); ++state)
      next[state].set(Lookahead::kEnd, lattice_.final_cost[state] != kInfinity);
    return next;
  }

  // Epsilon arcs go to higher states, so a node's score is settled when its turn comes. With no
  // beam to prune them, arcs that lead to none of the `next` labels are most of the work.
  Stacks closure(Trellis::Stack arrived, const Lookahead::Labels& next) {
    bool looks_ahead = beam_.width == kInfinity;
    trellis_.open({kClosureBeamFactor * beam_.width});
    auto offer = [&](uint64_t state, double score, int32_t from, int32_t arc) {
      int32_t added = trellis_.add(state, score, from, {kNone, arc});
      if (added >= 0) queue_.emplace(state, added);
    };
    for (int32_t node = arrived.begin; node < arrived.end; ++node)
      offer(trellis_[node].state, trellis_[node].score, node, kNone);
    while (!queue_.empty()) {
      auto [hypothesis, node] = queue_.top();
      queue_.pop();
      if (trellis_[node].score < trellis_.floor()) continue;
      auto [first, last] = network_.arcs(state_of(hypothesis), kEpsilon);
      for (int32_t a = first; a < last; ++a) {
        if (looks_ahead && !lookahead_.may_reach(network_.target[a], next)) continue;
        int32_t marker = network_.marker[a];
        double score = trellis_[node].score - weights_.network * network_.cost[a];
        if (marker >= 0) score += request_.marker_scores[marker];
        int32_t tag = tag_after(marker, next_tag(hypothesis));
        if (score > -kInfinity)
          offer(key(network_.target[a], last_tag(hypothesis), tag), score, node, a);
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
      uint64_t hypothesis = trellis_[node].state;
      double score = trellis_[node].score - lattice_.arc_cost[arc] + weights_.word;
      int32_t tag = next_tag(hypothesis);
      if (has_tagger()) score += weights_.tagger * tag_score(arc, last_tag(hypothesis), tag);
      if (score < trellis_.floor() && weights_.network >= 0) continue;
      int32_t tag_after_this = has_tagger() ? tagging_.tag_after_word[tag] : 0;
      for (int32_t label : request_.matches[lattice_.arcs[arc].label]) {
        auto [first, last] = network_.arcs(state_of(hypothesis), label);
        for (int32_t a = first; a < last; ++a)
          trellis_.add(key(network_.target[a], tag, tag_after_this),
                       score - weights_.network * network_.cost[a], node, {arc, a});
      }
    }
  }

  Trellis::Stack finish() {
    trellis_.open({});
    for (int32_t state = 0; state < lattice_.states(); ++state) {
      if (lattice_.final_cost[state] == kInfinity) continue;
      for (int32_t node = stacks_[state].closed.begin; node < stacks_[state].closed.end; ++node) {
        uint64_t hypothesis = trellis_[node].state;
        if (state_of(hypothesis) != network_.final) continue;
        double score = trellis_[node].score - lattice_.final_cost[state];
        if (has_tagger())
          score += weights_.tagger * transition(last_tag(hypothesis), boundary_tag());
        trellis_.add(0, score, node, {kNone, kNone});
      }
    }
    return trellis_.close();
  }

  uint64_t hash_output(uint64_t hash, Step step) const {
    if (step.choice == kNone) return hash;
    if (step.arc != kNone) return mix(hash, lattice_.word(step.arc));
    int32_t marker = network_.marker[step.choice];
    if (marker < 0 || !request_.distinguishes[marker]) return hash;
    return mix(hash, pack(1, marker));  // the 1 tells it from a word
  }

  NetworkPath replay(const std::vector<Step>& steps) const {
    NetworkPath path;
    int32_t words = 0, last = boundary_tag(), next = 0;
    for (auto [arc, a] : steps) {
      if (arc != kNone) path.lattice_arcs.push_back(arc);
      if (a == kNone) continue;
      path.network_arcs.push_back(a);
      path.network -= network_.cost[a];
      if (network_.marker[a] >= 0) path.markers.emplace_back(network_.marker[a], words);
      next = tag_after(network_.marker[a], next);
      if (arc == kNone) continue;
      ++words;
      if (!has_tagger()) continue;
      path.tagger += tag_score(arc, last, next);
      last = next;
      next = tagging_.tag_after_word[last];
    }
    if (has_tagger()) path.tagger += transition(last, boundary_tag());
    return path;
  }

  using QueueEntry = std::pair<uint64_t, int32_t>;  // a key and its node
  const Network& network_;
  const Lookahead& lookahead_;
  const Tagging& tagging_;
  NetworkWeights weights_;
  Beam beam_;
  const NetworkRequest& request_;
  const WeighedLattice& lattice_;
  Trellis& trellis_;
  int32_t tags_;                // how many; 0 with no tagger
  std::vector<Stacks> stacks_;  // by lattice state
  std::priority_queue<QueueEntry, std::vector<QueueEntry>, std::greater<>> queue_;
};

}  // namespace

std::vector<NetworkPath> search_network(const Network& network, const Lookahead& lookahead,
                                        const Tagging& tagging, NetworkWeights weights, Beam beam,
                                        const NetworkRequest& request, size_t count,
                                        Trellis& trellis) {
  size_t tags = tagging.tag_after_word.size(), markers = tagging.tag_after_marker.size();
  require(count > 0 && beam.width > 0 && beam.size > 0, "the beam is empty");
  require(request.matches.size() == request.lattice.word_ids.size() &&
              request.marker_scores.size() == markers && request.distinguishes.size() == markers &&
              (request.tag_scores.size() == 0 ||
               request.tag_scores.size() == request.lattice.arcs.size() * tags),
          "the request does not fit the network");
  if (request.lattice.states() == 0) return {};
  return NetworkRun(network, lookahead, tagging, weights, beam, request, trellis).decode(count);
}

}  // namespace wfst
