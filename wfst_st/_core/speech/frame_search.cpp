#include "speech/frame_search.h"

#include <functional>

#include "base/hash.h"

namespace wfst {
namespace {

constexpr size_t kMinActive = 200;      // Kaldi's min_active
constexpr double kBeamDelta = 0.5;      // Kaldi's beam_delta: slack on a beam that a count has set
constexpr size_t kMaxAlternatives = 8;  // for each token
constexpr size_t kLinksBetweenPrunings = 1 << 20;

}  // namespace

FrameSearch::FrameSearch(const DecodingGraph& graph, FrameSearchOptions options)
    : graph_(graph),
      options_(options),
      traceback_(options.lattice_beam),
      token_at_(graph.finals.size(), -1),
      prune_at_(kLinksBetweenPrunings) {
  require(options.beam > 0 && options.max_active > 0 && options.lattice_beam >= 0 &&
              std::isfinite(options.acoustic_scale),
          "the beam is empty");
  Token before_start{};
  before_start.node = -1;
  arrive(graph_.start, before_start, /*arc=*/-1, /*cost=*/0, /*acoustic=*/0);
  follow_epsilons(kInfinity);
}

void FrameSearch::arrive(int32_t state, const Token& from, int32_t arc, double cost,
                         float acoustic) {
  Arrival arrival{{cost, from.node, arc, acoustic, 0}, from.best.words, -1};
  int32_t word = arc < 0 ? 0 : graph_.arcs[arc].word;
  if (word != 0) arrival.words = mix(arrival.words, word);
  int32_t& index = token_at_[state];
  if (index < 0) {
    index = int32_t(tokens_.size());
    tokens_.push_back({arrival, state, -1});
    if (graph_.states[state].first_arc < graph_.states[state].first_emitting) {
      epsilon_queue_.emplace_back(graph_.epsilon_rank[state], index);
      std::push_heap(epsilon_queue_.begin(), epsilon_queue_.end(), std::greater<>());
    }
    return;
  }
  Arrival& best = tokens_[index].best;
  int32_t first_loser = best.next_loser;
  if (cost < best.link.cost) std::swap(arrival, best);  // from here on, `arrival` is the loser
  best.next_loser = first_loser;
  if (arrival.words == best.words || arrival.link.cost - best.link.cost >= options_.lattice_beam)
    return;
  arrival.next_loser = first_loser;
  best.next_loser = int32_t(losers_.size());
  losers_.push_back(arrival);
}

// A token enters the traceback only once it is known to go on. With it go its cheapest losers, one
// for each sequence of words.
int32_t FrameSearch::node_of(Token& token) {
  if (token.node >= 0) return token.node;
  token.node = traceback_.add_node(token.best.link);
  if (token.best.next_loser < 0) return token.node;
  sorted_losers_.clear();
  for (int32_t i = token.best.next_loser; i >= 0; i = losers_[i].next_loser)
    sorted_losers_.push_back(losers_[i]);
  auto first = sorted_losers_.begin(), last = sorted_losers_.end();
  std::stable_sort(first, last, [](auto& a, auto& b) { return a.link.cost < b.link.cost; });
  size_t count = 0;
  for (auto loser = first; loser != last && count < kMaxAlternatives; ++loser) {
    auto same_words = [&](const Arrival& other) { return other.words == loser->words; };
    if (same_words(token.best) || std::any_of(first, loser, same_words)) continue;
    traceback_.add_alternative(token.node, loser->link);
    ++count;
  }
  return token.node;
}

// Also puts the best token first, so that the next frame's cutoff is tight from the start.
FrameSearch::Cutoff FrameSearch::find_cutoff() {
  costs_.clear();
  for (const Token& token : tokens_) costs_.push_back(token.cost());
  auto best = std::min_element(costs_.begin(), costs_.end());
  std::swap(tokens_[0], tokens_[best - costs_.begin()]);
  double best_cost = *best;
  double limit = best_cost + options_.beam;
  size_t in_beam =
      std::count_if(costs_.begin(), costs_.end(), [&](double c) { return c <= limit; });
  size_t wanted = std::min(std::max(in_beam, kMinActive), options_.max_active);
  if (wanted == in_beam) return {limit, options_.beam};
  if (wanted > costs_.size()) return {kInfinity, kInfinity};
  auto worst = costs_.begin() + (wanted - 1);
  std::nth_element(costs_.begin(), worst, costs_.end());
  return {*worst, *worst - best_cost + kBeamDelta};
}

// Moves the tokens that go on to previous_, and clears the way for a new frame.
void FrameSearch::retire_tokens(double cutoff) {
  previous_.clear();
  for (Token& token : tokens_) {
    if (token.cost() > cutoff) continue;
    node_of(token);
    token.best.next_loser = -1;
    previous_.push_back(token);
  }
  tokens_.clear();
  losers_.clear();
}

// Any token may yet turn out best, so each counts as an end with no excess.
void FrameSearch::prune_traceback() {
  std::vector<Traceback::End> ends;
  for (const Token& token : previous_) ends.push_back({token.node, 0, 0});
  std::vector<int32_t> moved = traceback_.prune(ends);
  for (Token& token : previous_) token.node = moved[token.node];
  prune_at_ = traceback_.size() + std::max(traceback_.size() / 2, kLinksBetweenPrunings);
}

// Gives the cutoff of the new frame.
double FrameSearch::follow_emitting(const float* frame, double beam) {
  double cutoff = kInfinity;
  for (const Token& token : previous_) {
    int32_t end = graph_.states[token.state + 1].first_arc;
    for (int32_t a = graph_.states[token.state].first_emitting; a < end; ++a) {
      const DecodingGraph::Arc& arc = graph_.arcs[a];
      float acoustic = -frame[arc.column];
      double cost = token.cost() + arc.cost + options_.acoustic_scale * acoustic;
      if (!(cost < cutoff)) continue;  // which also drops NaN
      cutoff = std::min(cutoff, cost + beam);
      arrive(arc.target, token, a, cost, acoustic);
    }
  }
  return cutoff;
}

// Goes by rank, so that a token's cost is settled when its turn comes. This completes a frame.
void FrameSearch::follow_epsilons(double cutoff) {
  while (!epsilon_queue_.empty()) {
    std::pop_heap(epsilon_queue_.begin(), epsilon_queue_.end(), std::greater<>());
    int32_t index = epsilon_queue_.back().second;
    epsilon_queue_.pop_back();
    if (tokens_[index].cost() > cutoff) continue;
    node_of(tokens_[index]);
    const Token token = tokens_[index];  // a copy, since arrive() may grow tokens_
    const DecodingGraph::State& state = graph_.states[token.state];
    for (int32_t a = state.first_arc; a < state.first_emitting; ++a) {
      double cost = token.cost() + graph_.arcs[a].cost;
      if (cost <= cutoff) arrive(graph_.arcs[a].target, token, a, cost, /*acoustic=*/0);
    }
  }
  for (const Token& token : tokens_) token_at_[token.state] = -1;
}

bool FrameSearch::advance(Span<float> scores) {
  require(scores.size() % graph_.columns == 0, "the scores do not fit the graph");
  for (const float* frame = scores.begin(); frame != scores.end(); frame += graph_.columns) {
    Cutoff cutoff = find_cutoff();
    retire_tokens(cutoff.cost);
    if (traceback_.size() > prune_at_) prune_traceback();
    active_total_ += previous_.size();
    double next_cutoff = follow_emitting(frame, cutoff.beam);
    if (tokens_.empty()) {
      tokens_ = previous_;
      return false;
    }
    follow_epsilons(next_cutoff);
  }
  return true;
}

std::vector<int32_t> FrameSearch::outputs_so_far() const {
  auto best = std::min_element(tokens_.begin(), tokens_.end(),
                               [](const Token& a, const Token& b) { return a.cost() < b.cost(); });
  std::vector<int32_t> outputs;
  for (Traceback::Link link = best->best.link; link.from >= 0; link = traceback_[link.from])
    if (graph_.output[link.arc] != 0) outputs.push_back(graph_.output[link.arc]);
  std::reverse(outputs.begin(), outputs.end());
  return outputs;
}

Recognition FrameSearch::finish() {
  Recognition result;
  result.is_final = std::any_of(tokens_.begin(), tokens_.end(),
                                [&](const Token& t) { return graph_.finals[t.state] < kInfinity; });
  auto final_cost = [&](const Token& t) { return result.is_final ? graph_.finals[t.state] : 0.0; };
  auto total = [&](const Token& t) { return t.cost() + final_cost(t); };
  std::stable_sort(tokens_.begin(), tokens_.end(),
                   [&](const Token& a, const Token& b) { return total(a) < total(b); });
  std::vector<Traceback::End> ends;
  KeyIndex sentences;
  for (Token& token : tokens_) {
    double excess = total(token) - total(tokens_[0]);
    if (!ends.empty() && excess >= options_.lattice_beam) break;
    if (sentences.insert(token.best.words))
      ends.push_back({node_of(token), excess, final_cost(token)});
  }
  for (int32_t node = ends[0].node; traceback_[node].from >= 0; node = traceback_[node].from) {
    int32_t arc = traceback_[node].arc;
    if (graph_.input[arc] != 0) result.inputs.push_back(graph_.input[arc]);
    if (graph_.output[arc] != 0) result.outputs.push_back(graph_.output[arc]);
  }
  std::reverse(result.inputs.begin(), result.inputs.end());
  std::reverse(result.outputs.begin(), result.outputs.end());
  result.lattice = traceback_.lattice(graph_, ends);
  return result;
}

}  // namespace wfst
