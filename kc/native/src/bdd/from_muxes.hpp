// A circuit of multiplexers that test the inputs in their order is a BDD already, and that is how a table
// of points is read. Copying it costs a node for each gate, where choosing and sifting an order costs
// hundreds.
#pragma once

#include <optional>

#include "bdd/diagram.hpp"

namespace kc {

// Nothing, if the circuits turn out to be of another kind. They must have no hidden inputs.
std::optional<Diagram> diagram_from_muxes(const Bounds& bounds, Meter& meter);

}  // namespace kc
