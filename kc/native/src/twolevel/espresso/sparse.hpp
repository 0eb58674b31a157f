// Fewer literals and connections for a cover whose rows may overlap. Neither pass adds a row.
#pragma once

#include "twolevel/specification.hpp"

namespace kc {

// Espresso's MAKE_SPARSE: each row gives up the outputs that others serve for it, and then the literals that
// it can. If `steps` suffice, no single literal or connection is redundant afterwards.
Rows make_sparse(Specification& spec, const Rows& cover, uint64_t steps, Meter& meter);

// Iterated local search, for about `steps`: a row takes on other outputs and grows another way, and the rows
// that it meets are made sparse. The change is undone if there are then more wires.
Rows rewire_rows(Specification& spec, const Rows& cover, uint64_t steps, Meter& meter);

}  // namespace kc
