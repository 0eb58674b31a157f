// Candidate equivalence classes: the nodes that have been equal, or complementary, at every simulated point.
#pragma once

#include "cec/simulate/simulation.hpp"

namespace kc::cec {

class Classes {
 public:
  // At first all nodes are one class. `phases` are their values at some one point.
  explicit Classes(std::vector<uint8_t> phases);

  // The node in the phase that makes it equal to the others of its class.
  Edge normalized(Var node) const { return literal(node, phases_[node]); }
  // The number of its class, or kNone for a node that is alone.
  uint32_t of(Var node) const { return class_of_[node]; }

  // Lets the later nodes of its class be compared with this one.
  void add_candidate(Var node) {
    if (of(node) != kNone) candidates_[of(node)].push_back(node);
  }
  // The candidates in the class of `node`, the oldest first.
  const std::vector<Var>& candidates(Var node) const {
    return of(node) == kNone ? no_candidates_ : candidates_[of(node)];
  }

  // Splits the classes by what was simulated. Returns the points that did so, some of them more than once.
  std::vector<uint32_t> refine(const Simulation& simulation);
  size_t members() const { return members_.size(); }

 private:
  using Member = std::vector<Var>::const_iterator;

  void split(Member begin, Member end, const Simulation& simulation, std::vector<Var>& kept);

  std::vector<uint8_t> phases_;
  std::vector<uint32_t> class_of_;
  std::vector<Var> members_;                  // class by class
  std::vector<std::vector<Var>> candidates_;  // by class
  const std::vector<Var> no_candidates_;
};

}  // namespace kc::cec
