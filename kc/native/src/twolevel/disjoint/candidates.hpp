// Two ways to make disjoint rows of any rows, as candidates for the annealer. Each throws OutOfSteps where
// that takes more than `limit` rows. They leave out what is all don't-care.
#pragma once

#include "twolevel/specification.hpp"

namespace kc {

// The largest row as it is, and then of each next row what the earlier ones have left.
Rows make_rows_disjoint(const Pla& pla, Specification& spec, size_t limit, Meter& meter);

// The leaves of one decision tree for all the outputs. No two of these rows share an assignment, so a table
// never gets more rows than it has entries.
Rows tree_rows(const Pla& pla, Specification& spec, size_t limit, Meter& meter);

}  // namespace kc
