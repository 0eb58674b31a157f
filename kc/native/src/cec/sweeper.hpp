// Proves that some edges of a graph are always 0, or finds points at which they are not.
//
// Each round simulates, sweeps and, where the inputs are few enough, tries every point. It leaves a smaller
// graph and the points that told gates apart, so the next round goes on from there.
#pragma once

#include "cec/sweep/pass.hpp"

namespace kc::cec {

enum class Goal {
  kFirstWitness,  // ends the work
  kAllWitnesses,  // one for each root that is not always 0
  kMerging,       // only a smaller graph, in which the roots keep their functions
};

class Prover {
 public:
  struct Witness {
    std::vector<uint32_t> roots;  // those that are 1 at the point, and at no earlier witness
    Point point;
  };

  Prover(const Graph& graph, const Edges& roots, Goal goal);

  // One round, in which a question may take this many steps. Returns the steps of the whole round.
  uint64_t advance(uint64_t steps, Crew& crew);

  // It has the same inputs as the one that was given. A root that is proved, or has a witness, is kFalse.
  const Graph& graph() const { return graph_; }
  const Edges& roots() const { return roots_; }
  const std::vector<Witness>& witnesses() const { return witnesses_; }
  const Progress& progress() const { return progress_; }

 private:
  bool is_over() const;
  void note_witnesses(const Simulation& simulation);
  size_t tell_apart(const Blocks& inputs, Simulation& simulation, Classes& classes, Meter& meter);
  void explore(Simulation& simulation, Classes& classes, Meter& meter);
  void try_all_points(double steps, Crew& crew);

  Graph graph_;
  Edges roots_;
  Goal goal_;
  size_t rounds_ = 0;
  std::vector<Witness> witnesses_;
  std::vector<Point> telling_;  // points that have told gates apart
  std::vector<Blocks> kept_;    // the blocks that held such points
  Random random_{0};
  Progress progress_;
};

}  // namespace kc::cec
