// Walks a decision tree over the relevant inputs without ever entering an empty branch.
//
// A witness, a model that agrees with the path, vouches for one side of each decision. The other side is
// put to the CDCL solver, which keeps what it learns. As every path is satisfiable, a learned clause can
// only imply what is true of the part at hand, and so parts may be cached.
#pragma once

#include "sat/solver.hpp"

namespace kc {

// What is left of the function, or an independent part of that.
struct Residue {
  // Ascending. A negated literal is an open constraint: a gate or violation that must be false and has no
  // false operand yet. The others are the unassigned nodes below those. The list determines the function.
  Lits nodes;
  // Its relevant inputs, each after its merit as the next decision.
  std::vector<std::pair<float, Var>> choices;

  void keep_best(size_t count);  // leaves that many choices at most, the best first
};

class Explorer {
 public:
  Explorer(const Circuit& circuit, Meter& meter);

  const Lits& path() const { return path_; }
  const Solver& solver() const { return solver_; }
  const Residue& whole() const { return whole_; }
  Lit witnessed(Var input) const { return literal(input, !witness_[input]); }

  // Both say whether the new path is satisfiable, and if so leave it propagated. `lit` lies in `residue`.
  bool restart(const Lits& path);
  bool push(Lit lit, const Residue& residue);
  void pop() { path_.pop_back(); }

  // What the path leaves of `residue`: as independent parts, or all in one. Parts without a relevant
  // input are left out, since they are known to be satisfiable.
  std::vector<Residue> narrow(const Residue& residue, bool separate);
  // Whether an open constraint still depends on this input.
  bool matters(Var input);

 private:
  bool must_be_false(Var node) const { return node >= circuit_.signals() || solver_.is_false(literal(node)); }
  size_t open_operands(Var gate) const;
  bool repair_witness(const Residue& residue);
  bool find_witness();
  Var leader(Var node);

  const Circuit& circuit_;
  Meter& meter_;
  Solver solver_;
  Lits path_, live_;
  Residue whole_;
  std::vector<uint8_t> witness_, value_;
  std::vector<float> weight_;
  std::vector<uint32_t> leader_, part_;
  std::vector<std::vector<Var>> users_;
  Marks reached_;
};

}  // namespace kc
