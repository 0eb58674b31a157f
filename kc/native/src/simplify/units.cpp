// The literals that propagation shows to hold in every model.
#include <algorithm>

#include "sat/solver.hpp"
#include "simplify/simplify.hpp"

namespace kc {
namespace {

// Takes over what the solver knows without any assumption.
void apply_units(Formula& formula, Solver& solver, Meter& meter) {
  solver.keep_assumptions(0);
  if (solver.search({}) == Answer::kUnsat) return formula.refute();
  for (Lit lit : solver.trail()) formula.fix(lit);
  auto is_true = [&](Lit lit) { return solver.is_true(lit); };
  auto is_false = [&](Lit lit) { return solver.is_false(lit); };
  std::vector<Lits> open;
  for (Lits& clause : formula.clauses) {
    meter.tick(clause.size());
    if (std::any_of(clause.begin(), clause.end(), is_true)) continue;
    clause.erase(std::remove_if(clause.begin(), clause.end(), is_false), clause.end());
    assert(clause.size() >= 2);
    open.push_back(std::move(clause));
  }
  formula.clauses = std::move(open);
}

// What `lit` implies by propagation. If it fails, the solver learns a unit, and there is nothing.
Lits implied_by(Lit lit, Solver& solver) {
  Lits implied;
  solver.push_assumption(lit);
  if (solver.search({}) == Answer::kSat)
    implied.assign(solver.trail().begin() + solver.start_of(1), solver.trail().end());
  solver.keep_assumptions(0);
  return implied;
}

}  // namespace

void propagate_units(Formula& formula, Meter& meter) {
  auto is_short = [](const Lits& clause) { return clause.size() < 2; };
  if (std::none_of(formula.clauses.begin(), formula.clauses.end(), is_short)) return;
  Solver solver(formula.cnf(), 0, meter);
  apply_units(formula, solver, meter);
}

// Failed-literal probing, with Stålmarck's dilemma rule: what both values of a variable imply is a unit, and
// what they imply with opposite signs is equivalent to the variable.
void probe(Formula& formula, uint64_t steps, Meter& meter) {
  Solver solver(formula.cnf(), 0, meter);
  const uint64_t last_step = meter.steps() + steps;
  Marks if_true(2 * formula.variables());
  Marks has_equal(formula.variables());
  for (Var var = 0; var < formula.variables() && meter.steps() < last_step; ++var) {
    if (!solver.is_free(var) || has_equal.has(var)) continue;
    if_true.clear();
    for (Lit lit : implied_by(literal(var), solver)) if_true.insert(lit);
    for (Lit lit : implied_by(literal(var, true), solver)) {
      if (if_true.has(lit)) solver.add({lit});
      if (!if_true.has(negate(lit)) || var_of(lit) == var) continue;
      has_equal.insert(var_of(lit));
      for (Lits clause : {Lits{literal(var), lit}, Lits{literal(var, true), negate(lit)}}) {
        normalize(clause);
        solver.add(clause);
        formula.clauses.push_back(std::move(clause));
      }
    }
  }
  apply_units(formula, solver, meter);
}

}  // namespace kc
