// An exclusive sum of products (ESOP) from a BDD: Drechsler's pseudo-Kronecker expansion.
//
// A function of x has three parts: its cofactors f0 and f1, and their difference d = f0 ^ f1. Any two give
// it:
//   Shannon          f = !x f0 ^ x f1
//   positive Davio   f = f0 ^ x d
//   negative Davio   f = f1 ^ !x d
// Each node takes the two parts with the fewest cubes. So the parity of n inputs takes n cubes.
#pragma once

#include "bdd/diagram.hpp"
#include "logic/factored.hpp"

namespace kc {

// Of the points that must be 1. The sums of the result are exclusive, so it is good only for listing.
// Differences can be exponentially many. After `steps`, only those that cost nothing are still tried.
Factored pseudo_kronecker(Diagram& diagram, uint64_t steps, Meter& meter);

}  // namespace kc
