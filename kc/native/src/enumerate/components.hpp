// Builds a factored DSOP by search: independent parts multiply, and a part that was met before is reused.
#pragma once

#include "logic/circuit.hpp"
#include "logic/factored.hpp"

namespace kc {

// Throws OutOfSteps if the meter does not suffice for one pass. `refinement` more steps then go into
// passes that try several decisions for a part and keep the one with the fewest cubes.
Factored factor_components(const Circuit& circuit, uint64_t refinement, Meter& meter);

}  // namespace kc
