// Minato and Morreale's irredundant sum of products, read off the BDDs of an interval.
//
// The points that only cubes with x can cover are covered first, then likewise for not x, and what those
// leave by cubes without x. Every cube comes out prime, and none can be dropped.
#pragma once

#include "bdd/diagram.hpp"

namespace kc {

// A cover between `must` and `may`. Throws OutOfSteps beyond `limit` cubes.
Cubes irredundant_primes(Diagram& diagram, Edge must, Edge may, size_t limit, Meter& meter);

}  // namespace kc
