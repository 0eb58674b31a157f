// A tree decomposition of a formula's primal graph, in which two variables are adjacent if they share a
// clause.
//
// It comes from an elimination order. A variable's bag is itself and the neighbours that it has when its turn
// comes, which are then joined to each other. Counting takes time at most exponential in the largest bag.
#pragma once

#include "base/budget.hpp"
#include "simplify/formula.hpp"

namespace kc {

struct Decomposition {
  std::vector<Var> order;       // of elimination
  std::vector<uint32_t> depth;  // by variable: how far its nearest bag is from the centre of the tree
  std::vector<Var> parent;      // by variable: its first neighbour to be eliminated, or kNone
  double cost = 0;              // the assignments of all the bags together
  size_t width = 0;             // the size of the largest bag, less one
};

// The best that the min-degree and min-fill heuristics find, with random ties, in about `steps`.
//
// A clause of more than `max_clique_length` literals is a vertex of its own, as in the incidence graph. Such
// vertices are numbered after the variables, and treated as they are.
Decomposition decompose(const Formula& formula, size_t max_clique_length, uint64_t steps, Meter& meter);

}  // namespace kc
