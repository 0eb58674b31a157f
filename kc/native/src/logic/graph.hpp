// Shared formula trees: a hash-consed and-inverter graph, numbered as AIGER numbers it. Node 0 is the
// constant, then come the inputs, then each gate after its operands. An edge is a literal over nodes.
#pragma once

#include <array>

#include "logic/cubes.hpp"

namespace kc {

using Edge = Lit;
using Edges = std::vector<Edge>;

constexpr Edge kFalse = 0, kTrue = 1;

constexpr size_t kMaxInputs = 1 << 24;      // well above what any reader lets through
constexpr size_t kMaxGraphNodes = 1 << 30;  // so that an edge fits in 31 bits

struct Cone;

class Graph {
 public:
  explicit Graph(size_t inputs);

  size_t inputs() const { return inputs_; }
  size_t nodes() const { return 1 + inputs_ + gates_.size(); }
  bool is_gate(Edge edge) const { return var_of(edge) > inputs_; }
  const std::array<Edge, 2>& operands(Edge gate) const {
    assert(is_gate(gate));
    return gates_[var_of(gate) - inputs_ - 1];
  }
  const std::vector<std::array<Edge, 2>>& gates() const { return gates_; }
  Edge checked(Edge edge) const {
    require(var_of(edge) < nodes(), "no such edge");
    return edge;
  }

  Edge input(size_t index) const {
    require(index < inputs_, "no such input");
    return literal(index + 1);
  }
  Edge conjoin(Edge a, Edge b);
  Edge disjoin(Edge a, Edge b) { return negate(conjoin(negate(a), negate(b))); }
  Edge choose(Edge condition, Edge then, Edge otherwise);
  Edge all_of(const Edges& edges);
  Edge any_of(const Edges& edges) { return negate(all_of(negated(edges))); }
  Edge sum_of(const Cubes& cubes, const Edges& variables);

  // What `roots` depend on, as a graph of its own.
  Cone cone(const Edges& roots) const;
  // Copies `other` in, with `inputs` for its inputs, and returns the images of `roots`.
  Edges graft(const Graph& other, const Edges& inputs, const Edges& roots);

 private:
  uint32_t& slot(Edge a, Edge b);
  void grow_table();

  size_t inputs_;
  std::vector<std::array<Edge, 2>> gates_;
  std::vector<uint32_t> table_;  // open addressing; holds indices into gates_
};

struct Cone {
  Graph graph;
  std::vector<Var> support;  // for each input of `graph`, its index in the whole; ascending
  Edges roots;
};

}  // namespace kc
