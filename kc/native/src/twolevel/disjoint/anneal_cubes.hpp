// Makes a disjoint cover smaller by simulated annealing. The cover is disjoint and the same function after
// every move.
//
// The move takes cubes x P R and (not x) P Q that conflict in x alone, and writes their consensus P Q R
// and the disjoint remainder of each: |Q| + |R| - 1 cubes more than before.
#pragma once

#include "base/budget.hpp"
#include "logic/cubes.hpp"

namespace kc {

// Returns the best cover seen in about `moves` moves: fewest cubes, then fewest literals.
Cubes anneal(Cubes cover, uint64_t moves, uint64_t seed, Meter& meter);

}  // namespace kc
