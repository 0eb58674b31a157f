// Proves that some edges of a graph are always 0, or finds points at which they are not.
//
// Each round simulates, sweeps and, where the inputs are few enough, tries every point. It leaves a smaller
// graph and the points that distinguished gates, so the next round goes on from there.
#pragma once

#include "cec/sweep/pass.hpp"

namespace kc::cec {

enum class SweepMode {
  kFirstWitness,  // stop at the first point at which a root is 1
  kAllWitnesses,  // one for each root that is not always 0
  kMerging,       // only a smaller graph, in which the roots keep their functions
};

class Sweeper {
 public:
  struct Witness {
    std::vector<uint32_t> roots;  // those that are 1 at the point, and at no earlier witness
    Point point;
  };

  Sweeper(const Graph& graph, const Edges& roots, SweepMode mode);

  // One round, in which a query may take this many steps. Returns the steps of the whole round.
  uint64_t advance(uint64_t steps, Threads& threads);

  // It has the same inputs as the one that was given. A root that is proved, or has a witness, is kFalse.
  const Graph& graph() const { return graph_; }
  const Edges& roots() const { return roots_; }
  const std::vector<Witness>& witnesses() const { return witnesses_; }
  const Progress& progress() const { return progress_; }

 private:
  bool is_over() const;
  void note_witnesses(const Simulation& simulation);
  size_t refine_classes(const Blocks& inputs, Simulation& simulation, Classes& classes, Meter& meter);
  void simulate_while_useful(Simulation& simulation, Classes& classes, Meter& meter);
  void try_exhaustive_simulation(double steps, Threads& threads);

  Graph graph_;
  Edges roots_;
  SweepMode mode_;
  size_t rounds_ = 0;
  std::vector<Witness> witnesses_;
  std::vector<Point> distinguishing_;  // points that have split a class
  std::vector<Blocks> kept_;           // the blocks that held such points
  Random random_{0};
  Progress progress_;
};

}  // namespace kc::cec
