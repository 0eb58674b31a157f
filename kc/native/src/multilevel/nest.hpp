// From covers to nested gates that suit synthesis.
#pragma once

#include "multilevel/factor.hpp"

namespace kc {

// The roots are the sums of `covers`. Finding what they share takes about `steps` at most.
NestedGates nest(const SumNetwork& covers, uint64_t steps, Meter& meter);

}  // namespace kc
