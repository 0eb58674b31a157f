// Padoa's method: a set of variables defines x unless two models agree on the set and differ in x. So each
// query goes to a solver that holds the formula twice.
#include <algorithm>

#include "sat/solver.hpp"
#include "simplify/simplify.hpp"
#include "simplify/stall_limit.hpp"

namespace kc {
namespace {

constexpr uint64_t kConflicts = 300;  // for one variable, so that a hard one does not use up all the steps

// Variable v has the copy n + v, and the selector 2n + v that makes the two equal.
class TwoCopies {
 public:
  // The variables that are `shared` have no copy.
  TwoCopies(const Formula& formula, std::vector<bool> shared, Meter& meter)
      : size_(formula.variables()), shared_(std::move(shared)), solver_(doubled(formula), 0, meter) {
    std::vector<Var> scope = indices(size_);
    for (Var var = 0; var < size_; ++var)
      if (!shared_[var]) scope.push_back(size_ + var);
    solver_.set_scope(scope.data(), scope.data() + scope.size());
  }

  Solver& solver() { return solver_; }
  Lit copy_of(Lit lit) const { return shared_[var_of(lit)] ? lit : lit + 2 * size_; }
  Lit selector(Var var) const { return literal(2 * size_ + var); }

  // Under the assumptions that stand. The two copies are alike, so one way round suffices.
  Answer can_differ(Var var) {
    solver_.push_assumption(literal(var));
    solver_.push_assumption(copy_of(literal(var, true)));
    return solver_.search([&] { return solver_.next_decision(); }, kConflicts);
  }

  void equate(Var var) {
    solver_.keep_assumptions(0);
    solver_.add({selector(var)});
  }

 private:
  Cnf doubled(const Formula& formula) const {
    Cnf cnf{3 * size_, formula.clauses};
    for (const Lits& clause : formula.clauses) {
      Lits copy = clause;
      for (Lit& lit : copy) lit = copy_of(lit);
      if (copy != clause) cnf.clauses.push_back(std::move(copy));
    }
    for (Lit lit = 0; lit < 2 * size_; ++lit)
      if (!shared_[var_of(lit)])
        cnf.clauses.push_back({negate(selector(var_of(lit))), lit, copy_of(negate(lit))});
    return cnf;
  }

  size_t size_;
  std::vector<bool> shared_;
  Solver solver_;
};

// Whether the solver's model stays one with this variable flipped. Then nothing defines the variable.
bool can_flip(Var var, const Formula& formula, const Occurrences& occurrences, const Solver& solver,
              Meter& meter) {
  const Lit own = literal(var, solver.is_false(literal(var)));
  auto helps = [&](Lit lit) { return lit != own && solver.is_true(lit); };
  for (uint32_t index : occurrences[own]) {
    meter.tick();
    if (std::none_of(formula.clauses[index].begin(), formula.clauses[index].end(), helps)) return false;
  }
  return true;
}

}  // namespace

// In the order of the variables, so that each proof can reuse those of the gate's operands.
void define_hidden(Formula& formula, uint64_t steps, Meter& meter) {
  std::vector<bool> is_known(formula.variables());
  std::vector<Var> candidates;
  for (Var var = formula.variables(); var-- > 0;) {
    is_known[var] = formula.roles[var] != Role::kHidden;
    if (!is_known[var]) candidates.push_back(var);
  }
  if (candidates.empty()) return;
  TwoCopies copies(formula, is_known, meter);
  Solver& solver = copies.solver();
  StallLimit limit(steps, meter);
  auto differs = [&](Var var) {
    return solver.is_true(literal(var)) != solver.is_true(copies.copy_of(literal(var)));
  };
  while (!candidates.empty() && limit.allows_more()) {
    const Var var = candidates.back();
    candidates.pop_back();
    solver.keep_assumptions(0);
    const Answer answer = copies.can_differ(var);
    if (answer == Answer::kUnsat) {
      formula.roles[var] = Role::kDefined;
      copies.equate(var);
      limit.note_success();
    } else if (answer == Answer::kSat) {
      meter.tick(candidates.size());
      candidates.erase(std::remove_if(candidates.begin(), candidates.end(), differs), candidates.end());
    }
  }
}

// Lagniez, Lonca and Marquis's greedy bipartition, in the backward form of Soos and Meel's Arjun: each
// variable is tested against those that are not yet tested and those that have stayed. The untested ones are
// a stack of assumptions, so most of their propagation is kept from one query to the next.
void define_counted(Formula& formula, const Frozen& frozen, uint64_t steps, Meter& meter) {
  std::vector<bool> stays(formula.variables());
  std::vector<Var> candidates;
  const Occurrences occurrences = formula.occurrences();
  for (Var var = 0; var < formula.variables(); ++var) {
    if (formula.roles[var] != Role::kCounted) continue;
    const bool is_free = occurrences[literal(var)].empty() && occurrences[literal(var, true)].empty();
    stays[var] = is_free || is_frozen(formula, frozen, var);
    if (!stays[var]) candidates.push_back(var);
  }
  if (candidates.empty()) return;
  // The rarest are tested first, since they are the likeliest to be eliminated afterwards.
  auto uses = [&](Var var) {
    return occurrences[literal(var)].size() + occurrences[literal(var, true)].size();
  };
  std::stable_sort(candidates.begin(), candidates.end(), [&](Var a, Var b) { return uses(a) > uses(b); });

  TwoCopies copies(formula, stays, meter);
  Solver& solver = copies.solver();
  StallLimit limit(steps, meter);
  while (!candidates.empty() && limit.allows_more()) {
    const Var var = candidates.back();
    candidates.pop_back();
    solver.keep_assumptions(std::min(solver.assumptions(), candidates.size()));
    while (solver.assumptions() < candidates.size())
      solver.push_assumption(copies.selector(candidates[solver.assumptions()]));
    const Answer answer = copies.can_differ(var);
    if (answer == Answer::kUnsat) {
      formula.mark_defined(var);
      limit.note_success();
      continue;
    }
    std::vector<Var> staying{var};
    if (answer == Answer::kSat) {  // its model may show many others to be undefined too
      auto is_constrained = [&](Var other) { return !can_flip(other, formula, occurrences, solver, meter); };
      const auto first_undefined =
          std::stable_partition(candidates.begin(), candidates.end(), is_constrained);
      staying.insert(staying.end(), first_undefined, candidates.end());
      candidates.erase(first_undefined, candidates.end());
    }
    for (Var other : staying) copies.equate(other);
  }
}

}  // namespace kc
