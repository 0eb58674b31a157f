// Extends a model of the simplified formula to one of the original: the solver finds the values of the inputs
// that the others determine. That is mostly propagation.
#pragma once

#include "sat/solver.hpp"

namespace kc {

class ModelExtender {
 public:
  ModelExtender(const Circuit& circuit, Meter& meter)
      : relevant_(circuit.relevant()), solver_(circuit.encode_p(Encoding::kTseitin), 0, meter) {}

  // A value for each relevant input, in a model that has these literals.
  std::vector<int> extend(const Lits& lits, Meter& meter) {
    for (Lit lit : lits) require(var_of(lit) < relevant_, "no such input");
    solver_.use(meter);
    require(solver_.solve(lits) == Answer::kSat, "no model has these literals");
    std::vector<int> values;
    for (Var var = 0; var < relevant_; ++var) values.push_back(solver_.is_true(literal(var)));
    return values;
  }

 private:
  size_t relevant_;
  Solver solver_;
};

}  // namespace kc
