// Makes a cover disjoint by the disjoint sharp: the largest cube stays as it is, and each next one keeps only
// the points that it adds, as a decision tree.
#pragma once

#include "bdd/diagram.hpp"

namespace kc {

Cubes make_disjoint(Diagram& diagram, const Cubes& cover, Meter& meter);

}  // namespace kc
