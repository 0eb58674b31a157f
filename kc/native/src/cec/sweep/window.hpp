// Proves two gates equal by looking only at the gates just below them.
//
// A window is what lies between the two and a cut, whose nodes are its leaves. If they are equal for all
// values of the leaves, they are equal; if not, nothing is known, since the leaves may depend on each other.
// Lookup tables and adders, which make the solver try case after case, are soon done here by simulation or by
// a BDD.
#pragma once

#include "base/budget.hpp"
#include "logic/graph.hpp"

namespace kc::cec {

class Window {
 public:
  // The graph may grow between queries.
  Window(const Graph& graph, Meter& meter) : graph_(graph), meter_(meter) {}

  // Tries ever deeper windows, for at most this many steps.
  bool proves_equal(Edge a, Edge b, uint64_t steps);

 private:
  bool search(Edge a, Edge b);
  void add(Var node);
  void open(Var gate);
  bool open_unshared_gates(Edge a, Edge b);
  void open_reconverging_leaves();
  template <class Test>
  bool open_leaves(Test&& test);
  Graph miter(Edge a, Edge b, Edge& root);
  bool is_never_one(const Graph& graph, Edge root);

  const Graph& graph_;
  Meter& meter_;
  Random random_{0};
  Marks members_, opened_;  // a member is a leaf or has been opened
  Marks below_[2];          // each of the two gates
  Marks copied_;
  std::vector<Var> leaves_;  // may still hold some that have been opened
  Edges images_;             // by node, in the miter
};

}  // namespace kc::cec
