// A function with don't-cares as two BDDs, hidden inputs quantified away. Any cover between them is right.
#pragma once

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

}  // namespace kc
