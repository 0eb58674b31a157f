// The weighted count of a BDD, without the detour through a factored form.
//
// The weight of the whole space flows from the root, and divides at each node as its variable's weights say.
// The division is exact, since the flow into a node still has that variable's total as a factor. Only the
// flows between two levels are held at one time.
#pragma once

#include "bdd/diagram.hpp"
#include "form/query/evaluate.hpp"

namespace kc {

// Of the points that must be 1. `weights` has one for each literal.
mpz_class weigh_diagram(const Diagram& diagram, const Weights& weights, Meter& meter);

}  // namespace kc
