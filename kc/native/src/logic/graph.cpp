#include "logic/graph.hpp"

#include <algorithm>
#include <unordered_map>

namespace kc {

Graph::Graph(size_t inputs) : inputs_(inputs), table_(16, kNone) {
  require(inputs <= kMaxInputs, "too many inputs");
}

// The gate's place in the table, or the free one where it belongs, by linear probing.
uint32_t& Graph::slot(Edge a, Edge b) {
  assert(a < b && gates_.size() < table_.size());
  for (size_t at = scramble(pair_key(a, b));; ++at) {
    uint32_t& held = table_[at & (table_.size() - 1)];
    if (held == kNone || (gates_[held][0] == a && gates_[held][1] == b)) return held;
  }
}

void Graph::grow_table() {
  if (nodes() >= kMaxGraphNodes) throw std::bad_alloc();
  table_.assign(2 * table_.size(), kNone);
  for (uint32_t i = 0; i < gates_.size(); ++i) slot(gates_[i][0], gates_[i][1]) = i;
}

Edge Graph::conjoin(Edge a, Edge b) {
  if (checked(a) > checked(b)) std::swap(a, b);
  if (a == kFalse || a == negate(b)) return kFalse;
  if (a == kTrue || a == b) return b;
  if (2 * gates_.size() >= table_.size()) grow_table();
  uint32_t& held = slot(a, b);
  if (held == kNone) {
    gates_.push_back({a, b});
    held = gates_.size() - 1;
  }
  return literal(1 + inputs_ + held);
}

Edge Graph::choose(Edge condition, Edge then, Edge otherwise) {
  const Edge taken = conjoin(condition, then);
  return disjoin(taken, conjoin(negate(condition), otherwise));
}

Edge Graph::all_of(const Edges& edges) {
  Edge product = kTrue;
  for (Edge edge : edges) product = conjoin(product, edge);
  return product;
}

Edge Graph::sum_of(const Cubes& cubes, const Edges& variables) {
  require(variables.size() == cubes.width(), "each variable needs an edge");
  Edge sum = kFalse;
  for (size_t i = 0; i < cubes.size(); ++i) {
    Edge product = kTrue;
    cubes[i].each([&](Lit lit) { product = conjoin(product, variables[var_of(lit)] ^ is_negated(lit)); });
    sum = disjoin(sum, product);
  }
  return sum;
}

// Costs the size of the cone, not of the graph: a netlist may have a cone for each of many outputs.
Cone Graph::cone(const Edges& roots) const {
  std::unordered_map<Var, Edge> image{{0, kFalse}};
  std::vector<Var> reached;
  auto reach = [&](Edge edge) {
    if (image.emplace(var_of(edge), kFalse).second) reached.push_back(var_of(edge));
  };
  for (Edge root : roots) reach(checked(root));
  for (size_t i = 0; i < reached.size(); ++i)
    if (reached[i] > inputs_)
      for (Edge operand : operands(literal(reached[i]))) reach(operand);
  std::sort(reached.begin(), reached.end());

  const size_t support = std::upper_bound(reached.begin(), reached.end(), inputs_) - reached.begin();
  Cone cone{Graph(support), {}, {}};
  auto copied = [&](Edge edge) { return image[var_of(edge)] ^ is_negated(edge); };
  for (Var node : reached) {
    if (node <= inputs_) {
      image[node] = cone.graph.input(cone.support.size());
      cone.support.push_back(node - 1);
    } else {
      const auto [a, b] = operands(literal(node));
      image[node] = cone.graph.conjoin(copied(a), copied(b));
    }
  }
  for (Edge root : roots) cone.roots.push_back(copied(root));
  return cone;
}

Edges Graph::graft(const Graph& other, const Edges& inputs, const Edges& roots) {
  require(inputs.size() == other.inputs_, "each input needs an edge");
  for (Edge root : roots) other.checked(root);
  Edges image{kFalse};
  for (Edge edge : inputs) image.push_back(checked(edge));
  auto copied = [&](Edge edge) { return image[var_of(edge)] ^ is_negated(edge); };
  for (size_t i = 0, n = other.gates_.size(); i < n; ++i) {  // by index: `other` may be this graph
    const auto [a, b] = other.gates_[i];
    image.push_back(conjoin(copied(a), copied(b)));
  }
  Edges images;
  for (Edge root : roots) images.push_back(copied(root));
  return images;
}

}  // namespace kc
