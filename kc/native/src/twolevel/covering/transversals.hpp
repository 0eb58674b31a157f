// A transversal of a family of sets has an element of each. This lists the minimal ones by the algorithm
// MMCS of Murakami and Uno: a choice is given up as soon as one of its elements is the only one in no set.
#pragma once

#include <functional>

#include "base/budget.hpp"

namespace kc {

using Family = std::vector<std::vector<uint32_t>>;

void each_minimal_transversal(Family family, Meter& meter,
                              const std::function<void(const std::vector<uint32_t>&)>& visit);

}  // namespace kc
