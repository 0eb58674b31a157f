// One pass of SAT sweeping (Kuehlmann and others; Mishchenko and others): the graph is built anew from its
// inputs up, and a gate that simulates like an earlier one is proved equal to it and merged.
//
// The questions whose operands are settled form a wave. They are dealt out to a fixed number of solvers, and
// their answers are taken in order. Threads only decide which solver runs when, so they change no result.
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

class Sweep {
 public:
  // Simulates these inputs and refines the classes. It says whether the sweep is to go on.
  using Simulate = std::function<bool(const std::vector<Edges>& models)>;

  struct Plan {
    uint64_t steps;                     // that a question may take
    bool is_local;                      // the solver sees only the gates near a question
    std::vector<uint8_t> is_one_sided;  // by node: it is not yet shared by the sides of a miter
  };

  Sweep(const Graph& graph, Plan plan, Classes& classes, Crew& crew, Progress& progress);

  // False if `simulate` has called it off.
  bool run(const Simulate& simulate);
  const Graph& result() const { return swept_; }
  Edge image(Edge edge) const { return images_[var_of(edge)] ^ is_negated(edge); }
  uint64_t steps() const;

 private:
  struct Question {
    Var node, other;
    Outcome outcome = Outcome::kUndecided;  // of making them differ
    Edges model = {};
  };
  struct Lane {
    Lane(const Graph& graph, const std::vector<uint8_t>& hints, Meter own)
        : meter(std::move(own)), solver(graph, hints, meter), window(graph, meter) {}
    Meter meter;
    CircuitSolver solver;
    Window window;
    std::vector<Question*> questions;
  };

  // These two have the sign that makes the nodes of a class equal.
  Edge aligned_image(Var node) const { return image(classes_.aligned(node)); }
  Edge aligned_as_built(Var node) const { return built_[node] ^ is_negated(classes_.aligned(node)); }

  // pass.cpp
  void list_readers();
  void build(Var node);
  void settle(Var node);
  void merge(Var node, Var other);
  std::vector<Question> next_wave();
  void answer_all(std::vector<Question>& wave);
  void answer(Question& question, Lane& lane) const;

  // candidates.cpp
  uint64_t allowance(Var node) const;
  void count_doubt(Var node);
  bool is_hopeful(Var node) const;
  const Footprint& footprint(Var node);
  Var partner(Var node);

  const Graph& graph_;
  const Plan plan_;
  Classes& classes_;
  Crew& crew_;
  Progress& progress_;
  Meter meter_;

  Graph swept_;
  std::vector<uint8_t> hints_;  // by node of `swept_`
  Edges merged_into_;           // by node of `swept_`: its own edge, unless it was merged
  std::deque<Lane> lanes_;
  uint8_t shared_doubts_ = 0;  // the nodes with undecided questions in all the logic that the sides share

  // By node of `graph_`.
  Edges built_;   // its gate in `swept_`
  Edges images_;  // the same, or what that was merged into
  std::vector<std::optional<Footprint>> footprints_;
  std::vector<uint32_t> first_reader_;  // into `readers_`
  std::vector<Var> readers_;
  std::vector<uint8_t> unsettled_operands_;
  std::vector<uint8_t> doubts_;  // the most nodes with undecided questions on a path since the last merge
  std::vector<Edges> failures_;  // the images that it was compared with in vain
  std::deque<Var> ready_;        // built, and not yet settled
};

}  // namespace kc::cec
