// Finds the points of an on-set that some rows leave uncovered.
#pragma once

#include "twolevel/index.hpp"
#include "twolevel/specification.hpp"

namespace kc {

// A part of `implicant` that meets the output's on-set and none of the output's rows, if there is one.
std::optional<Bits> find_uncovered(Specification& spec, RowIndex& rows, uint32_t output,
                                   const Bits& implicant, Meter& meter);

// A point of `uncovered` and of the on-set that lies in few primes.
// To cover it is mostly to cover its neighbours too.
Row hard_point(Specification& spec, Bits uncovered, uint32_t output, Random& random);

}  // namespace kc
