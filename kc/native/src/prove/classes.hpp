// The nodes that no simulated point has told apart, up to their signs.
#pragma once

#include "prove/simulation.hpp"

namespace kc::prove {

class Classes {
 public:
  // At first all nodes are one class. `signs` are their values at some one point.
  explicit Classes(std::vector<uint8_t> signs);

  // The node with the sign that makes it equal to the others of its class.
  Edge aligned(Var node) const { return literal(node, signs_[node]); }
  // The number of its class, or kNone for a node that is alone.
  uint32_t of(Var node) const { return class_of_[node]; }

  // A node that was merged needs no more telling apart.
  void remove(Var node) { class_of_[node] = kNone; }
  // Offers the node as one that the later ones of its class may be merged into.
  void offer(Var node);
  // The first and the last such node of the class of `node`, or kNone.
  Var first_offer(Var node) const { return of(node) == kNone ? kNone : offers_[of(node)].first; }
  Var last_offer(Var node) const { return of(node) == kNone ? kNone : offers_[of(node)].last; }

  // Splits the classes by what was simulated. Returns the points that did so, some of them more than once.
  std::vector<uint32_t> refine(const Simulation& simulation);
  size_t members() const { return members_.size(); }

 private:
  struct Offers {
    Var first = kNone, last = kNone;
  };
  using Member = std::vector<Var>::const_iterator;

  void split(Member begin, Member end, const Simulation& simulation, std::vector<Var>& kept);
  void gather_offers(Var node);

  std::vector<uint8_t> signs_;
  std::vector<uint32_t> class_of_;
  std::vector<Var> members_;       // class by class
  std::vector<Offers> offers_;     // by class
  std::vector<uint32_t> offered_;  // by node: when, or kNone
  uint32_t clock_ = 0;
};

}  // namespace kc::prove
