// Espresso's loop, in random order: expand each row to a prime that contains its neighbours, drop the
// redundant rows, and reduce the rest so that they can expand in another direction.
#pragma once

#include "twolevel/specification.hpp"

namespace kc {

// One pass of expand and irredundant: no more rows, and these prime and irredundant.
Rows make_prime(Specification& spec, const Rows& rows, Meter& meter);

// A cover with no more rows. They are prime and irredundant if `steps` suffice.
Rows espresso_loop(Specification& spec, const Rows& cover, uint64_t steps, Meter& meter);

}  // namespace kc
