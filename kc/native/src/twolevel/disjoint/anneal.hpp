// Fewer disjoint rows, by simulated annealing. After every move each output's cubes are disjoint, cover its
// on-set and miss its off-set. The moves are in annealer.hpp; this is the schedule.
#pragma once

#include "twolevel/specification.hpp"

namespace kc {

// The best rows seen in about `steps`. Without a specification, each output stays the function that it is,
// and the rows may then overlap to begin with.
Rows anneal_rows(const Pla& start, Specification* spec, uint64_t steps, uint64_t seed, Meter& meter);

// The same for the disjoint cover of one output, for about so many moves.
Cubes anneal_cover(const Cubes& cover, uint64_t moves, uint64_t seed, Meter& meter);

}  // namespace kc
