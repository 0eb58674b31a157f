// A set of assignments as a list of cubes, which is searched 64 at a time. A few points among many inputs
// have a BDD of long chains, and a walk through that is hundreds of times slower than a look at its paths.
#pragma once

#include "twolevel/rows.hpp"

namespace kc {

class Paths {
 public:
  Paths(size_t inputs, std::vector<Bits> cubes);

  Bits all() const;  // the numbers of the cubes, like the next
  const Bits& having(Lit lit) const { return having_[lit]; }
  const Bits* first_meeting(const Bits& cube, Meter& meter) const;  // null if there is none

 private:
  std::vector<Bits> cubes_;
  std::vector<Bits> having_;
};

// The leaves that hold `on` in a decision tree that separates it from `off`. The two must be disjoint. The
// tree is grown greedily, by the Gini impurity of Breiman and others.
std::vector<Bits> induce_tree(size_t inputs, const Paths& on, const Paths& off, Meter& meter);

}  // namespace kc
