// What follows from the variables that each node of a form depends on.
#pragma once

#include <optional>

#include "logic/factored.hpp"

namespace kc {

struct Overlap {
  Factored::Id node;
  Var variable;
};

// The first product or guard whose two sides share a variable. Without one, the form is decomposable.
std::optional<Overlap> find_overlap(const Factored& form, Meter& meter);

// The same function, in a form that mentions every variable: what it lacked is multiplied in as x + x'.
Factored with_every_variable(const Factored& form, Meter& meter);
// Also with the same variables on both sides of each sum, which Darwiche calls smooth. That can take as many
// times the nodes as there are variables.
Factored smoothed(const Factored& form, Meter& meter);

}  // namespace kc
