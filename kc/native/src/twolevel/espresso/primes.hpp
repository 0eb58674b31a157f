// Prime rows: implicants that can lose no literal, and that serve every output of whose on-set they can cover
// some. Some smallest cover is made of primes alone.
#pragma once

#include "twolevel/specification.hpp"

namespace kc {

// Grows an implicant so that it contains as many of `targets` as it can, the first ones first.
void grow_towards(Specification& spec, Row& row, const std::vector<const Row*>& targets, Meter& meter);

// Takes literals from an implicant, in random order, for as long as it stays one.
void drop_literals(Specification& spec, Row& row, Random& random);

// The row that a cube makes with each output whose on-set it meets and whose off-set it misses.
Row with_all_outputs(Specification& spec, const Bits& cube);

// The literals that an implicant cannot lose.
Bits needed_literals(Specification& spec, const Row& row);

// The cubes of all the primes that hold a point, and perhaps of some rows that these contain. Throws
// OutOfSteps if there are more than `limit`.
std::vector<Bits> primes_through(Specification& spec, const Row& point, size_t limit, Meter& meter);

}  // namespace kc
