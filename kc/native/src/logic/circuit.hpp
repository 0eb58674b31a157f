// One function in the form that the engines work on: clauses over inputs and wide AND gates.
//
// Variables are numbered relevant inputs, hidden inputs, gates (each after its operands), violations.
// A violation is the AND of a clause's negated literals, and F holds exactly where no violation does.
// A CNF is thus a circuit without gates.
#pragma once

#include "logic/graph.hpp"

namespace kc {

enum class Encoding { kTseitin, kPlaistedGreenbaum };

struct Cnf {
  size_t variables = 0;
  std::vector<Lits> clauses;
};

class Circuit {
 public:
  // The inputs of `graph` from `relevant` on are hidden: existentially quantified.
  Circuit(const Graph& graph, Edge root, size_t relevant);

  size_t relevant() const { return relevant_; }
  size_t inputs() const { return inputs_; }
  size_t signals() const { return signals_; }  // inputs and gates
  size_t nodes() const { return operands_.size(); }
  bool is_clausal() const { return signals_ == inputs_; }
  const Lits& operands(Var node) const { return operands_[node]; }

  // For each literal of an input, how much it does to make the function true, judged by structure alone.
  std::vector<double> literal_scores() const;

  Cnf encode_p(Encoding encoding) const;  // F
  Cnf encode_n(Encoding encoding) const;  // not F

 private:
  void define(Cnf& cnf, Encoding encoding) const;

  size_t relevant_, inputs_, signals_;
  std::vector<Lits> operands_;
};

// A function with don't-cares: any cover between the two circuits is right. They may be the same object.
struct Bounds {
  Bounds(const Circuit& lower, const Circuit& upper) : must(lower), may(upper) {
    require(must.inputs() == may.inputs() && must.relevant() == may.relevant(),
            "the bounds differ in inputs");
  }
  const Circuit& must;
  const Circuit& may;
};

}  // namespace kc
