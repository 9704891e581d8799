// Frame-synchronous Viterbi beam search through a decoding graph, with word lattices.
//
// Scores come in as natural log likelihoods, and the search works in costs, their negatives. One
// search is one utterance on one thread: call advance() as frames arrive, and then finish(). The
// graph must outlive it. Bad arguments throw std::invalid_argument, and a search that grows too
// large throws std::overflow_error and cannot go on.
#pragma once

#include "speech/traceback.h"

namespace wfst {

struct FrameSearchOptions {
  double acoustic_scale;  // multiplies acoustic costs; both beams apply to the scaled total
  double beam;            // how much more than the best a token may cost and go on
  size_t max_active;      // how many tokens go on from one frame, but for ties
  double lattice_beam;    // 0 keeps the best path alone
};

struct Recognition {
  std::vector<int32_t> inputs;   // of the best path, one for each frame
  std::vector<int32_t> outputs;  // of the best path, without epsilons
  bool is_final = false;         // if no token reached a final state, paths end wherever they stood
  RawLattice lattice;  // its words are numbers, "0" is epsilon, and acoustic costs are unscaled
};

// Token passing. Where tokens with different words meet in a state, the losers are kept as
// alternatives in the traceback, which is pruned to the lattice beam from time to time.
class FrameSearch {
 public:
  FrameSearch(const DecodingGraph& graph, FrameSearchOptions options);

  // Takes a row of `graph.columns` scores for each frame, of which there may be none. False if no
  // token could take one of the frames; the search then stands where it did before that frame.
  bool advance(Span<float> scores);
  // The output labels of the cheapest path so far, wherever it stands. The search is not changed.
  std::vector<int32_t> outputs_so_far() const;
  Recognition finish();

  // The active tokens of all frames so far, together.
  size_t active_total() const { return active_total_; }

 private:
  // One way into a state at the current frame.
  struct Arrival {
    Traceback::Link link;
    uint64_t words;      // a hash of those so far
    int32_t next_loser;  // at the same state, in losers_; or -1
  };
  struct Token {
    Arrival best;
    int32_t state;
    int32_t node;  // in the traceback, or -1 until it is needed there
    double cost() const { return best.link.cost; }
  };
  struct Cutoff {
    double cost;  // the worst that goes on
    double beam;  // what that amounts to, for pruning the next frame as it is built
  };

  void arrive(int32_t state, const Token& from, int32_t arc, double cost, float acoustic);
  int32_t node_of(Token& token);
  Cutoff find_cutoff();
  void retire_tokens(double cutoff);
  void prune_traceback();
  double follow_emitting(const float* frame, double beam);
  void follow_epsilons(double cutoff);

  const DecodingGraph& graph_;
  FrameSearchOptions options_;
  Traceback traceback_;
  std::vector<Token> tokens_;      // of the current frame
  std::vector<Token> previous_;    // those that went on from the frame before
  std::vector<Arrival> losers_;    // of the current frame
  std::vector<int32_t> token_at_;  // by state, while a frame is built; else -1
  // A heap of the tokens whose epsilon arcs are still to follow, each after its state's rank.
  std::vector<std::pair<int32_t, int32_t>> epsilon_queue_;
  std::vector<Arrival> sorted_losers_;  // scratch for node_of
  std::vector<double> costs_;           // scratch for find_cutoff
  size_t active_total_ = 0;
  size_t prune_at_;  // the size of traceback at which it is next pruned
};

}  // namespace wfst
