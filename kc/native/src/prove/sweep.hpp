// One pass of SAT sweeping (Kuehlmann and others; Mishchenko and others): the graph is built anew from its
// inputs up, and a gate that simulates like an earlier one is proved equal to it and merged.
//
// The questions whose operands are settled form a wave. They are dealt out to a fixed number of solvers, and
// their answers are taken in order. Threads only decide which solver runs when, so they change no result.
#pragma once

#include <deque>

#include "prove/classes.hpp"
#include "prove/crew.hpp"
#include "prove/solver.hpp"

namespace kc::prove {

// For another thread to watch.
struct Progress {
  std::atomic<size_t> gates{0}, settled{0};
};

class Sweep {
 public:
  // Simulates these inputs and refines the classes. It says whether the sweep is to go on.
  using Simulate = std::function<bool(const std::vector<Edges>& models)>;

  Sweep(const Graph& graph, Classes& classes, Crew& crew, Progress& progress);

  // Allows each question this many steps. False if `simulate` has called it off.
  bool run(uint64_t steps, const Simulate& simulate);
  const Graph& result() const { return swept_; }
  Edge image(Edge edge) const { return images_[var_of(edge)] ^ is_negated(edge); }
  uint64_t steps() const;

 private:
  struct Question {
    Var node, other;
    uint64_t steps;
    Outcome outcome = Outcome::kUndecided;  // of making them differ
    Edges model = {};
  };
  struct Lane {
    Lane(const Graph& graph, const std::vector<uint8_t>& hints, Meter own)
        : meter(std::move(own)), solver(graph, hints, meter) {}
    Meter meter;
    CircuitSolver solver;
    std::vector<Question*> questions;
  };

  void list_readers();
  void build(Var node);
  void settle(Var node);
  void merge(Var node, Var other);
  std::vector<Question> next_wave(uint64_t steps);
  void answer_all(std::vector<Question>& wave);
  void answer(Question& question, Lane& lane) const;

  const Graph& graph_;
  Classes& classes_;
  Crew& crew_;
  Progress& progress_;
  Meter meter_;

  Graph swept_;
  std::vector<uint8_t> hints_;  // by node of `swept_`
  Edges merged_into_;           // by node of `swept_`: its own edge, unless it was merged
  std::deque<Lane> lanes_;

  // By node of `graph_`.
  Edges images_;
  std::vector<uint32_t> first_reader_;  // into `readers_`
  std::vector<Var> readers_;
  std::vector<uint8_t> unsettled_operands_;
  std::vector<uint8_t> doubts_;    // the most undecided questions on a path up to it
  std::vector<uint8_t> failures_;  // its own undecided questions
  std::deque<Var> ready_;          // built, and not yet settled
};

}  // namespace kc::prove
