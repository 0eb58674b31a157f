// Espresso's loop, in random order: grow each row into a prime that swallows its neighbours, drop the rows
// that others cover, and reduce the rest so that they can grow another way.
#pragma once

#include "twolevel/specification.hpp"

namespace kc {

// A cover with no more rows. They are prime and irredundant if `steps` suffice.
Rows expand_rows(Specification& spec, const Rows& cover, uint64_t steps, Meter& meter);

}  // namespace kc
