// Espresso's loop of reduce, expand and irredundant, for one output.
//
// The cubes are taken in random order and not by Espresso's weights, so each round leads somewhere new. The
// diagram answers what Espresso asks of the off-set and of its tautology check.
#pragma once

#include "bdd/diagram.hpp"

namespace kc {

// One pass of expand and irredundant: no more cubes, and these prime and irredundant.
Cubes make_prime(Diagram& diagram, const Cubes& cover, Meter& meter);

// Improves any cover of the diagram for about `steps`. Returns a prime and irredundant one, or throws
// OutOfSteps if it got to none.
Cubes improve_primes(Diagram& diagram, const Cubes& cover, uint64_t steps, Meter& meter);

}  // namespace kc
