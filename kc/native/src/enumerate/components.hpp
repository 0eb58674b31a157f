// Builds a factored DSOP by search with component caching, as in Cachet and sharpSAT: independent components
// multiply, and one that was met before is reused.
#pragma once

#include <functional>

#include "logic/circuit.hpp"
#include "logic/factored.hpp"

namespace kc {

// Hands `found` the form of each pass. The first takes one decision for each component. Later ones try
// several, for ever larger components, and keep the one with the fewest cubes.
void factor_components(const Circuit& circuit, Meter& meter, const std::function<void(Factored)>& found);

}  // namespace kc
