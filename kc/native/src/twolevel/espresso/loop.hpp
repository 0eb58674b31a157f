// Espresso's loop, in random order: expand each row to a prime that contains its neighbours, drop the
// redundant rows, and reduce the rest so that they can expand in another direction.
#pragma once

#include "twolevel/specification.hpp"

namespace kc {

// One pass of expand and irredundant: no more rows, and these prime and irredundant.
Rows make_prime(Specification& spec, const Rows& rows, Meter& meter);

// A cover with no more rows. They are prime and irredundant if `steps` suffice.
Rows espresso_loop(Specification& spec, const Rows& cover, uint64_t steps, Meter& meter);

// The loop on just the rows that `is_changed` holds for, and on those that they meet. It gives up after the
// first expansion unless the rows are then near to `goal`.
Rows local_espresso(Specification& spec, const Rows& rows, const std::function<bool(const Row&)>& is_changed,
                    size_t goal, Meter& meter);

}  // namespace kc
