// Finds the points of an on-set that some rows leave uncovered.
#pragma once

#include "twolevel/index.hpp"
#include "twolevel/specification.hpp"

namespace kc {

// A part of `implicant` that meets the output's on-set and none of the output's rows, if there is one.
std::optional<Bits> find_gap(Specification& spec, RowIndex& rows, uint32_t output, const Bits& implicant,
                             Meter& meter);

// A point of the gap and of the on-set that few primes hold.
// To cover it is mostly to cover its neighbours too.
Row hard_point(Specification& spec, Bits gap, uint32_t output, Random& random);

}  // namespace kc
