// A function with don't-cares as two BDDs, hidden inputs quantified away. Any cover between them is right.
#pragma once

#include <optional>

#include "bdd/bdd.hpp"
#include "logic/circuit.hpp"

namespace kc {

// How the variables are ordered while a diagram is built.
enum class Ordering {
  kDeepestOnTop,     // then sifted. Most circuits favour this.
  kDeepestAtBottom,  // then sifted. In a long chain a gate then costs a node, and not a copy of its operand.
  kWidestOnTop,      // never sifted. In a fault tree, sifting costs far more than it saves.
};

struct Diagram {
  Diagram(const Bounds& bounds, Ordering ordering, Meter& meter);
  // The constant false, with the inputs in their own order.
  explicit Diagram(size_t inputs) : width(inputs), bdd(indices(inputs)) {}

  void collect() { bdd.collect({must, may}); }
  bool is_cover(const Cubes& cover);  // whether it lies between the two

  size_t width;
  Bdd bdd;
  Edge must = kFalse;
  Edge may = kFalse;
};

// A circuit of multiplexers that test the inputs in their order is a BDD already, and that is how a table of
// points is read. Copying it costs a node for each gate, where choosing and sifting an order costs hundreds.
// Nothing, if the circuits turn out to be of another kind. They must have no hidden inputs.
std::optional<Diagram> diagram_from_muxes(const Bounds& bounds, Meter& meter);

}  // namespace kc
