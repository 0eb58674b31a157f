// Three AND gates that make a multiplexer or an XOR, seen as the one gate that they are.
#pragma once

#include <optional>

#include "logic/graph.hpp"

namespace kc::cec {

// `condition ? then : otherwise`. It is an XOR where those two are opposites.
struct Mux {
  Edge condition, then, otherwise;
};

// Finds the pattern !(c & t) & !(!c & e), which is c ? !t : !e.
inline std::optional<Mux> mux_at(const Graph& graph, Var node) {
  const auto [left, right] = graph.operands(literal(node));
  if (!is_negated(left) || !is_negated(right) || !graph.is_gate(left) || !graph.is_gate(right)) return {};
  const auto& ours = graph.operands(left);
  const auto& theirs = graph.operands(right);
  for (int i : {0, 1})
    for (int j : {0, 1})
      if (ours[i] == negate(theirs[j])) return Mux{ours[i], negate(ours[1 - i]), negate(theirs[1 - j])};
  return {};
}

// The select and the two data inputs of any gate. An AND is `a ? b : 0`.
inline std::array<Edge, 3> operands_as_mux(const Graph& graph, Var gate) {
  if (const auto mux = mux_at(graph, gate)) return {mux->condition, mux->then, mux->otherwise};
  const auto [a, b] = graph.operands(literal(gate));
  return {a, b, kFalse};
}

}  // namespace kc::cec
