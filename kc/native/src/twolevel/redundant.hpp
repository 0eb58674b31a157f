// Makes a cover irredundant by SAT, for the functions that have no BDD in reach.
#pragma once

#include "base/budget.hpp"
#include "logic/cubes.hpp"

namespace kc {

// Drops each cube that the others cover, the smallest first.
Cubes drop_redundant(const Cubes& cover, Meter& meter);

}  // namespace kc
