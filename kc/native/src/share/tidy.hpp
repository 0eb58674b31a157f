// Passes over a cover whose rows may overlap, in the manner of Espresso. Each leaves it a cover at every
// moment, so it may be cut short.
#pragma once

#include "share/specification.hpp"

namespace kc {

// Espresso's loop: grows each row into a prime that swallows its neighbours, drops the rows that others
// cover, and reduces the rest so that they can grow another way.
Rows expand_rows(Specification& spec, const Rows& cover, uint64_t steps, Meter& meter);

// Fewer literals and connections: each row gives up the outputs that others serve, and then its literals.
Rows thin_rows(Specification& spec, const Rows& cover, uint64_t steps, Meter& meter);

}  // namespace kc
