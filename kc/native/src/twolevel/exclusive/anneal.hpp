// Fewer rows for an exclusive sum of products, by simulated annealing.
#pragma once

#include "twolevel/specification.hpp"

namespace kc {

// Rows that cost no more, and all have different cubes. Without a specification, each output stays the
// function that it is. With one, it may change at don't-cares.
Rows anneal_exclusive(const Pla& start, Specification* spec, uint64_t steps, uint64_t seed, Meter& meter);

// The same exclusive sum without pairs of equal cubes. The others keep their order.
Cubes cancel_pairs(const Cubes& cubes, Meter& meter);

}  // namespace kc
