// Checks a cover of few inputs against its function, by writing out its truth table.
#pragma once

#include "cec/simulate/exhaust.hpp"

namespace kc::cec {

constexpr size_t kMaxTabulatedInputs = 28;  // a table of 32 MB

struct Tabulation {
  std::optional<Point> missing;  // the function must be 1 there, but no cube holds the point
  std::optional<Point> excess;   // or the reverse; only the first point of either kind is given
  uint64_t points = 0;           // in the union of the cubes, over all the inputs of the graph
};

// Variable k of the cubes is the graph's input `inputs[k]`. No two are the same input.
Tabulation tabulate(const Graph& graph, Edge must, Edge may, const Cubes& cubes,
                    const std::vector<Var>& inputs, Threads& threads);

}  // namespace kc::cec
