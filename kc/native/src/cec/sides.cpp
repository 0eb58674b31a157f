#include "cec/sides.hpp"

#include <algorithm>
#include <bitset>

namespace kc::cec {
namespace {

constexpr size_t kProductsPerPass = 256;  // so that a node's two sets fill a line of the cache
constexpr size_t kMaxPasses = 32;         // more would take longer than a first sweep
using Products = std::bitset<kProductsPerPass>;

Edges products_of(const Graph& graph, const Edges& roots) {
  Edges products;
  for (Edge root : roots) {
    if (!graph.is_gate(root)) continue;
    if (!is_negated(root)) {
      products.push_back(root);
      continue;
    }
    for (Edge operand : graph.operands(root))
      if (graph.is_gate(operand)) products.push_back(operand);
  }
  return products;
}

}  // namespace

std::vector<uint8_t> one_sided_nodes(const Graph& graph, const Edges& roots, Meter& meter) {
  const Edges products = products_of(graph, roots);
  if (products.size() > kMaxPasses * kProductsPerPass) return std::vector<uint8_t>(graph.nodes(), true);
  std::vector<uint8_t> is_one_sided(graph.nodes());
  for (Edge root : roots) is_one_sided[var_of(root)] = true;
  for (Edge product : products) is_one_sided[var_of(product)] = true;
  // By node and side: the products whose operand on that side depends on the node.
  std::vector<std::array<Products, 2>> fanouts;
  for (size_t first = 0; first < products.size(); first += kProductsPerPass) {
    meter.tick(graph.nodes());
    fanouts.assign(graph.nodes(), {});
    for (size_t k = 0; k < std::min(kProductsPerPass, products.size() - first); ++k)
      for (int side : {0, 1}) fanouts[var_of(graph.operands(products[first + k])[side])][side].set(k);
    for (Var node = graph.nodes() - 1; node > graph.inputs(); --node) {
      if (fanouts[node][0] != fanouts[node][1]) is_one_sided[node] = true;
      for (Edge operand : graph.operands(literal(node)))
        for (int side : {0, 1}) fanouts[var_of(operand)][side] |= fanouts[node][side];
    }
  }
  return is_one_sided;
}

}  // namespace kc::cec
