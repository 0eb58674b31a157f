// The nodes that no simulated point has told apart, up to their signs.
#pragma once

#include "cec/simulate/simulation.hpp"

namespace kc::cec {

class Classes {
 public:
  // At first all nodes are one class. `signs` are their values at some one point.
  explicit Classes(std::vector<uint8_t> signs);

  // The node with the sign that makes it equal to the others of its class.
  Edge aligned(Var node) const { return literal(node, signs_[node]); }
  // The number of its class, or kNone for a node that is alone.
  uint32_t of(Var node) const { return class_of_[node]; }

  // Offers the node as one that the later ones of its class may be proved equal to.
  void offer(Var node) {
    if (of(node) != kNone) offers_[of(node)].push_back(node);
  }
  // Those of the class of `node`, the oldest first.
  const std::vector<Var>& offers(Var node) const {
    return of(node) == kNone ? no_offers_ : offers_[of(node)];
  }

  // Splits the classes by what was simulated. Returns the points that did so, some of them more than once.
  std::vector<uint32_t> refine(const Simulation& simulation);
  size_t members() const { return members_.size(); }

 private:
  using Member = std::vector<Var>::const_iterator;

  void split(Member begin, Member end, const Simulation& simulation, std::vector<Var>& kept);

  std::vector<uint8_t> signs_;
  std::vector<uint32_t> class_of_;
  std::vector<Var> members_;              // class by class
  std::vector<std::vector<Var>> offers_;  // by class
  const std::vector<Var> no_offers_;
};

}  // namespace kc::cec
