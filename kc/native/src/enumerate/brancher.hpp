// Walks a decision tree over the relevant inputs without ever entering an empty branch.
//
// A model that agrees with the path satisfies one side of each decision. The other side goes to the CDCL
// solver, which keeps what it learns. As every path is satisfiable, a learned clause can only imply what is
// true of the component at hand, and so components may be cached.
#pragma once

#include "sat/solver.hpp"

namespace kc {

// What a path leaves of the function, or a piece of that which shares no variable with the rest.
struct Component {
  // Ascending. A negated literal is an open constraint: a gate or violation that must be false and has no
  // false operand yet. The others are the unassigned nodes below those. The list determines the function.
  Lits nodes;

  struct Choice {
    float score;  // as the next decision
    Var input;
  };
  std::vector<Choice> choices;  // its relevant inputs

  void keep_best(size_t count);  // leaves that many choices at most, the best first
};

class Brancher {
 public:
  Brancher(const Circuit& circuit, Meter& meter);

  const Lits& path() const { return path_; }
  const Solver& solver() const { return solver_; }
  const Component& whole() const { return whole_; }
  Lit in_model(Var input) const { return literal(input, !model_[input]); }

  // Both say whether the new path is satisfiable, and if so leave it propagated. `lit` lies in `component`.
  bool restart(const Lits& path);
  bool push(Lit lit, const Component& component);
  void pop() {
    assert(!path_.empty());
    path_.pop_back();
  }

  // What the path leaves of `component`: as independent components, or all in one. Those without a relevant
  // input are left out, since they are known to be satisfiable.
  std::vector<Component> residual(const Component& component, bool separate);
  // Whether an open constraint still depends on this input.
  bool is_needed(Var input);

 private:
  bool must_be_false(Var node) const { return node >= circuit_.signals() || solver_.is_false(literal(node)); }
  size_t open_operands(Var gate) const;
  bool repair_model(const Component& component);
  bool find_model();
  void find_live(const Component& component);

  const Circuit& circuit_;
  Meter& meter_;
  Solver solver_;
  Lits path_;
  Lits live_;  // what `find_live` found, descending
  Component whole_;
  std::vector<uint8_t> model_;  // by input
  std::vector<uint8_t> value_;  // by node, while the model is repaired
  std::vector<float> weight_;
  std::vector<Var> parents_;               // a union-find forest over the live nodes
  std::vector<uint32_t> component_of_;     // by root
  std::vector<std::vector<Var>> fanouts_;  // each node's fan-out, once it is needed
  Marks reached_;
};

}  // namespace kc
