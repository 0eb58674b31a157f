// BDDs for one short proof: a fixed order, complemented edges, and no garbage collection. They
// share nothing with the engines' BDDs, whose results they check.
#pragma once

#include "base/budget.hpp"
#include "logic/graph.hpp"

namespace kc::cec {

class WindowBdd {
 public:
  using Function = Lit;  // a literal over the nodes. Node 0 is the constant, as in a graph.

  // The meter is what bounds their size.
  explicit WindowBdd(Meter& meter);

  // The graph's first input is at the top. It recurses once for each input.
  Function of(const Graph& graph, Edge root);

 private:
  struct Node {
    uint32_t level;
    Function low, high;  // `low` is never negated
  };
  struct Result {
    Function condition, then, otherwise, value;
  };

  uint32_t level(Function function) const { return nodes_[var_of(function)].level; }
  Function cofactor(Function function, uint32_t top, bool value) const;
  Function ite(Function condition, Function then, Function otherwise);
  Function node_for(uint32_t level, Function low, Function high);
  Var& slot(const Node& node);
  Result& cached(Function condition, Function then, Function otherwise);
  void grow_tables();

  Meter& meter_;
  std::vector<Node> nodes_;
  std::vector<Var> table_;     // open addressing; 0 marks a free slot
  std::vector<Result> cache_;  // a new result replaces an old one
};

}  // namespace kc::cec
