// Makes a cover disjoint by the disjoint sharp: the largest cube stays as it is, and each next one keeps only
// the points that it adds, as a decision tree.
//
// candidates.hpp does the same for rows, but splits by the cubes alone. A tree that is planned on the BDD
// sees the structure of the function: on an adder's output it leaves a quarter fewer cubes after annealing.
#pragma once

#include "bdd/diagram.hpp"

namespace kc {

Cubes make_disjoint(Diagram& diagram, const Cubes& cover, Meter& meter);

}  // namespace kc
