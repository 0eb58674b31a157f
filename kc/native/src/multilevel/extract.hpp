// Fast extraction (Rajski and Vasudevamurthy). A divisor is a product of two literals, or a sum of two cubes
// with at most four. The one that saves the most two-input gates becomes a sum of its own, again and again.
#pragma once

#include "base/budget.hpp"
#include "multilevel/network.hpp"

namespace kc {

enum class Divisors {
  kLargeSums,  // only the sums that save many gates
  kAll,        // all that save a gate
};

// Adds sums to the network, and keeps the function of each that it had. It ends after about `steps`.
void extract_divisors(SumNetwork& network, Divisors wanted, uint64_t steps, Meter& meter);

}  // namespace kc
