// Exact set cover by branch and bound, with the classic reductions and a Lagrangian bound.
#pragma once

#include <optional>

#include "twolevel/covering/transversals.hpp"

namespace kc {

// At most `limit` sets that cover all elements, or nothing if there are none. Each element is given as the
// ascending list of the sets that hold it.
std::optional<std::vector<uint32_t>> cover_within(const Family& elements, size_t limit, Meter& meter);

}  // namespace kc
