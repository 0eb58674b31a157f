#include "bdd/from_muxes.hpp"

#include <algorithm>

namespace kc {
namespace {

// Leaves room for the gates on top that combine the on-set with the don't-cares.
constexpr size_t kNodesPerGate = 3;

size_t wires_of(const Circuit& circuit) {
  size_t wires = 0;
  for (Var node = 0; node < circuit.nodes(); ++node) wires += circuit.operands(node).size();
  return wires;
}

Edge copy_of(const Circuit& circuit, Bdd& bdd) {
  Edges values;
  for (Var input = 0; input < circuit.inputs(); ++input) values.push_back(bdd.of(literal(input)));
  Edge function = kTrue;
  for (Var node = circuit.inputs(); node < circuit.nodes(); ++node) {
    Edges operands;
    for (Lit operand : circuit.operands(node))
      operands.push_back(values[var_of(operand)] ^ is_negated(operand));
    std::stable_sort(operands.begin(), operands.end(),
                     [&](Edge a, Edge b) { return bdd.level(a) > bdd.level(b); });
    Edge product = kTrue;
    for (Edge operand : operands) product = bdd.conjoin(product, operand);
    values.push_back(product);
    if (node >= circuit.signals()) function = bdd.conjoin(function, negate(product));
  }
  return function;
}

}  // namespace

std::optional<Diagram> diagram_from_muxes(const Bounds& bounds, Meter& meter) {
  assert(bounds.must.inputs() == bounds.must.relevant());
  Diagram diagram(bounds.must.inputs());
  // A table with don't-cares may list a few points as wide gates, and each of their literals is a node.
  const size_t size =
      &bounds.must == &bounds.may ? bounds.must.nodes() : bounds.may.nodes() + wires_of(bounds.may);
  diagram.bdd.use(meter);
  diagram.bdd.limit_nodes(kNodesPerGate * size);
  try {
    diagram.must = copy_of(bounds.must, diagram.bdd);
    diagram.may = copy_of(bounds.may, diagram.bdd);
  } catch (const NodeLimitReached&) {
    return std::nullopt;
  }
  diagram.bdd.limit_nodes(~size_t{0});
  diagram.collect();
  return diagram;
}

}  // namespace kc
