// Overlapping covers of a diagram: prime, irredundant and few. Also their conversion to disjoint ones.
#pragma once

#include "bdd/diagram.hpp"

namespace kc {

// The irredundant sum of primes of Minato and Morreale. Throws OutOfSteps beyond `most` cubes.
Cubes irredundant_primes(Diagram& diagram, Edge must, Edge may, size_t most, Meter& meter);

// Takes any cover through rounds of reduction and expansion, as Espresso does but in random order, for
// about `steps`. Returns a prime and irredundant cover, or throws OutOfSteps if it got to none.
Cubes improve_primes(Diagram& diagram, const Cubes& cover, uint64_t steps, Meter& meter);

// A disjoint cover: the largest of the cubes as it is, then what each next one adds.
Cubes peel(Diagram& diagram, const Cubes& cover, Meter& meter);

// Drops each cube that the others cover. This needs no diagram.
Cubes drop_redundant(const Cubes& cover, Meter& meter);

}  // namespace kc
