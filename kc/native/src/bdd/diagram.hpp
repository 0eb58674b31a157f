// A function with don't-cares as two BDDs, hidden inputs quantified away. Any cover between them is right.
#pragma once

#include "bdd/bdd.hpp"
#include "logic/circuit.hpp"

namespace kc {

struct Diagram {
  // The first order has the inputs of the deepest gates on top, or at the bottom if `reversed`. Most circuits
  // favour the former, and long chains the latter: there a gate costs a node, and not a copy of its operand.
  Diagram(const Bounds& bounds, bool reversed, Meter& meter);
  // The constant false, with the inputs in their own order.
  explicit Diagram(size_t inputs) : width(inputs), bdd(indices(inputs)) {}

  void collect() { bdd.collect({must, may}); }
  bool accepts(const Cubes& cover);  // whether it lies between the two
  Cubes needed(const Cubes& cover);  // less the cubes that hold don't-cares alone

  size_t width;
  Bdd bdd;
  Edge must = kFalse;
  Edge may = kFalse;
};

}  // namespace kc
