// Finds the edges that are sums of products of inputs. A written cover is far cheaper as cubes than as gates.
#pragma once

#include "logic/graph.hpp"

namespace kc::cec {

inline std::vector<bool> are_two_level(const Graph& graph, const Edges& roots) {
  // By edge. A literal is both a product and a sum of them.
  std::vector<bool> is_product(2 * graph.nodes(), true), is_sum = is_product;
  for (Var node = graph.inputs() + 1; node < graph.nodes(); ++node) {
    const Edge gate = literal(node);
    const auto [a, b] = graph.operands(gate);
    is_sum[gate] = is_product[gate] = is_product[a] && is_product[b];
    is_product[negate(gate)] = false;
    is_sum[negate(gate)] = is_sum[negate(a)] && is_sum[negate(b)];
  }
  std::vector<bool> answers;
  for (Edge root : roots) answers.push_back(is_sum[graph.checked(root)]);
  return answers;
}

}  // namespace kc::cec
