// One pass of SAT sweeping (Kuehlmann and others; Mishchenko and others): the graph is built anew from its
// inputs up, and a gate that simulates like an earlier one is proved equal to it and merged.
//
// A node is settled once it is merged or has no candidate left. The queries on nodes whose operands are
// settled form a batch. They are divided among a fixed number of solvers, and their answers are taken in
// order. Threads only decide which solver runs when, so they change no result.
#pragma once

#include <deque>
#include <optional>

#include "cec/sat/solver.hpp"
#include "cec/simulate/classes.hpp"
#include "cec/sweep/neighbourhood.hpp"
#include "cec/sweep/window.hpp"
#include "cec/threads.hpp"

namespace kc::cec {

// For another thread to watch.
struct Progress {
  std::atomic<size_t> gates{0}, settled{0};
};

class SweepPass {
 public:
  // Simulates these counterexamples and refines the classes. It says whether the sweep is to go on.
  using Simulate = std::function<bool(const std::vector<Edges>& models)>;

  struct Plan {
    uint64_t steps;                     // that a query may take
    bool is_local;                      // the solver sees only the gates near a query
    std::vector<uint8_t> is_one_sided;  // by node: it is not yet shared by the sides of a miter
  };

  SweepPass(const Graph& graph, Plan plan, Classes& classes, Threads& threads, Progress& progress);

  // False if `simulate` has stopped it.
  bool run(const Simulate& simulate);
  const Graph& result() const { return swept_; }
  Edge image(Edge edge) const { return images_[var_of(edge)] ^ is_negated(edge); }
  uint64_t steps() const;
  // After `run`: whether each node equals its image at these points.
  bool holds_at(const Blocks& inputs) const;

 private:
  struct Query {
    Var node, other;
    SatResult result = SatResult::kUndecided;  // of their miter
    Edges model = {};
  };
  struct Worker {
    Worker(const Graph& graph, const std::vector<uint8_t>& phases, Meter own)
        : meter(std::move(own)), solver(graph, phases, meter), window(graph, meter) {}
    Meter meter;
    CircuitSolver solver;
    Window window;
    std::vector<Query*> queries;
  };

  // These two have the phase that makes the nodes of a class equal.
  Edge normalized_image(Var node) const { return image(classes_.normalized(node)); }
  Edge normalized_as_built(Var node) const { return built_[node] ^ is_negated(classes_.normalized(node)); }
  // The value of an edge of `swept_` at the point that the phases come from.
  bool phase_of(Edge edge) const { return phases_[var_of(edge)] ^ is_negated(edge); }

  // pass.cpp
  void list_fanouts();
  void build(Var node);
  void settle(Var node);
  void merge(Var node, Var other);
  std::vector<Query> next_batch();
  void answer_all(std::vector<Query>& batch);
  void answer(Query& query, Worker& worker) const;

  // candidates.cpp
  uint64_t allowance(Var node) const;
  void count_timeout(Var node);
  bool has_large_allowance(Var node) const;
  const Neighbourhood& neighbourhood(Var node);
  Var next_candidate(Var node);

  const Graph& graph_;
  const Plan plan_;
  Classes& classes_;
  Threads& threads_;
  Progress& progress_;
  Meter meter_;

  Graph swept_;
  std::vector<uint8_t> phases_;  // by node of `swept_`
  Edges merged_into_;            // by node of `swept_`: its own edge, unless it was merged
  std::deque<Worker> workers_;
  uint8_t shared_timeouts_ = 0;  // the nodes that timed out in all the logic that the sides share

  // By node of `graph_`.
  Edges built_;   // its gate in `swept_`
  Edges images_;  // the same, or what that was merged into
  std::vector<std::optional<Neighbourhood>> neighbourhoods_;
  std::vector<uint32_t> first_fanout_;  // into `fanouts_`
  std::vector<Var> fanouts_;
  std::vector<uint8_t> unsettled_operands_;
  std::vector<uint8_t> timeouts_;  // the most nodes that timed out on a path since the last merge
  std::vector<Edges> undecided_;   // the images against which its queries timed out
  std::deque<Var> ready_;          // built, and not yet settled
};

}  // namespace kc::cec
